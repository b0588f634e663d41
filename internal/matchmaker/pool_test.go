package matchmaker

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/skillserver/skillserver/internal/skill"
)

func TestScheduleMovesAndThenHolds(t *testing.T) {
	rising := Schedule{Start: 1, End: 3, Over: 20 * time.Second}
	for waited, want := range map[time.Duration]float64{-time.Hour: 1, 0: 1, 10 * time.Second: 2, 20 * time.Second: 3, time.Hour: 3} {
		if got := rising.After(waited); got != want {
			t.Errorf("After(%v) = %v, want %v", waited, got, want)
		}
	}
	if got := fixed(2).After(0); got != 2 {
		t.Errorf("a limit with no duration is %v, want 2", got)
	}
}

func TestDefaultLimits(t *testing.T) {
	solos := func(sigma float64, mus ...float64) (tickets []*Ticket) {
		for i, mu := range mus {
			tickets = append(tickets, withSigma(sigma, ticket(fmt.Sprint(i), 0, mu)))
		}
		return tickets
	}
	tests := []struct {
		name             string
		teams            []int
		tickets          []*Ticket
		earliest, latest float64
	}{
		{"equal newcomers", fiveVsFive, solos(newcomer, slices.Repeat([]float64{25}, 10)...), 0, 0},
		{"ordinary players", fiveVsFive, solos(settled, 15, 19, 22, 24, 25, 27, 28, 30, 33, 37), 5, 10},
		{"any gap", oneVsOne, solos(settled, -1e6, 1e6), 30, 30},
		{"one against four", []int{1, 4}, solos(settled, 25, 25, 25, 25, 25), 10, 30},
		{"lopsided parties", []int{2, 2}, []*Ticket{ticket("a", 0, 900, 800), ticket("b", 0, 1, 2)}, 30, 30},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			var when time.Time
			runUntil(poolOf(t, Rules{TeamSizes: test.teams}, test.tickets...), endOfTheDay, func(_ Match, now time.Time) { when = now })
			if when.Before(at(test.earliest)) || when.After(at(test.latest)) {
				t.Errorf("matched after %v, want from %vs to %vs", when.Sub(opening), test.earliest, test.latest)
			}
		})
	}
}

func TestLimitsWidenWithTheLongestWait(t *testing.T) {
	rules := Rules{TeamSizes: oneVsOne, MinBalance: anyBalance, MaxSpread: &Schedule{End: 4, Over: 40 * time.Second}}
	pool := poolOf(t, rules, ticket("early", 0, 25), ticket("late", 19, 25+2*beta))
	expect(t, pool, 19.99, "")
	expect(t, pool, 20, "early v late")
}

func TestTicketsFromTheFutureGetTheFirstLimits(t *testing.T) {
	rules := Rules{TeamSizes: oneVsOne, MinBalance: anyBalance, MaxSpread: &Schedule{Start: 1, End: 4, Over: time.Second}}
	pool := poolOf(t, rules, ticket("a", 60, 25), ticket("b", 60, 26), ticket("c", 60, 35), ticket("d", 60, 45))
	expect(t, pool, 0, "a v b")
}

func TestPartiesWithinTheLimitMatch(t *testing.T) {
	for limit, want := range map[float64]string{15: "a v b", 13: "a v b", 12.9: ""} {
		rules := Rules{TeamSizes: []int{2, 2}, MinBalance: anyBalance, MaxSpread: fixed(limit / beta)}
		expect(t, poolOf(t, rules, ticket("a", 0, 10, 30), ticket("b", 0, 25, 41)), 0, want)
	}
}

func TestMatchesAreNeitherShortNorOverfull(t *testing.T) {
	pool := poolOf(t, Rules{TeamSizes: times(4, 1)}, ticket("a", 0, 25), ticket("b", 0, 25), ticket("c", 0, 25), ticket("duo", 0, 25, 25))
	expect(t, pool, 60, "")

	pool = poolOf(t, Rules{TeamSizes: fiveVsFive}, crowd("quad", 3, 4)...)
	expect(t, pool, 60, "")
}

