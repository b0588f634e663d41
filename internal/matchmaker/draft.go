package matchmaker

import (
	"cmp"
	"math"
	"slices"

	"github.com/skillserver/skillserver/internal/skill"
)

// draftTeamsPerStep is how many teams a draft looks over in one step of effort.
const draftTeamsPerStep = 8

// draft returns a rough lineup for other searches to improve on. Parties go one at
// a time to the team that they even out most; the awkward ones go first, while
// there is still room to make up for them.
func draft(lobby Lobby, bill *budget) ([][]int, error) {
	d := newDrafter(lobby)
	bill.spend(effort(len(lobby.Parties) * (4 + len(lobby.TeamSizes)/draftTeamsPerStep)))
	if teams, ok := d.deal(nil); ok {
		return teams, nil
	}

	b := budget{splitEffort}
	rooms, err := pack(lobby.TeamSizes, d.supplies(), &b)
	bill.spend(splitEffort - b.left)
	if err != nil {
		return nil, err
	}
	teams, _ := d.deal(rooms) // a packing leaves room for everyone
	return teams, nil
}

type drafter struct {
	Lobby
	perSeat float64 // the mean strength of a player
	order   []int
}

func newDrafter(lobby Lobby) *drafter {
	d := &drafter{Lobby: lobby, order: make([]int, len(lobby.Parties))}
	for i := range d.order {
		d.order[i] = i
	}
	d.perSeat = lobby.strength(d.order).Mean / float64(sum(lobby.TeamSizes))
	slices.SortStableFunc(d.order, func(i, j int) int {
		a, b := d.Parties[i], d.Parties[j]
		return cmp.Or(
			cmp.Compare(b.Size, a.Size),
			cmp.Compare(b.Strength.Weight, a.Strength.Weight),
			cmp.Compare(math.Abs(d.edge(b)), math.Abs(d.edge(a))),
		)
	})
	return d
}

// edge returns how much stronger a party is than as many average players.
func (d *drafter) edge(party Party) float64 {
	return party.Strength.Mean - d.perSeat*float64(party.Size)
}

func (d *drafter) supplies() []supply {
	var supplies []supply
	for _, i := range d.order {
		if size := d.Parties[i].Size; len(supplies) == 0 || supplies[len(supplies)-1].size != size {
			supplies = append(supplies, supply{size: size})
		}
		supplies[len(supplies)-1].must++
	}
	return supplies
}

// side is a team during a draft.
type side struct {
	room     int
	outlook  float64 // its performance if average players took the rest of its seats
	weighted bool
}

// needs reports whether s has more need than other of a party with this edge.
func (s side) needs(edge float64, other side) bool {
	if s.weighted != other.weighted {
		return other.weighted
	}
	return s.outlook*edge < other.outlook*edge
}

// deal runs the draft, following a packing's rooms if there are any. It fails if a
// party finds no room.
func (d *drafter) deal(rooms []int) ([][]int, bool) {
	teams, sides := make([][]int, len(d.TeamSizes)), make([]side, len(d.TeamSizes))
	for t, size := range d.TeamSizes {
		teams[t], sides[t].room = make([]int, 0, size), size
		if d.Pooling == skill.Summed {
			sides[t].outlook = d.perSeat * float64(size)
		}
	}
	for turn, i := range d.order {
		party, pick := d.Parties[i], -1
		edge := d.edge(party)
		for t, s := range sides {
			fits := s.room >= party.Size && (turn >= len(rooms) || s.room == rooms[turn])
			if fits && (pick < 0 || s.needs(edge, sides[pick])) {
				pick = t
			}
		}
		if pick < 0 {
			return nil, false
		}
		if d.Pooling == skill.Averaged {
			edge /= float64(d.TeamSizes[pick])
		}
		s := sides[pick]
		sides[pick] = side{s.room - party.Size, s.outlook + edge, s.weighted || party.Strength.Weight > 0}
		teams[pick] = append(teams[pick], i)
	}
	return teams, true
}
