package matchmaker

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/skillserver/skillserver/internal/skill"
)

// scenario is a random queue and the tickets that come to it.
type scenario struct {
	rules   Rules
	model   skill.Model
	tickets []*Ticket // in order of arrival, over 20 s
}

func randomScenario(t *testing.T, dice *rand.Rand, shapes [][]int, tickets int) scenario {
	t.Helper()
	maybe := func(most float64) *Schedule {
		if dice.IntN(2) == 0 {
			return nil
		}
		return &Schedule{Start: most * dice.Float64(), End: most * dice.Float64(), Over: time.Duration(1+dice.IntN(20)) * time.Second, Curve: float64(dice.IntN(3))}
	}
	s := scenario{rules: Rules{TeamSizes: shapes[dice.IntN(len(shapes))], MinBalance: maybe(1), MaxSpread: maybe(4), MinQuality: maybe(0.5), MinDraw: maybe(0.03)}}
	name, scale := "trueskill", 1.0
	if dice.IntN(2) == 0 {
		name, scale, s.rules.MinDraw = "glicko2", 50, nil
	}
	s.model = modelNamed(t, name)
	largest := 1 + dice.IntN(slices.Max(s.rules.TeamSizes))
	for i := range tickets {
		mus := make([]float64, 1+dice.IntN(largest))
		for j := range mus {
			mus[j] = scale * math.Round(25+6*dice.NormFloat64()) // rounded, so that levels tie
		}
		s.tickets = append(s.tickets, withSigma(scale*(1+7*dice.Float64()), ticket(fmt.Sprint(i), 20*float64(i)/float64(tickets), mus...)))
	}
	return s
}

func predict(model skill.Model, teams [][]*Ticket, now time.Time) skill.Prediction {
	match := skill.Match{Teams: make([]skill.Team, len(teams)), At: now}
	for i, team := range teams {
		for _, t := range team {
			match.Teams[i].Players = t.appendPlayers(match.Teams[i].Players)
		}
	}
	return model.Predict(nil, match)
}

// withEveryRule adds to a scenario some of the rules that are not about skill.
func (s scenario) withEveryRule(dice *rand.Rand) scenario {
	sometimes := func() bool { return dice.IntN(3) == 0 }
	wait := func() time.Duration { return time.Duration(dice.IntN(3)*dice.IntN(10)) * time.Second }
	some := func(of ...string) []string { return slices.DeleteFunc(of, func(string) bool { return sometimes() }) }
	r := &s.rules
	if dice.IntN(2) == 0 {
		r.MinBalance, r.MaxSpread, r.MinQuality, r.MinDraw = anyBalance, anySpread, nil, nil
	}
	if dice.IntN(2) == 0 {
		r.Roles = randomQuotas(dice, r.TeamSizes)
	}
	if sometimes() {
		r.MaxLatency = &Schedule{Start: 40 + 60*dice.Float64(), End: 60 + 60*dice.Float64(), Over: wait(), Curve: float64(dice.IntN(3))}
	}
	for kind, name := range []string{Same: "mode", Shared: "maps", Near: "level"} {
		if sometimes() {
			r.Attributes = append(r.Attributes, AttributeRule{name, AttributeKind(kind), Schedule{Start: 3, End: 6, Over: wait()}, wait()})
		}
	}
	if sometimes() {
		r.Attributes = append(r.Attributes, AttributeRule{Name: "platform", Lapse: wait()})
	}
	if sometimes() {
		r.AvoidRematch = wait()
	}
	if sometimes() {
		r.MaxPremadeGap = &Schedule{Start: 0, End: float64(dice.IntN(3)), Over: wait()}
	}
	if sometimes() {
		r.Undersize = &Undersize{wait(), 2 * dice.IntN(2), dice.IntN(slices.Max(r.TeamSizes))}
	}
	for _, t := range s.tickets {
		t.Attributes = map[string]string{
			"mode": []string{"", "ranked"}[min(dice.IntN(6), 1)], "platform": []string{"pc", "console"}[min(dice.IntN(5), 1)],
			"maps": strings.Join(some("dune", "keep", "port"), ", "), "level": []string{"", "1", "3", "4.5", "8"}[dice.IntN(5)],
		}
		for i := range t.Players {
			p := &t.Players[i]
			p.Roles, p.Latency = some("a", "b", "c"), map[string]int{"eu": dice.IntN(100)}
			for _, region := range some("us", "asia") {
				p.Latency[region] = dice.IntN(100)
			}
			if other := s.tickets[dice.IntN(len(s.tickets))]; other != t && dice.IntN(6) == 0 {
				p.Avoid = []string{other.Players[dice.IntN(len(other.Players))].ID}
			}
			if sometimes() {
				p.LastMatch, p.LastTeam = fmt.Sprint(dice.IntN(3)), dice.IntN(2)
			}
		}
	}
	return s
}