func TestPartiesStayTogether(t *testing.T) {
	// Parting the duo would make a fairer match.
	pool := poolOf(t, Rules{TeamSizes: []int{2, 2}}, ticket("a", 0, 20), ticket("duo", 0, 30, 30), ticket("b", 0, 20))
	expect(t, pool, 60, "a+b v duo")

	pool = poolOf(t, Rules{TeamSizes: []int{2, 2}}, ticket("full", 0, 25, 25, 25, 25))
	expect(t, pool, 60, "")
}

func TestLongestWaitIsServedFirst(t *testing.T) {
	pool := poolOf(t, Rules{TeamSizes: oneVsOne}, ticket("champion", 0, 60))
	expect(t, pool, 40, "")
	pool.Add(ticket("a", 41, 25))
	pool.Add(ticket("b", 41, 25))
	expect(t, pool, 41, "a v champion")
}

func TestLongestWaitGetsAScarcePartner(t *testing.T) {
	pool := poolOf(t, Rules{TeamSizes: []int{3, 3}}, crowd("duo", 2000, 2)...)
	pool.Add(ticket("champions", -1, 70, 70))
	expect(t, pool, 60, "")
	pool.Add(ticket("a", 61, 25))
	pool.Add(ticket("b", 61, 25))
	if matches := pool.Match(at(61)); len(matches) != 1 || pool.entries["champions"] != nil {
		t.Errorf("matches = %q, want one with the champions", describe(matches))
	}
}

func TestStrongPlayerWaitsForAPeerInABusyPool(t *testing.T) {
	tickets := []*Ticket{ticket("champion", 0, 60)}
	for i := range 300 {
		tickets = append(tickets, ticket(fmt.Sprint(i), float64(i)/100, 20+float64(i%10)))
	}
	tickets = append(tickets, ticket("rival", 4, 59))
	met := false
	play(poolOf(t, Rules{TeamSizes: oneVsOne}), tickets, endOfTheDay, func(match Match, _ time.Time) {
		met = met || describe([]Match{match}) == "champion v rival"
	})
	if !met {
		t.Error("the champion did not play the rival")
	}
}

func TestAddReplacesAndRemoveWithdraws(t *testing.T) {
	pool := poolOf(t, Rules{TeamSizes: oneVsOne}, ticket("a", 0, 10), ticket("gone", 0, 25), ticket("a", 0, 25), ticket("b", 0, 25))
	pool.Remove("gone")
	pool.Remove("unknown")
	if pool.Len() != 2 {
		t.Errorf("Len = %d, want 2", pool.Len())
	}
	expect(t, pool, 0, "a v b")
	if pool.Len() != 0 {
		t.Errorf("Len = %d after the match, want 0", pool.Len())
	}
}

// scaledModel takes what it has learnt as a factor on every strength.
type scaledModel struct{ skill.Model }

func (m scaledModel) Strength(learnt skill.Learnt, party []skill.Player, at time.Time) skill.Strength {
	strength := m.Model.Strength(nil, party, at)
	strength.Mean *= learnt[0]
	return strength
}

func TestStrengthsUseWhatWasLearnt(t *testing.T) {
	pool := NewPool(Rules{TeamSizes: oneVsOne}, scaledModel{modelNamed(t, "trueskill")})
	pool.Learn(skill.Learnt{3})
	pool.Add(ticket("a", 0, 0))
	pool.Add(ticket("b", 0, beta))
	if matches := pool.Match(at(30)); len(matches) != 1 || matches[0].Spread < 2.999 || matches[0].Spread > 3.001 {
		t.Errorf("matches = %+v, want one with a spread of 3", matches)
	}
}

func TestPoolSleepsWhenWaitingCannotHelp(t *testing.T) {
	narrow := Rules{TeamSizes: oneVsOne, MinBalance: anyBalance, MaxSpread: &Schedule{End: 1, Over: time.Second}}
	tests := []struct {
		name  string
		pool  *Pool
		quiet float64
	}{
		{"alone", poolOf(t, Rules{TeamSizes: oneVsOne}, ticket("a", 1, 25)), 1},
		{"parties that cannot fit", poolOf(t, Rules{TeamSizes: fiveVsFive}, crowd("trio", 3000, 3)...), 1},
		{"limits at their end", poolOf(t, narrow, ticket("a", 1, 0), ticket("b", 1, 50)), 2},
	}
	for _, test := range tests {
		expect(t, test.pool, 1, "")
		runUntil(test.pool, at(test.quiet), func(Match, time.Time) { t.Errorf("%s: matched", test.name) })
		if next, ok := test.pool.NextPass(); ok {
			t.Errorf("%s: asks for a pass at %v", test.name, next.Sub(opening))
		}
	}
}

