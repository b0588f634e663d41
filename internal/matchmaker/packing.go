package matchmaker

import (
	"encoding/binary"
	"slices"
)

// roomsPerStep is how many sizes of room the packer looks over in one step of effort.
const roomsPerStep = 16

// supply is the parties of one size: how many must be seated, and how many more may be.
type supply struct{ size, must, may int }

// pack fills the teams exactly from supplies, which come largest size first. For
// each premade that it seats, in that order, it returns the free seats that its team
// had just before. Solo players take the seats that are left.
func pack(teamSizes []int, supplies []supply, b *budget) ([]int, error) {
	p := packer{premades: supplies, teams: make([]int, slices.Max(teamSizes)+1), budget: b}
	if last := len(supplies) - 1; last >= 0 && supplies[last].size == 1 {
		p.premades, p.solos = supplies[:last], supplies[last]
	}
	for _, size := range teamSizes {
		p.teams[size]++
	}
	p.tabulateGaps()

	spare, offered := sum(teamSizes), 0
	for _, s := range supplies {
		spare -= s.size * s.must
		offered += s.size * s.may
	}
	switch {
	case spare >= 0 && p.seat(0, 0, spare, offered):
		return p.rooms, nil
	case b.spent():
		return nil, errGaveUp
	default:
		return nil, ErrNoFit
	}
}

// packer is a depth-first search for a packing. It tells teams apart only by their
// room, and parties only by their size, which leaves few states to visit.
type packer struct {
	premades []supply
	solos    supply
	teams    []int   // how many teams have each number of free seats
	rooms    []int   // the choices so far
	gaps     [][]int // [k][room] is the fewest seats of a room that premades[k:] leave empty
	deadEnds map[string]bool
	*budget
}

func (p *packer) tabulateGaps() {
	gaps := make([]int, len(p.teams))
	for room := range gaps {
		gaps[room] = room
	}
	p.gaps = make([][]int, len(p.premades)+1)
	p.gaps[len(p.premades)] = gaps
	for k, s := range slices.Backward(p.premades) {
		gaps = slices.Clone(gaps)
		for range min(s.must+s.may, len(gaps)/s.size) {
			for room := len(gaps) - 1; room >= s.size; room-- {
				gaps[room] = min(gaps[room], gaps[room-s.size])
			}
		}
		p.gaps[k] = gaps
	}
}

// seat finishes the packing, given that the premades before k and the first seated
// of k are dealt with. Spare counts the seats not promised to those who must have
// one, and offered the players who may still take them.
func (p *packer) seat(k, seated, spare, offered int) bool {
	if offered < spare || p.solosNeeded(k) > p.solos.must+p.solos.may {
		return false
	}
	if k == len(p.premades) {
		return true
	}
	state := p.state(k, seated)
	if p.deadEnds[state] || p.spent() {
		return false
	}
	p.spend(effort(8 + len(p.teams)/roomsPerStep + len(state)/4))

	s := p.premades[k]
	unseated := s.must + s.may - seated
	if seated < s.must {
		if p.seatOne(k, seated, spare, offered) {
			return true
		}
	} else if unseated > 0 && s.size <= spare && p.seatOne(k, seated, spare-s.size, offered-s.size) ||
		p.seat(k+1, 0, spare, offered-unseated*s.size) {
		return true
	}
	if p.deadEnds == nil {
		p.deadEnds = map[string]bool{}
	}
	p.deadEnds[state] = true
	return false
}

// seatOne tries the next premade in each room that holds it.
func (p *packer) seatOne(k, seated, spare, offered int) bool {
	size := p.premades[k].size
	try := func(room int) bool {
		p.teams[room]--
		p.teams[room-size]++
		p.rooms = append(p.rooms, room)
		if p.seat(k, seated+1, spare, offered) {
			return true
		}
		p.rooms = p.rooms[:len(p.rooms)-1]
		p.teams[room-size]--
		p.teams[room]++
		p.spend(effort(1 + len(p.teams)/roomsPerStep))
		return false
	}
	// Whoever else filled a room of just this size could change places with the premade.
	if size < len(p.teams) && p.teams[size] > 0 {
		return try(size)
	}
	// Roomiest first, because small rooms have few ways to be filled.
	for room := len(p.teams) - 1; room > size && !p.spent(); room-- {
		if p.teams[room] > 0 && try(room) {
			return true
		}
	}
	return false
}

// solosNeeded returns a lower bound on the seats that premades[k:] cannot fill.
func (p *packer) solosNeeded(k int) int {
	needed := 0
	for room, gap := range p.gaps[k] {
		needed += p.teams[room] * gap
	}
	return needed
}

func (p *packer) state(k, seated int) string {
	key := appendCounts(make([]byte, 0, 64), k, seated)
	for room, teams := range p.teams {
		if teams > 0 {
			key = appendCounts(key, room, teams)
		}
	}
	return string(key)
}

// appendCounts adds numbers to a map key.
func appendCounts(key []byte, counts ...int) []byte {
	for _, n := range counts {
		key = binary.AppendUvarint(key, uint64(n))
	}
	return key
}