func randomQuotas(dice *rand.Rand, teamSizes []int) []map[string]int {
	quotas := make([]map[string]int, len(teamSizes))
	for t, size := range teamSizes {
		if t > 0 && size == teamSizes[t-1] && dice.IntN(3) > 0 {
			quotas[t] = quotas[t-1]
			continue
		}
		quotas[t] = map[string]int{}
		for range size {
			quotas[t][[]string{"a", "b", "c"}[dice.IntN(3)]]++
		}
	}
	return quotas
}

var smallShapes = [][]int{{1, 1}, {2, 2}, {3, 3}, {5, 5}, {1, 4}, {2, 3}, {2, 2, 2}, {1, 1, 1, 1}}

func TestNoLimitIsEverBroken(t *testing.T) {
	formed := 0
	for seed := range 110 {
		dice := seeded(seed)
		s := randomScenario(t, dice, smallShapes, 60)
		if seed >= 20 {
			s = s.withEveryRule(dice)
		}
		pool, gone := NewPool(s.rules, s.model), map[string]bool{}
		for i, arrival := range s.tickets {
			pool.Add(arrival)
			if dice.IntN(10) == 0 {
				id := s.tickets[dice.IntN(i+1)].ID
				pool.Remove(id)
				gone[id] = true
			}
			// Odd seeds see a trickle, and even ones a few crowds.
			if seed%2 == 0 && i%30 != 29 {
				continue
			}
			for _, match := range pool.Match(arrival.Since) {
				formed++
				if fault := s.fault(match, arrival.Since); fault != "" {
					t.Fatalf("seed %d: %s breaks the rule on %s", seed, describe([]Match{match}), fault)
				}
				for _, matched := range slices.Concat(match.Teams...) {
					if gone[matched.ID] {
						t.Fatalf("seed %d: ticket %s was matched after it left", seed, matched.ID)
					}
					gone[matched.ID] = true
				}
			}
		}
		if want := len(s.tickets) - len(gone); pool.Len() != want {
			t.Fatalf("seed %d: %d tickets wait, want %d", seed, pool.Len(), want)
		}
	}
	if formed < 600 {
		t.Errorf("only %d matches were checked", formed)
	}
}

func TestSmallPoolIsLeftWithNoLegalMatch(t *testing.T) {
	for seed := range 1200 {
		dice := seeded(seed)
		s := randomScenario(t, dice, smallShapes, 2+dice.IntN(smallPool-1))
		s.rules.MinDraw = nil
		if seed >= 300 {
			s = s.withEveryRule(dice)
			// Equal ratings would leave it to chance which lineup is held to the balance limit.
			each(s.tickets, func(t *Ticket) { t.Players[0].Career.Mu += dice.Float64() })
		}
		pool, waiting := NewPool(s.rules, s.model), slices.Clone(s.tickets)
		for _, ticket := range waiting {
			pool.Add(ticket)
		}
		for _, now := range []time.Time{at(3), at(9), at(60)} {
			for _, match := range pool.Match(now) {
				if fault := s.fault(match, now); fault != "" {
					t.Fatalf("seed %d: %s breaks the rule on %s", seed, describe([]Match{match}), fault)
				}
			}
			waiting = slices.DeleteFunc(waiting, func(t *Ticket) bool { return pool.entries[t.ID] == nil })
			if missed := s.legalMatch(waiting, now); missed != nil {
				t.Fatalf("seed %d: %s still wait at %v", seed, describe([]Match{{Teams: [][]*Ticket{missed}}}), now.Sub(opening))
			}
		}
	}
}

func TestDefaultLimitsLeaveOnlyThoseWhoCannotFillAMatch(t *testing.T) {
	for seed := range 12 {
		s := randomScenario(t, seeded(seed), append(smallShapes, times(6, 3)), 150)
		pool := NewPool(Rules{TeamSizes: s.rules.TeamSizes}, s.model)
		play(pool, s.tickets, at(20).Add(longestWait), func(Match, time.Time) {})

		supplies := []supply{{size: 5}, {size: 4}, {size: 3}, {size: 2}, {size: 1}}
		for _, e := range pool.entries {
			supplies[len(supplies)-e.size].may++
		}
		if _, err := pack(s.rules.TeamSizes, supplies, &budget{splitEffort}); err == nil {
			t.Errorf("seed %d: %+v could still fill teams of %v", seed, supplies, s.rules.TeamSizes)
		}
	}
}

func TestSameCallsGiveSameMatches(t *testing.T) {
	for seed := range 8 {
		s := randomScenario(t, seeded(seed), [][]int{times(5, 5)}, 100)
		s.rules = Rules{TeamSizes: s.rules.TeamSizes}
		if seed >= 2 {
			s = randomScenario(t, seeded(seed), [][]int{{2, 2, 2}}, 50).withEveryRule(seeded(seed))
		}
		history := func() (log string) {
			play(NewPool(s.rules, s.model), s.tickets, endOfTheDay, func(match Match, now time.Time) {
				log += fmt.Sprintln(now, describe([]Match{match}), match.Roles, match.Region, match.Attributes)
			})
			return log
		}
		if first, second := history(), history(); first == "" || first != second {
			t.Errorf("seed %d: one run gave\n%s\nand another\n%s", seed, first, second)
		}
	}
}
