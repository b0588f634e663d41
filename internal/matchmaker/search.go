package matchmaker

import (
	"cmp"
	"slices"
	"time"
)

const (
	// spareCandidates is how many more tickets a search takes from each line than it
	// could seat. It lets the search see all of a small pool.
	spareCandidates = smallPool

	overdraft effort = 1_000_000
)

// search looks for a match for one ticket, the anchor. It keeps its memory from one
// anchor to the next.
type search struct {
	referee
	seating

	anchor     *entry
	now        time.Time
	candidates []*entry // in order of level, without the anchor
	windows    []window
	picked     []*entry
	supplies   []supply // one for each party size
	found      group
	judged     bool // some lobby has been before the referee
	cutShort   bool // a failure does not prove that there is no match
	budget
}

// window is a run of candidates that is within the spread limit, anchor included.
type window struct {
	from, to int
	// A window that starts below the anchor is for matches with its first candidate
	// in them. Those without belong to the next window.
	pinned bool
	spread float64 // the least that enough of its players could have
}

// quota returns how many of a line's tickets a search considers.
func (s *search) quota(l *line) int { return (s.seats-1)/l.size + spareCandidates }

// feasible reports whether the lines hold a mix of parties that could fill a match
// with one of own's tickets in it, whatever their strengths.
func (s *search) feasible(lines []*line, own *line) bool {
	s.takeStock(lines)
	ours := s.supplyOf(own)
	ours.must, ours.may = 1, ours.may-1
	return own.count > 0 && s.canFill(s.supplies, &s.budget)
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

func (s *search) supplyOf(l *line) *supply {
	i := 0
	for s.supplies[i].size != l.size {
		i++
	}
	return &s.supplies[i]
}

// gather collects the anchor's candidates from the lines.
func (s *search) gather(lines []*line, anchor *entry, now time.Time) {
	s.anchor, s.now, s.cutShort = anchor, now, false
	s.candidates = s.candidates[:0]
	s.takeStock(lines)
	reach := s.reach(anchor, now)
	for _, l := range lines {
		var more bool
		s.candidates, more = l.appendNearest(s.candidates, anchor, s.quota(l), reach)
		s.cutShort = s.cutShort || more
	}
	if len(lines) > 1 {
		slices.SortFunc(s.candidates, byLevel)
	}
	s.spend(effort(len(lines) * (8 + len(s.candidates)/2)))
}

// reach returns the spread that a ticket's own wait allows. A match that needs a
// longer wait is found by the search for the ticket that has it.
func (s *search) reach(e *entry, now time.Time) float64 {
	return s.rules.maxSpread(now.Sub(e.since))
}

// dropElders leaves only the candidates that have waited less than the anchor.
func (s *search) dropElders() {
	s.candidates = slices.DeleteFunc(s.candidates, func(e *entry) bool { return byWait(e, s.anchor) < 0 })
}

// dropProvisional sets aside the candidates that drag quality down, a crowd of whom
// could use up every search. It reports whether there were any.
func (s *search) dropProvisional() bool {
	before := len(s.candidates)
	s.candidates = slices.DeleteFunc(s.candidates, func(e *entry) bool { return e.line.provisional })
	return len(s.candidates) < before
}

// run looks among the candidates for a match, and leaves it in found.
func (s *search) run() bool {
	s.judged = false
	s.frameWindows()
	for _, w := range s.windows {
		if s.exhausted() {
			break
		}
		if s.searchWindow(w) {
			return true
		}
	}
	return false
}

// frameWindows lists the windows that hold enough players, tightest first.
func (s *search) frameWindows() {
	s.windows = s.windows[:0]
	reach, level, wanted := s.reach(s.anchor, s.now), s.anchor.level, s.seats-s.anchor.party.Size
	to, enough, players := 0, 0, 0 // candidates[from:enough] hold so many players
	for from, first := range s.candidates {
		for ; players < wanted && enough < len(s.candidates); enough++ {
			players += s.candidates[enough].party.Size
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
		players -= first.party.Size
	}
	slices.SortStableFunc(s.windows, func(a, b window) int { return cmp.Compare(a.spread, b.spread) })
}

func (s *search) searchWindow(w window) bool {
	for i := range s.supplies {
		s.supplies[i].must, s.supplies[i].may = 0, 0
	}
	rest := s.candidates[w.from:w.to]
	s.picked = append(s.picked[:0], s.anchor)
	if w.pinned {
		s.picked, rest = append(s.picked, rest[0]), rest[1:]
	}
	free := s.seats
	for _, e := range s.picked {
		s.supplyOf(e.line).must++
		free -= e.party.Size
	}
	s.offer(rest)
	return s.canFill(s.supplies, &s.budget) && s.pick(rest, free)
}

// offer counts candidates into the supplies.
func (s *search) offer(candidates []*entry) {
	for _, e := range candidates {
		s.supplyOf(e.line).may++
	}
}

// pick fills the free seats from rest in every way, until one is a legal match. If
// none is, it leaves the picks and supplies as it found them.
func (s *search) pick(rest []*entry, free int) bool {
	if free == 0 {
		var legal bool
		s.found, legal = s.judge(s.picked, s.now, &s.budget)
		s.judged = true
		return legal
	}
	passed := 0
	for _, e := range rest {
		if s.exhausted() {
			break
		}
		passed++
		s.spend(1)
		kind := s.supplyOf(e.line)
		kind.must, kind.may = kind.must+1, kind.may-1
		s.picked = append(s.picked, e)
		if s.canFill(s.supplies, &s.budget) && s.pick(rest[passed:], free-e.party.Size) {
			return true
		}
		s.picked = s.picked[:len(s.picked)-1]
		kind.must--
		if !s.canFill(s.supplies, &s.budget) {
			break
		}
	}
	s.offer(rest[:passed])
	return false
}

// exhausted reports whether to give up. A search may overdraw to fill its first
// lobby, or a very large match could never form in a crowded pool.
func (s *search) exhausted() bool {
	if !s.spent() || !s.judged && s.left > -overdraft {
		return false
	}
	s.cutShort = true
	return true
}
