package matchmaker

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/skillserver/skillserver/internal/skill"
)

const (
	beta     = 25.0 / 6 // TrueSkill's default
	settled  = 1.0      // a sigma
	newcomer = 25.0 / 3
)

var (
	opening     = time.Date(2026, 1, 1, 12, 0, 0, 0, time.UTC)
	oneVsOne    = []int{1, 1}
	fiveVsFive  = []int{5, 5}
	trinity     = slices.Repeat([]map[string]int{{"tank": 1, "damage": 2, "healer": 2}}, 2)
	anyBalance  = fixed(0)
	anySpread   = fixed(1000)
	endOfTheDay = at(12 * 3600)
)

func at(seconds float64) time.Time { return opening.Add(time.Duration(seconds * float64(time.Second))) }

func fixed(limit float64) *Schedule { return &Schedule{Start: limit, End: limit} }

func modelNamed(tb testing.TB, name string) skill.Model {
	tb.Helper()
	model, err := skill.New(name, nil)
	if err != nil {
		tb.Fatal(err)
	}
	return model
}

func poolOf(tb testing.TB, rules Rules, tickets ...*Ticket) *Pool {
	tb.Helper()
	pool := NewPool(rules, modelNamed(tb, "trueskill"))
	for _, t := range tickets {
		pool.Add(t)
	}
	return pool
}

// ticket returns a party of settled players that has waited since so many seconds after opening.
func ticket(id string, since float64, mus ...float64) *Ticket {
	t := &Ticket{ID: id, Since: at(since)}
	for i, mu := range mus {
		t.Players = append(t.Players, Player{ID: fmt.Sprint(id, "/", i), Career: skill.Debut(skill.Rating{Mu: mu, Sigma: settled})})
	}
	return t
}

func withSigma(sigma float64, t *Ticket) *Ticket {
	for i := range t.Players {
		t.Players[i].Career.Sigma = sigma
	}
	return t
}

// playing gives each player of a ticket the roles to offer, as in "tank/healer".
func playing(t *Ticket, roles ...string) *Ticket {
	for i, offer := range roles {
		t.Players[i].Roles = strings.FieldsFunc(offer, func(r rune) bool { return r == '/' })
	}
	return t
}

func pinging(t *Ticket, latency map[string]int) *Ticket {
	for i := range t.Players {
		t.Players[i].Latency = latency
	}
	return t
}

func having(t *Ticket, name, value string) *Ticket {
	t.Attributes = map[string]string{name: value}
	return t
}

func avoiding(t *Ticket, players ...string) *Ticket {
	t.Players[0].Avoid = players
	return t
}

func lastOn(t *Ticket, team int) *Ticket {
	t.Players[0].LastMatch, t.Players[0].LastTeam = "last match", team
	return t
}

func each(tickets []*Ticket, change func(*Ticket)) []*Ticket {
	for _, t := range tickets {
		change(t)
	}
	return tickets
}

// lax lifts the limits on skill that the rules do not set.
func lax(rules Rules) Rules {
	rules.MinBalance, rules.MaxSpread = cmp.Or(rules.MinBalance, anyBalance), cmp.Or(rules.MaxSpread, anySpread)
	return rules
}

// only returns the one match that a pass forms.
func only(t *testing.T, pool *Pool, seconds float64) Match {
	t.Helper()
	matches := pool.Match(at(seconds))
	if len(matches) != 1 {
		t.Fatalf("matches at %vs = %q, want one", seconds, describe(matches))
	}
	return matches[0]
}

// crowd returns n parties of one size, with ratings spread as N(25, 8), that came in the first second.
func crowd(name string, n, size int) []*Ticket {
	dice, tickets := seeded(n+size), make([]*Ticket, n)
	for i := range tickets {
		mus := slices.Repeat([]float64{25 + 8*dice.NormFloat64()}, size)
		tickets[i] = ticket(fmt.Sprint(name, i), float64(i)/float64(n), mus...)
	}
	return tickets
}

// describe writes matches as "a+b v c+d; e v f", in alphabetical order.
func describe(matches []Match) string {
	join := func(parts []string, separator string) string {
		slices.Sort(parts)
		return strings.Join(parts, separator)
	}
	var all []string
	for _, match := range matches {
		var teams []string
		for _, team := range match.Teams {
			var ids []string
			for _, t := range team {
				ids = append(ids, t.ID)
			}
			teams = append(teams, join(ids, "+"))
		}
		all = append(all, join(teams, " v "))
	}
	return join(all, "; ")
}

func expect(t *testing.T, pool *Pool, seconds float64, want string) {
	t.Helper()
	if got := describe(pool.Match(at(seconds))); got != want {
		t.Fatalf("matches at %vs = %q, want %q", seconds, got, want)
	}
}

// runUntil makes the passes that the pool asks for, as a server would.
func runUntil(pool *Pool, end time.Time, formed func(Match, time.Time)) {
	for now, ok := pool.NextPass(); ok && !now.After(end); now, ok = pool.NextPass() {
		for _, match := range pool.Match(now) {
			formed(match, now)
		}
	}
}

// play lets tickets arrive one by one, and runs the pool until end.
func play(pool *Pool, tickets []*Ticket, end time.Time, formed func(Match, time.Time)) {
	for _, t := range tickets {
		runUntil(pool, t.Since, formed)
		pool.Add(t)
	}
	runUntil(pool, end, formed)
}

func meanSpread(matches []Match) float64 {
	total := 0.0
	for _, match := range matches {
		total += match.Spread
	}
	return total / float64(len(matches))
}

// sortedSpread is the mean spread of sorting solo tickets and cutting them into matches.
func sortedSpread(tickets []*Ticket, seats int) float64 {
	var levels []float64
	for _, t := range tickets {
		levels = append(levels, t.Players[0].Career.Mu/beta)
	}
	slices.Sort(levels)
	total := 0.0
	for match := range slices.Chunk(levels, seats) {
		total += match[len(match)-1] - match[0]
	}
	return total / float64(len(tickets)/seats)
}
