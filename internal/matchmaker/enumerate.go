package matchmaker

import (
	"cmp"
	"math"
	"slices"

	"github.com/skillserver/skillserver/internal/skill"
)

// maxEnumerated is the most parties, beyond those that the largest team could hold,
// for which trying every lineup has a chance of ending in time.
const maxEnumerated = 16

// enumerate tries to beat a lineup with every other one, and marks it optimal if it
// gets through them all. It returns the effort that it took.
func enumerate(lobby Lobby, lineup *Lineup, limit effort) effort {
	if len(lobby.Parties)-slices.Max(lobby.TeamSizes) > maxEnumerated {
		return 0
	}
	e := enumerator{
		Lobby:     lobby,
		best:      lineup.Teams,
		room:      slices.Clone(lobby.TeamSizes),
		strengths: make([]skill.Strength, len(lobby.TeamSizes)),
		teamOf:    make([]int, len(lobby.Parties)),
		budget:    budget{limit},
	}
	for t, team := range lineup.Teams {
		e.order = append(e.order, team...)
		e.strengths[t] = lobby.strength(team)
	}
	e.bestQuality = e.logQuality()
	clear(e.strengths)
	// With premades out of the way first, solo players never meet a dead end.
	slices.SortStableFunc(e.order, func(i, j int) int { return cmp.Compare(e.Parties[j].Size, e.Parties[i].Size) })

	lineup.Optimal = e.place(e.order)
	return limit - e.left
}

type enumerator struct {
	Lobby
	order       []int
	room        []int            // by team
	strengths   []skill.Strength // by team
	teamOf      []int            // by party
	best        [][]int
	bestQuality float64
	budget
}

// place tries every way to seat the parties, and reports whether it finished.
func (e *enumerator) place(parties []int) bool {
	if e.spent() {
		return false
	}
	if len(parties) == 0 {
		e.consider()
		return true
	}
	e.spend(1)
	party := e.Parties[parties[0]]
	for t, room := range e.room {
		if room < party.Size || e.hasEmptyTwin(t) {
			continue
		}
		before := e.strengths[t]
		e.room[t], e.strengths[t], e.teamOf[parties[0]] = room-party.Size, before.Plus(party.Strength), t
		finished := e.place(parties[1:])
		e.room[t], e.strengths[t] = room, before
		if !finished {
			return false
		}
	}
	return true
}

// hasEmptyTwin reports whether team t is empty and so is an earlier one of its size,
// which has had all the same lineups.
func (e *enumerator) hasEmptyTwin(t int) bool {
	size := e.TeamSizes[t]
	if e.room[t] < size {
		return false
	}
	for u := range t {
		if e.TeamSizes[u] == size && e.room[u] == size {
			return true
		}
	}
	return false
}

// consider keeps the present lineup if it is the best so far.
func (e *enumerator) consider() {
	e.spend(effort(len(e.room)))
	quality := e.logQuality()
	if quality <= e.bestQuality {
		return
	}
	e.bestQuality = quality
	for t := range e.best {
		e.best[t] = e.best[t][:0]
	}
	for i, t := range e.teamOf {
		e.best[t] = append(e.best[t], i)
	}
}

func (e *enumerator) logQuality() float64 {
	for _, team := range e.strengths {
		if team.Weight == 0 {
			return math.Inf(-1)
		}
	}
	logQuality, _ := e.Pooling.Fairness(e.strengths)
	return logQuality
}