func TestStuckTicketsHoldUpNobody(t *testing.T) {
	t.Run("parties that cannot fit", func(t *testing.T) {
		pool := poolOf(t, Rules{TeamSizes: fiveVsFive}, crowd("trio", 5000, 3)...)
		expect(t, pool, 1, "")
		pool.Add(ticket("a", 1, 25, 25, 25, 25, 25))
		pool.Add(ticket("b", 1, 25, 25, 25, 25, 25))
		expect(t, pool, 1, "a v b")
	})
	t.Run("newcomers under a quality limit", func(t *testing.T) {
		pool := poolOf(t, Rules{TeamSizes: []int{2, 2}, MinQuality: fixed(0.9), MaxSpread: anySpread})
		for _, stuck := range crowd("new", 5000, 1) {
			pool.Add(withSigma(newcomer, stuck))
		}
		expect(t, pool, 1, "")
		for i, id := range []string{"a", "b", "c", "d"} {
			pool.Add(ticket(id, 1, 24+float64(i)))
		}
		expect(t, pool, 1, "a+d v b+c")
	})
}

func TestCrowdIsMatchedAlmostAsTightlyAsBySorting(t *testing.T) {
	tickets := crowd("solo", 10_000, 1)
	for _, teams := range [][]int{oneVsOne, fiveVsFive} {
		for _, now := range []float64{2, 10, 60} {
			pool := poolOf(t, Rules{TeamSizes: teams}, tickets...)
			ratio := meanSpread(pool.Match(at(now))) / sortedSpread(tickets, sum(teams))
			if !(ratio <= 1.5) || pool.Len() > len(tickets)/20 {
				t.Errorf("teams of %v at %vs: %.2f times the spread of sorting, and %d left", teams, now, ratio, pool.Len())
			}
		}
	}
}

func TestBusyQueueIsPrecise(t *testing.T) {
	const perSecond = 20
	tickets := crowd("solo", 20_000, 1)
	for i, t := range tickets {
		t.Since = at(float64(i) / perSecond)
	}
	model := modelNamed(t, "trueskill")
	var matches []Match
	uneven := 0
	play(poolOf(t, Rules{TeamSizes: fiveVsFive}), tickets, tickets[len(tickets)-1].Since, func(match Match, now time.Time) {
		matches = append(matches, match)
		if win := predict(model, match.Teams, now).Win[0]; win < 0.48 || win > 0.52 {
			uneven++
		}
	})
	if len(matches) < 1990 || uneven > len(matches)*7/1000 || meanSpread(matches) > 1.25 {
		t.Errorf("%d matches, %d outside 48%% to 52%%, mean spread %.2f", len(matches), uneven, meanSpread(matches))
	}
}

func TestSquadsFormFromAwkwardParties(t *testing.T) {
	tickets := slices.Concat(crowd("trio", 300, 3), crowd("duo", 30, 2), crowd("solo", 10, 1))
	pool := poolOf(t, Rules{TeamSizes: times(25, 4)}, tickets...)
	if matches := pool.Match(at(60)); len(matches) != 1 || pool.Len() != 290 {
		t.Errorf("%d matches and %d tickets left, want 1 and 290", len(matches), pool.Len())
	}
}

func TestTicketsThatShareACostlyFailureGetTheirOwnTurn(t *testing.T) {
	// The first in line can join no fair match, and the limits never move.
	tickets := append([]*Ticket{ticket("champion", -1, 5000)}, crowd("solo", 400, 1)...)
	pool := poolOf(t, Rules{TeamSizes: []int{10, 10}, MinBalance: fixed(0.5), MaxSpread: fixed(5000)}, tickets...)
	pool.Match(at(1))
	runUntil(pool, endOfTheDay, func(Match, time.Time) {})
	if pool.Len() != 1 || pool.entries["champion"] == nil {
		t.Errorf("%d tickets are left, want only the champion", pool.Len())
	}
}
