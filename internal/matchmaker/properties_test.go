package matchmaker

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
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
		return &Schedule{most * dice.Float64(), most * dice.Float64(), time.Duration(1+dice.IntN(20)) * time.Second}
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

// survey returns the lobby that tickets make, its spread and its longest wait.
func (s scenario) survey(tickets []*Ticket, now time.Time) (lobby Lobby, spread float64, waited time.Duration) {
	lobby = Lobby{TeamSizes: s.rules.TeamSizes, Pooling: s.model.Pooling()}
	var levels []float64
	for _, t := range tickets {
		strength := s.model.Strength(nil, t.appendPlayers(nil), now)
		lobby.Parties = append(lobby.Parties, Party{Size: len(t.Players), Strength: strength})
		levels, waited = append(levels, strength.Level()), max(waited, now.Sub(t.Since))
	}
	return lobby, slices.Max(levels) - slices.Min(levels), waited
}

// fault says which rule a match breaks, by the model's own prediction, or "".
func (s scenario) fault(match Match, now time.Time) string {
	const slack = 1e-9
	for i, team := range match.Teams {
		players := 0
		for _, t := range team {
			players += len(t.Players)
		}
		if players != s.rules.TeamSizes[i] {
			return "team size"
		}
	}
	_, spread, waited := s.survey(slices.Concat(match.Teams...), now)
	odds := predict(s.model, match.Teams, now)
	below := func(value float64, limit *Schedule) bool { return limit != nil && value < limit.After(waited)-slack }
	switch {
	case math.Abs(spread-match.Spread) > slack:
		return "reported spread"
	case spread > s.rules.maxSpread(waited):
		return "spread"
	case odds.Balance < math.Exp(s.rules.minLogBalance(waited))-slack, below(odds.Balance, s.rules.MinBalance):
		return "balance"
	case below(odds.Quality, s.rules.MinQuality):
		return "quality"
	case below(odds.Draw, s.rules.MinDraw):
		return "draw probability"
	}
	return ""
}

// legalMatch is the search's naive twin: it tries every set of tickets.
func (s scenario) legalMatch(waiting []*Ticket, now time.Time) []*Ticket {
	for mask := range 1 << len(waiting) {
		var tickets []*Ticket
		players := 0
		for i, t := range waiting {
			if mask>>i&1 == 1 {
				tickets, players = append(tickets, t), players+len(t.Players)
			}
		}
		if players != sum(s.rules.TeamSizes) {
			continue
		}
		lobby, spread, waited := s.survey(tickets, now)
		if spread > s.rules.maxSpread(waited) {
			continue
		}
		quality, balance, fits := bruteSplit(lobby)
		if fits && balance >= s.rules.minLogBalance(waited) && quality >= logFloor(s.rules.MinQuality, waited) {
			return tickets
		}
	}
	return nil
}

var smallShapes = [][]int{{1, 1}, {2, 2}, {3, 3}, {5, 5}, {1, 4}, {2, 3}, {2, 2, 2}, {1, 1, 1, 1}}

func TestNoLimitIsEverBroken(t *testing.T) {
	formed := 0
	for seed := range 40 {
		dice := seeded(seed)
		s := randomScenario(t, dice, smallShapes, 100)
		pool, gone := NewPool(s.rules, s.model), map[string]bool{}
		for i, arrival := range s.tickets {
			pool.Add(arrival)
			if dice.IntN(10) == 0 {
				id := s.tickets[dice.IntN(i+1)].ID
				pool.Remove(id)
				gone[id] = true
			}
			// Odd seeds see a trickle, and even ones a few crowds.
			if seed%2 == 0 && i%50 != 49 {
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
	if formed < 300 {
		t.Errorf("only %d matches were checked", formed)
	}
}

func TestSmallPoolIsLeftWithNoLegalMatch(t *testing.T) {
	for seed := range 400 {
		dice := seeded(seed)
		s := randomScenario(t, dice, smallShapes, 2+dice.IntN(smallPool-1))
		s.rules.MinDraw = nil
		pool, waiting := NewPool(s.rules, s.model), slices.Clone(s.tickets)
		for _, ticket := range waiting {
			pool.Add(ticket)
		}
		for _, now := range []time.Time{at(3), at(9), at(60)} {
			pool.Match(now)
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
			supplies[len(supplies)-e.party.Size].may++
		}
		if _, err := pack(s.rules.TeamSizes, supplies, &budget{splitEffort}); err == nil {
			t.Errorf("seed %d: %+v could still fill teams of %v", seed, supplies, s.rules.TeamSizes)
		}
	}
}

func TestSameCallsGiveSameMatches(t *testing.T) {
	for seed := range 4 {
		s := randomScenario(t, seeded(seed), [][]int{times(5, 5)}, 100)
		history := func() (log string) {
			play(NewPool(Rules{TeamSizes: s.rules.TeamSizes}, s.model), s.tickets, endOfTheDay, func(match Match, now time.Time) {
				log += fmt.Sprintln(now, describe([]Match{match}))
			})
			return log
		}
		if first, second := history(), history(); first == "" || first != second {
			t.Errorf("seed %d: one run gave\n%s\nand another\n%s", seed, first, second)
		}
	}
}
