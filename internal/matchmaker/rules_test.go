package matchmaker

import (
	"fmt"
	"maps"
	"slices"
	"testing"
	"time"
)

var hunt = []map[string]int{{"killer": 1}, {"survivor": 4}}

func TestFlexiblePlayersTakeTheRolesThatAreLeft(t *testing.T) {
	rules := lax(Rules{TeamSizes: []int{1, 4}, Roles: hunt})
	pool := poolOf(t, rules, playing(ticket("trio", 0, 25, 25, 25), "survivor", "", "killer/survivor"), ticket("any", 0, 25), playing(ticket("s", 0, 25), "survivor"))
	want := map[string]string{"any/0": "killer", "s/0": "survivor", "trio/0": "survivor", "trio/1": "survivor", "trio/2": "survivor"}
	if match := only(t, pool, 0); !maps.Equal(match.Roles, want) || match.Teams[0][0].ID != "any" {
		t.Errorf("%s has roles %v, want %v", describe([]Match{match}), match.Roles, want)
	}
}

func TestLegalLineupBeatsAFairerOne(t *testing.T) {
	pairs := slices.Repeat([]map[string]int{{"tank": 1, "healer": 1}}, 2)
	expect(t, poolOf(t, lax(Rules{TeamSizes: []int{2, 2}, Roles: pairs}),
		playing(ticket("a", 0, 40), "tank"), playing(ticket("b", 0, 10), "tank"),
		playing(ticket("c", 0, 26), "healer"), playing(ticket("d", 0, 24), "healer")), 0, "a+d v b+c")

	tickets := []*Ticket{ticket("high", 0, 40, 40), ticket("low", 0, 10, 10), ticket("a", 0, 25), ticket("b", 0, 25), ticket("c", 0, 25), ticket("d", 0, 25)}
	for gap, together := range map[float64]bool{0: false, 1: true} {
		match := only(t, poolOf(t, lax(Rules{TeamSizes: []int{4, 4}, MaxPremadeGap: fixed(gap)}), tickets...), 0)
		if got := len(match.Teams[0]) != len(match.Teams[1]); got != together {
			t.Errorf("a gap of %v gives %s", gap, describe([]Match{match}))
		}
	}
}

func TestPremadeFindsItsLikeInACrowdOfSolos(t *testing.T) {
	rules := lax(Rules{TeamSizes: fiveVsFive, MaxPremadeGap: fixed(0)})
	pool := poolOf(t, rules, append(crowd("solo", 2000, 1), ticket("low", -1, 10, 10, 10, 10), ticket("high", 2, 40, 40, 40, 40))...)
	pool.Match(at(2))
	if pool.entries["low"] != nil || pool.entries["high"] != nil {
		t.Error("the premades still wait")
	}
}

// when returns how long a pool takes to form a match if left to itself, in a small
// pool and among tickets that fit no team. It fails if the two differ by over a retry.
func when(t *testing.T, rules Rules, tickets ...*Ticket) (seconds float64, match Match) {
	t.Helper()
	var times []float64
	for _, bystanders := range []int{100, 0} {
		pool := poolOf(t, rules, crowd("bystander", bystanders, slices.Max(rules.TeamSizes)+1)...)
		play(pool, tickets, endOfTheDay, func(m Match, now time.Time) { times, match = append(times, now.Sub(opening).Seconds()), m })
	}
	if len(times) != 2 || max(times[0]-times[1], times[1]-times[0]) > retryInterval.Seconds() {
		t.Fatalf("matches formed at %v, want one in each pool at the same time", times)
	}
	return times[1], match
}

