package matchmaker

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/skillserver/skillserver/internal/skill"
)

func game(id string, since float64, teams ...*Ticket) *Backfill {
	b := &Backfill{ID: id, Since: at(since)}
	for _, team := range teams {
		b.Teams = append(b.Teams, team.Players)
	}
	return b
}

// shortOfOne is a 2v2 that needs a player rated 30 on its second team.
func shortOfOne(id string, since float64) *Backfill {
	return game(id, since, ticket("home", 0, 25, 25), ticket("away", 0, 20))
}

func TestBackfillComesFirstAndRestoresBalance(t *testing.T) {
	for _, others := range []int{3, 3000} {
		pool := poolOf(t, lax(Rules{TeamSizes: []int{2, 2}}), append(crowd("other", others, 1), ticket("ideal", 1, 30))...)
		b := shortOfOne("game", 2)
		pool.AddBackfill(b)
		if first := pool.Match(at(2))[0]; first.Backfill != b || len(first.Teams[0]) != 0 || describe([]Match{first}) != " v ideal" {
			t.Errorf("among %d others the first match is %+v, want the ideal player sent to the second team", others, first)
		}
	}
}

func TestBackfillsAreServedOldestFirstAndOnce(t *testing.T) {
	pool := poolOf(t, lax(Rules{TeamSizes: []int{2, 2}}))
	pool.AddBackfill(shortOfOne("newer", 2))
	pool.AddBackfill(shortOfOne("older", 1))
	pool.AddBackfill(shortOfOne("cancelled", 0))
	pool.Remove("cancelled")
	for _, want := range []string{"older", "newer"} {
		pool.Add(ticket("a", 3, 25))
		if got := only(t, pool, 3).Backfill.ID; got != want {
			t.Errorf("served %q, want %q", got, want)
		}
	}
	pool.Add(ticket("a", 3, 25))
	expect(t, pool, 3, "")
}

func TestReplacedBackfillCountsOnlyItsNewRoster(t *testing.T) {
	pool := poolOf(t, lax(Rules{TeamSizes: []int{2, 2}}), ticket("a", 0, 25), ticket("b", 0, 25))
	pool.AddBackfill(shortOfOne("game", 0))
	pool.AddBackfill(game("game", 0, ticket("home", 0, 25), ticket("away", 0, 25)))
	expect(t, pool, 0, "a v b")
}

func TestBackfillKeepsToItsRegionAndRoster(t *testing.T) {
	near, far := map[string]int{"eu": 20}, map[string]int{"eu": 200, "us": 20}
	pool := poolOf(t, lax(Rules{TeamSizes: []int{2, 2}, MaxLatency: fixed(50)}), pinging(ticket("far", 0, 30), far), pinging(ticket("away", 0, 30), near))
	b := shortOfOne("game", 0)
	b.Region = "eu"
	pool.AddBackfill(b)
	expect(t, pool, 60, "")
	pool.Add(pinging(ticket("near", 60, 10), near))
	expect(t, pool, 60, " v near")
}

func TestPoorFitWaitsForTheBalanceLimit(t *testing.T) {
	rules := lax(Rules{TeamSizes: []int{2, 2}, MinBalance: &Schedule{Start: 1, End: 0, Over: 100 * time.Second}})
	for _, bystanders := range []int{0, 100} {
		pool := poolOf(t, rules, append(crowd("bystander", bystanders, 3), ticket("poor", 0, 20))...)
		pool.AddBackfill(shortOfOne("game", 0))
		var sent time.Time
		runUntil(pool, endOfTheDay, func(_ Match, now time.Time) { sent = now })
		// A lead of 10 makes for a balance of 0.506.
		if sent.Before(at(49)) || sent.After(at(50)) {
			t.Errorf("among %d bystanders, sent after %v", bystanders, sent.Sub(opening))
		}
	}
}

func TestPartialFillFollowsOnceNoFullOneIsLeft(t *testing.T) {
	pool := poolOf(t, lax(Rules{TeamSizes: []int{2, 2}, MinBalance: fixed(0.99)}), append(crowd("bystander", 100, 3), ticket("a", 0, 10), ticket("b", 0, 25))...)
	pool.AddBackfill(game("game", 0, ticket("home", 0, 25), ticket("away", 0, 25)))
	expect(t, pool, 1, "")
	pool.Remove("a")
	var matches []Match
	runUntil(pool, at(2), func(match Match, _ time.Time) { matches = append(matches, match) })
	if got := describe(matches); got != " v b" {
		t.Errorf("matches = %q, want b sent alone", got)
	}
}

