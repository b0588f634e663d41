package matchmaker

import (
	"math"
	"slices"
	"time"
)

const (
	// spareCandidates is how many more tickets a search takes from each line than it
	// could seat. It lets the search see all of a small pool.
	spareCandidates = smallPool
	// A large venue with many lines shares sparesPerVenue among them instead.
	sparesPerVenue = 5 * spareCandidates
)

// window is a run of candidates that is within the spread limit, anchor included.
type window struct {
	from, to int
	// A window that starts below the anchor is for matches with its first candidate
	// in them. Those without belong to the next window.
	pinned bool
	spread float64 // the least that enough of its players could have
}

// quota returns how many of a line's tickets are considered for so many seats.
func (l *line) quota(seats int) int {
	spare := spareCandidates
	if v := l.venue; v.tickets > smallPool {
		spare = min(spare, 1+sparesPerVenue/len(v.lines))
	}
	return (seats-1)/l.size + spare
}

// feasible reports whether a venue holds a mix of parties and roles that could fill
// a match with one of own's tickets in it, whatever their strengths.
func (s *search) feasible(own *line, sh *shape) bool {
	v := own.venue
	if v.players < sh.seats || sh.hasRoles() && !v.census.fills(sh.castForPicks()) {
		return false
	}
	s.takeStock(v.lines)
	ours := s.supplyOf(own.size)
	ours.must, ours.may = 1, ours.may-1
	return sh.canFill(s.supplies, &budget{})
}

// takeStock offers all that the lines hold.
func (s *search) takeStock(lines []*line) {
	s.supplies = s.supplies[:0]
	for i, l := range lines {
		if i == 0 || l.size != lines[i-1].size {
			s.supplies = append(s.supplies, supply{size: l.size})
		}
		s.supplies[len(s.supplies)-1].may += l.count
	}
}

func (s *search) supplyOf(size int) *supply {
	i := 0
	for s.supplies[i].size != size {
		i++
	}
	return &s.supplies[i]
}

// gather collects the anchor's candidates from a venue, up to breadth times the usual number.
func (s *search) gather(v *venue, breadth int) {
	s.cards, s.picky, s.truncated = s.cards[:0], s.choosy || s.anchor.wary(), false
	s.takeStock(v.lines)
	s.accord = s.anchor.accord
	welcome := func(e *entry) bool {
		s.picky = s.picky || e.wary()
		return !s.picky || s.gelsWith(s.anchor, e)
	}
	if !s.picky && v.wary == 0 {
		welcome = nil // which spares a look at each entry
	}
	reach := s.rules.maxSpread(s.waited)
	for _, l := range v.lines {
		var more bool
		s.cards, more = l.appendNearest(s.cards, s.anchor, breadth*l.quota(s.shape.seatsFor(l.roles)), reach, welcome)
		s.truncated = s.truncated || more
	}
	s.cutShort = s.cutShort || s.truncated
	s.sorter.sort(s.cards)
	s.candidates = appendEntries(s.candidates[:0], s.cards)
	warmFronts(s.candidates)
	if s.complete {
		// Elders have just tried every lobby that they could be in.
		s.candidates = slices.DeleteFunc(s.candidates, func(e *entry) bool { return byWait(e, s.anchor) < 0 })
	}
	s.spend(effort(8*len(v.lines) + min(len(v.lines), 6)*len(s.candidates)/2))
}

// mostSeats returns the largest match that the tickets within the anchor's reach could fill.
func (s *search) mostSeats() int {
	if s.truncated {
		return math.MaxInt
	}
	seats := s.anchor.size
	for _, e := range s.candidates {
		seats += e.size
	}
	return seats
}

// gelsWith reports whether e can join the tickets picked so far, given that it could
// before the last of them was picked.
func (s *search) gelsWith(last, e *entry) bool {
	s.spend(1)
	obstacle := Obstacle{Rule: s.rules.grudge(last, e, s.now)}
	if s.choosy {
		if rule := s.rules.discord(&s.accord, &e.accord, s.waited, s.now); rule != nil {
			obstacle = Obstacle{ruleAttribute, rule.Name}
		}
	}
	s.clashes.note(obstacle)
	return obstacle.none()
}

// reach returns the spread that a ticket's own wait allows. A match that needs a
// longer wait is found by the search for the ticket that has it.
func (s *search) reach(e *entry, now time.Time) float64 {
	return s.rules.maxSpread(now.Sub(e.since))
}

// dropProvisional sets aside the candidates that drag quality down, a crowd of whom
// could use up every search. It reports whether there were any.
func (s *search) dropProvisional() bool {
	before := len(s.candidates)
	s.candidates = slices.DeleteFunc(s.candidates, func(e *entry) bool { return e.provisional })
	return len(s.candidates) < before
}

// frameWindows lists the windows that hold enough players.
func (s *search) frameWindows() {
	s.windows = s.windows[:0]
	reach, level, wanted := s.rules.maxSpread(s.waited), s.anchor.level, s.shape.seats-s.anchor.size
	to, enough, players := 0, 0, 0 // candidates[from:enough] hold so many players
	for from, first := range s.candidates {
		for ; players < wanted && enough < len(s.candidates); enough++ {
			players += s.candidates[enough].size
		}
		if players < wanted {
			break
		}
		low := min(first.level, level)
		for to < len(s.candidates) && s.candidates[to].level-low <= reach {
			to++
		}
		pinned := first.level < level
		if enough <= to {
			s.windows = append(s.windows, window{from, to, pinned, max(s.candidates[enough-1].level, level) - low})
		}
		if !pinned {
			break
		}
		players -= first.size
	}
}

// takeTightest removes the tightest window, the weakest of equals. Most searches need
// only one or two, so sorting them would be wasted.
func (s *search) takeTightest() window {
	best := 0
	for i := range s.windows {
		if s.windows[i].spread < s.windows[best].spread {
			best = i
		}
	}
	w := s.windows[best]
	s.windows = slices.Delete(s.windows, best, best+1)
	return w
}
