package simulate

import (
	"math"
	"slices"
	"time"

	"github.com/skillserver/skillserver/internal/matchmaker"
)

// firstFit is the policy to beat. Once a second, each ticket from the oldest on takes
// the oldest tickets within reach of its rating, if they are enough for a match.
type firstFit struct {
	seats   int
	beta    float64
	waiting []*matchmaker.Ticket // oldest first
	due     time.Time
}

const firstFitReach = 2 // rating points

func (f *firstFit) Add(t *matchmaker.Ticket) { f.waiting = append(f.waiting, t) }

func (f *firstFit) Remove(id string) {
	f.waiting = slices.DeleteFunc(f.waiting, func(t *matchmaker.Ticket) bool { return t.ID == id })
}

func (f *firstFit) NextPass() (time.Time, bool) { return f.due, true }

func (f *firstFit) Match(now time.Time) (matches []matchmaker.Match) {
	if now.Before(f.due) {
		return nil
	}
	f.due = f.due.Add(time.Second)
	for _, anchor := range slices.Clone(f.waiting) {
		if !slices.Contains(f.waiting, anchor) {
			continue
		}
		mu := anchor.Players[0].Career.Mu
		lobby, low, high := []*matchmaker.Ticket{anchor}, mu, mu
		for _, t := range f.waiting {
			if other := t.Players[0].Career.Mu; t != anchor && len(lobby) < f.seats && math.Abs(other-mu) <= firstFitReach {
				lobby, low, high = append(lobby, t), min(low, other), max(high, other)
			}
		}
		if len(lobby) < f.seats {
			continue
		}
		for _, t := range lobby {
			f.Remove(t.ID)
		}
		matches = append(matches, matchmaker.Match{Teams: slices.Collect(slices.Chunk(lobby, f.seats/2)), Spread: (high - low) / f.beta})
	}
	return matches
}