func TestRulesGiveWayOnTime(t *testing.T) {
	a := func() *Ticket { return ticket("a", 0, 25) }
	b := func() *Ticket { return ticket("b", 4, 25) }
	tests := []struct {
		name    string
		rules   Rules
		tickets []*Ticket
		want    float64
	}{
		{"latency follows each ticket's own wait", Rules{MaxLatency: &Schedule{Start: 50, End: 150, Over: 10 * time.Second}},
			[]*Ticket{pinging(a(), map[string]int{"eu": 10}), pinging(b(), map[string]int{"eu": 100, "us": 10})}, 9},
		{"a Same rule lapses for the last to wait", Rules{Attributes: []AttributeRule{{Name: "platform", Lapse: 10 * time.Second}}},
			[]*Ticket{having(a(), "platform", "pc"), having(b(), "platform", "console")}, 14},
		{"so does a Shared rule", Rules{Attributes: []AttributeRule{{Name: "maps", Kind: Shared, Lapse: 10 * time.Second}}},
			[]*Ticket{having(a(), "maps", "dune"), having(b(), "maps", "keep,port")}, 14},
		{"distance follows the longest wait", Rules{Attributes: []AttributeRule{{Name: "level", Kind: Near, Distance: Schedule{Start: 0, End: 20, Over: 20 * time.Second}}}},
			[]*Ticket{having(a(), "level", "3"), having(b(), "level", "10")}, 7},
		{"a rematch waits for both", Rules{AvoidRematch: 10 * time.Second},
			[]*Ticket{lastOn(a(), 0), lastOn(b(), 1)}, 14},
		{"team-mates need not wait", Rules{AvoidRematch: 10 * time.Second},
			[]*Ticket{lastOn(a(), 1), lastOn(b(), 1)}, 4},
		{"the premade gap follows the longest wait", Rules{TeamSizes: []int{2, 2}, MaxPremadeGap: &Schedule{Start: 0, End: 2, Over: 20 * time.Second}},
			[]*Ticket{a(), b(), ticket("duo", 4, 25, 25)}, 10},
		{"so does starting short", Rules{TeamSizes: times(4, 1), Undersize: &Undersize{After: 8 * time.Second, MinTeams: 2}},
			[]*Ticket{a(), b()}, 8},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			if test.rules.TeamSizes == nil {
				test.rules.TeamSizes = oneVsOne
			}
			if got, _ := when(t, lax(test.rules), test.tickets...); got < test.want || got > test.want+0.001 {
				t.Errorf("matched after %vs, want %vs", got, test.want)
			}
		})
	}
}

func TestMatchNamesTheBestRegion(t *testing.T) {
	for want, latencies := range map[string][2]map[string]int{
		"worst": {{"worst": 50, "mean": 10}, {"worst": 50, "mean": 60}},
		"mean":  {{"a": 50, "mean": 10}, {"a": 50, "mean": 50}},
		"a":     {{"a": 50, "b": 50}, {"a": 50, "b": 50, "c": 1}},
		"":      {{"a": 50}, {"b": 50}},
	} {
		pool := poolOf(t, Rules{TeamSizes: oneVsOne}, pinging(ticket("a", 0, 25), latencies[0]), pinging(ticket("b", 0, 25), latencies[1]))
		if got := only(t, pool, 0).Region; got != want {
			t.Errorf("latencies %v give region %q, want %q", latencies, got, want)
		}
	}
}

func TestSharedListsNeedAMemberCommonToAll(t *testing.T) {
	rules := Rules{TeamSizes: times(3, 1), Attributes: []AttributeRule{{Name: "maps", Kind: Shared}}}
	pool := poolOf(t, rules, having(ticket("a", 0, 25), "maps", "dune, keep"), having(ticket("b", 0, 25), "maps", "keep,port"), having(ticket("c", 0, 25), "maps", "port,dune"))
	expect(t, pool, 60, "")

	pool = poolOf(t, rules, having(ticket("a", 0, 25), "maps", "dune,keep,port"), having(ticket("b", 0, 25), "maps", " keep ,port,dune"), having(ticket("any", 0, 25), "maps", " , "))
	if got := only(t, pool, 0).Attributes["maps"]; got != "keep" {
		t.Errorf("the map is %q, want the one listed earliest on the whole", got)
	}
}

func TestCrowdWithManyListsStillMatches(t *testing.T) {
	dice := seeded(1)
	tickets := each(crowd("solo", 2000, 1), func(t *Ticket) { having(t, "maps", fmt.Sprint(dice.IntN(30), ",", dice.IntN(30), ",", dice.IntN(30))) })
	pool := poolOf(t, Rules{TeamSizes: fiveVsFive, Attributes: []AttributeRule{{Name: "maps", Kind: Shared}}}, tickets...)
	pool.Match(at(60))
	if runUntil(pool, endOfTheDay, func(Match, time.Time) {}); pool.Len() > 100 {
		t.Errorf("%d tickets are left", pool.Len())
	}
}

func TestAvoidListsWorkBothWaysAndAcrossTeams(t *testing.T) {
	for _, pair := range [][]*Ticket{
		{avoiding(ticket("a", 0, 25), "b/0"), ticket("b", 1, 25)},
		{ticket("a", 0, 25), avoiding(ticket("b", 1, 25), "a/0")},
	} {
		pool := poolOf(t, Rules{TeamSizes: oneVsOne}, pair...)
		expect(t, pool, 60, "")
		pool.Add(ticket("c", 60, 40))
		expect(t, pool, 60, "a v c")
	}
}