// rate returns how many seats a fill takes and the balance that it leaves, or no seats
// if it breaks a hard rule. Held means that it misses a limit on fairness.
func (s scenario) rate(b *Backfill, teams [][]*Ticket, now time.Time) (seats int, logBalance float64, held bool) {
	roster := &Ticket{Since: b.Since, Players: slices.Concat(b.Teams...), Attributes: b.Attributes}
	sent := slices.Concat(teams...)
	var strengths []skill.Strength
	var parties [][]*Ticket
	for i, team := range teams {
		players := append(playersOf(team), b.Teams[i]...)
		if len(players) > s.rules.TeamSizes[i] || s.rules.Roles != nil && !castable(players, s.rules.Roles[i]) {
			return 0, 0, false
		}
		strength, mean := s.strength(&Ticket{Players: players}), s.strength(roster)
		for range s.rules.TeamSizes[i] - len(players) {
			strength = strength.Plus(skill.Strength{Mean: mean.Level(), Variance: mean.Variance / mean.Weight, Noise: 1, Weight: 1})
		}
		strengths = append(strengths, strength)
		// Nobody on these rosters is in a party.
		parties = append(parties, append(slices.Clone(team), ticket("solo", 0, 25)))
	}
	maxSpread := func(waited time.Duration) float64 { return s.rules.maxSpread(headStart(s.rules.MaxSpread, waited)) }
	for _, t := range sent {
		if math.Abs(s.strength(t).Level()-s.strength(roster).Level()) > maxSpread(longestOf([]*Ticket{t, roster}, now)) {
			return 0, 0, false
		}
	}
	all := append(slices.Clone(sent), roster)
	if s.feud(all, now) != "" || s.rules.MaxLatency != nil && !slices.Contains(s.regions(sent, now), b.Region) {
		return 0, 0, false
	}
	waited := longestOf(all, now)
	if len(sent) == 0 || s.spread(sent) > maxSpread(waited) || s.premadesDiffer(parties, waited) {
		return 0, 0, false
	}
	logQuality, logBalance := s.model.Pooling().Fairness(strengths)
	full := len(playersOf(all)) == sum(s.rules.TeamSizes)
	held = logBalance < s.rules.minLogBalance(headStart(s.rules.MinBalance, waited), len(teams)) || full && logQuality < logFloor(s.rules.MinQuality, waited)
	if full && s.rules.MinDraw != nil {
		whole := make([][]*Ticket, len(teams))
		for i, team := range teams {
			whole[i] = append(slices.Clone(team), &Ticket{Players: b.Teams[i]})
		}
		held = held || predict(s.model, whole, now).Draw < s.rules.MinDraw.After(waited)
	}
	return len(playersOf(sent)), logBalance, held
}

func TestBackfillAgreesWithBruteForce(t *testing.T) {
	served := 0
	for seed := range 600 {
		dice, now := seeded(seed), at(25)
		s := randomScenario(t, dice, [][]int{{2, 2}, {3, 3}, {5, 5}, {1, 4}, {2, 2, 2}}, 16).withEveryRule(dice)
		for i := range s.rules.Attributes {
			// A distance that still widens is not stretched for one ticket by the wait of another sent after it.
			s.rules.Attributes[i].Distance.Over = 0
		}
		b := &Backfill{ID: "game", Since: at(float64(dice.IntN(25))), Region: "eu", Attributes: map[string]string{}}
		for _, rule := range s.rules.Attributes {
			b.Attributes[rule.Name] = s.tickets[0].Attributes[rule.Name]
		}
		waiting, spare := s.tickets[8:], playersOf(s.tickets[:8])
		var room []int
		for _, size := range s.rules.TeamSizes {
			playing := min(1+dice.IntN(size), 4)
			b.Teams, spare, room = append(b.Teams, spare[:playing]), spare[playing:], append(room, size-playing)
		}
		if s.rules.AdmitBackfill(b) != nil {
			continue
		}
		most, best, anyHeld, empty := 0, 0.0, false, sum(room)
		for _, tickets := range subsetsOf(waiting, sum(room)) {
			deals(tickets, room, make([][]*Ticket, len(room)), func(teams [][]*Ticket) {
				seats, balance, held := s.rate(b, teams, now)
				if anyHeld = anyHeld || held && seats == empty; !held && (seats > most || seats == most && balance > best) {
					most, best = seats, balance
				}
			})
		}
		if anyHeld && most < sum(room) {
			most, best = 0, 0
		}

		pool := NewPool(s.rules, s.model)
		each(waiting, pool.Add)
		pool.AddBackfill(b)
		seats, balance, held := 0, 0.0, false
		if matches := pool.Match(now); len(matches) > 0 && matches[0].Backfill == b {
			served++
			if seats, balance, held = s.rate(b, matches[0].Teams, now); seats == 0 || held {
				t.Fatalf("seed %d: %s is not legal", seed, describe(matches[:1]))
			}
			for i, quotas := range s.rules.Roles {
				if miscast(matches[0].Teams[i], b.Teams[i], matches[0].Roles, quotas) {
					t.Fatalf("seed %d: roles %v are not open", seed, matches[0].Roles)
				}
			}
		}
		if seats != most || math.Abs(balance-best) > slack {
			t.Fatalf("seed %d: filled %d seats at log balance %v, want %d at %v", seed, seats, balance, most, best)
		}
	}
	if served < 150 {
		t.Errorf("only %d fills were checked", served)
	}
}
