package matchmaker

import (
	"cmp"
	"slices"

	"github.com/skillserver/skillserver/internal/skill"
)

// maxEnumerated is the most parties, beyond those that the largest team could hold,
// for which trying every lineup has a chance of ending in time.
const maxEnumerated = 16

// enumerate offers every legal lineup to the podium, and reports whether it got
// through them all.
func enumerate(p *podium, limit effort, bill *budget) bool {
	if len(p.Parties)-slices.Max(p.TeamSizes) > maxEnumerated {
		return false
	}
	e := enumerator{
		podium: p,
		teams:  make([][]int, len(p.TeamSizes)),
		room:   slices.Clone(p.TeamSizes),
		totals: make([]skill.Strength, len(p.TeamSizes)),
		budget: budget{limit},
	}
	order := make([]int, len(p.Parties))
	for i := range order {
		order[i] = i
	}
	// With premades out of the way first, solo players never meet a dead end.
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(p.Parties[j].Size, p.Parties[i].Size) })

	finished := e.place(order)
	bill.spend(limit - e.left)
	return finished
}

type enumerator struct {
	*podium
	teams  [][]int
	room   []int            // by team
	totals []skill.Strength // by team
	budget
}

// place tries every way to seat the parties, and reports whether it finished.
func (e *enumerator) place(parties []int) bool {
	if e.spent() {
		return false
	}
	if len(parties) == 0 {
		e.spend(effort(len(e.room)))
		if e.logQuality(e.totals) > e.bar() {
			e.offer(e.teams)
		}
		return true
	}
	e.spend(1)
	party := &e.Parties[parties[0]]
	for t, room := range e.room {
		if room < party.Size || e.hasEmptyTwin(t) {
			continue
		}
		before := e.totals[t]
		e.room[t], e.totals[t], e.teams[t] = room-party.Size, before.Plus(party.Strength), append(e.teams[t], parties[0])
		finished := e.fullAndIllegal(t) || e.place(parties[1:])
		e.room[t], e.totals[t], e.teams[t] = room, before, e.teams[t][:len(e.teams[t])-1]
		if !finished {
			return false
		}
	}
	return true
}

func (e *enumerator) fullAndIllegal(t int) bool {
	if e.room[t] > 0 || !e.constrained() {
		return false
	}
	defer e.cast.charge(&e.budget)
	return !e.allows(t, e.teams[t])
}

// hasEmptyTwin reports whether team t is empty and so is the interchangeable one
// before it, which has had all the same lineups.
func (e *enumerator) hasEmptyTwin(t int) bool {
	twin := e.cast.twins[t]
	return twin >= 0 && len(e.teams[t]) == 0 && len(e.teams[twin]) == 0
}