func TestLargestLegalMatchWins(t *testing.T) {
	short := func(teams []int, minTeams, minSize int) Rules {
		return lax(Rules{TeamSizes: teams, Undersize: &Undersize{time.Second, minTeams, minSize}})
	}
	asymmetric := short([]int{1, 4}, 0, 2)
	asymmetric.Roles = hunt
	tests := []struct {
		name    string
		rules   Rules
		tickets []*Ticket
		want    []int
	}{
		{"three for two to four", short(times(4, 1), 2, 0), crowd("p", 3, 1), times(3, 1)},
		{"nine for five a side", short(fiveVsFive, 0, 3), crowd("p", 9, 1), []int{4, 4}},
		{"a thin battle royale", short(times(100, 1), 10, 0), crowd("p", 63, 1), times(63, 1)},
		{"a full battle royale", short(times(100, 1), 10, 0), crowd("p", 105, 1), times(100, 1)},
		{"more squads, but smaller", short(times(25, 4), 2, 3), crowd("p", 63, 1), times(21, 3)},
		{"a survivor short", asymmetric, append(each(crowd("s", 3, 1), func(t *Ticket) { playing(t, "survivor") }), playing(ticket("k", 0, 25), "killer")), []int{1, 3}},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			var sizes []int
			for _, team := range only(t, poolOf(t, test.rules, test.tickets...), 5).Teams {
				sizes = append(sizes, len(playersOf(team)))
			}
			if !slices.Equal(sizes, test.want) {
				t.Errorf("teams of %v, want %v", sizes, test.want)
			}
		})
	}
}

func TestLargeMatchesKeepEveryRule(t *testing.T) {
	squads := Rules{TeamSizes: times(25, 4), Roles: slices.Repeat([]map[string]int{{"tank": 1, "damage": 2, "healer": 1}}, 25)}
	mirrored := Rules{TeamSizes: times(25, 4), MaxPremadeGap: fixed(2)}
	for name, rules := range map[string]Rules{"free-for-all": {TeamSizes: times(100, 1)}, "squads with roles": squads, "squads alike": mirrored, "5v5": shooter} {
		s := scenario{rules: rules, model: modelNamed(t, "trueskill")}
		tickets := slices.DeleteFunc(varied(600), func(t *Ticket) bool { return rules.Admit(t) != nil })
		pool, seated := poolOf(t, rules, tickets...), 0
		for _, match := range pool.Match(at(60)) {
			seated += sum(rules.TeamSizes)
			if fault := s.fault(match, at(60)); fault != "" {
				t.Errorf("%s: a match breaks the rule on %s", name, fault)
			}
		}
		if players := len(playersOf(tickets)); seated < players*3/4 {
			t.Errorf("%s: %d of %d players were seated", name, seated, players)
		}
	}
}

func tankless(n int) []*Ticket {
	dice := seeded(n)
	return each(crowd("stuck", n, 1), func(t *Ticket) { playing(t, []string{"damage", "healer", "damage/healer"}[dice.IntN(3)]) })
}

// welcome gives a ticket what the stuck crowds lack.
func welcome(t *Ticket) *Ticket { return having(pinging(t, map[string]int{"eu": 20}), "version", "2") }

type stuckCrowd struct {
	rules   Rules
	tickets []*Ticket
}

// stuckCrowds are tickets that a hard rule keeps from ever matching.
func stuckCrowds(n int) map[string]stuckCrowd {
	versions := Rules{TeamSizes: fiveVsFive, Attributes: []AttributeRule{{Name: "version"}}}
	both := versions
	both.Roles = trinity
	return map[string]stuckCrowd{
		"no_tanks":    {Rules{TeamSizes: fiveVsFive, Roles: trinity}, tankless(n)},
		"old_version": {both, each(tankless(n), func(t *Ticket) { having(t, "version", "1") })},
		"own_version": {versions, each(crowd("stuck", n, 1), func(t *Ticket) { having(t, "version", t.ID) })},
		"far_away":    {shooter, each(crowd("stuck", n, 1), func(t *Ticket) { pinging(t, map[string]int{"eu": 300}) })},
	}
}

func TestStuckCrowdSleepsAndHidesNobody(t *testing.T) {
	for reason, stuck := range stuckCrowds(5000) {
		t.Run(reason, func(t *testing.T) {
			pool := poolOf(t, stuck.rules, stuck.tickets...)
			expect(t, pool, 1, "")
			if next, ok := pool.NextPass(); ok {
				t.Errorf("asks for a pass at %v", next.Sub(opening))
			}
			var arrivals []*Ticket
			for i := range 10 {
				arrivals = append(arrivals, welcome(ticket(fmt.Sprint(i), 2, 20+float64(i))))
			}
			play(pool, arrivals, at(12), func(Match, time.Time) {})
			for _, arrival := range arrivals {
				if pool.entries[arrival.ID] != nil {
					t.Errorf("ticket %s still waits", arrival.ID)
				}
			}
		})
	}
}
