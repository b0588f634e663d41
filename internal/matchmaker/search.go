package matchmaker

import (
	"math"
	"slices"
	"time"
)

const (
	// A search may overdraw its allowance to fill its first lobby, by an amount that
	// grows with the square of the seats.
	leastOverdraft   effort = 10_000
	overdraftPerPair effort = 100
	mostOverdraft    effort = 1_000_000

	// A search whose candidates get on with the anchor but not with each other tries
	// again with broadening times as many, up to maxBreadth.
	broadening = 4
	maxBreadth = 16

	// reunionEffort bounds the question whether the premades picked can sit together.
	reunionEffort effort = 2_000
)

// search looks for a match for one ticket, the anchor. It keeps its memory from one
// anchor to the next.
type search struct {
	referee
	choosy bool // the queue has attribute rules that venues do not settle

	errand
	shape      *shape
	cards      []card   // scratch for gather
	candidates []*entry // in order of level, without the anchor
	picky      bool     // some candidates may not get on
	clashed    int      // how often they have been found not to
	truncated  bool     // more tickets were in reach than were gathered
	windows    []window

	picked   []*entry
	supplies []supply // one for each party size
	accord   accord   // of those picked
	cast     *casting // of those picked; nil without roles
	premades []premade
	reunion  reunion

	found  group
	judged int // lobbies that have been before the referee
	budget
}

// errand is what a search is asked, and what it has to say for a failure.
type errand struct {
	anchor    *entry
	now       time.Time
	waited    time.Duration // the wait that limits follow
	allowance effort        // for each venue and shape
	complete  bool          // every ticket is searched for in turn, without limit

	took     effort
	hopeful  bool // some venue had the parties and roles for a match
	cutShort bool // a failure does not prove that there is no match

	clashes, vetoes complaints // nil unless someone wants to know why
}

// find returns the largest match for the anchor that any of its venues offers.
func (s *search) find(e errand) (best group, ok bool) {
	s.errand = e
	seats := 0
	for _, own := range s.anchor.lines {
		most := math.MaxInt
		for _, sh := range s.shapesAfter(s.waited) {
			if sh.seats <= seats {
				break
			}
			if sh.seats > most || sh.seats <= s.anchor.size || !s.feasible(own, sh) {
				continue
			}
			s.hopeful, s.shape = true, sh
			if s.seek(own.venue) {
				best, seats = s.found, sh.seats
				best.venue = own.venue
			} else {
				most = s.mostSeats()
			}
		}
	}
	return best, seats > 0
}

// seek looks in one venue for a match of the present shape, and leaves it in found.
func (s *search) seek(v *venue) bool {
	for breadth := 1; ; breadth *= broadening {
		s.left = s.allowance
		s.gather(v, breadth)
		if s.run() {
			return true
		}
		if s.judged > 0 || !s.picky || !s.truncated || breadth == maxBreadth {
			break
		}
	}
	if !s.cutShort || s.anchor.provisional || !s.dropProvisional() {
		return false
	}
	s.left, s.truncated = s.allowance, true
	return s.run()
}

// run looks among the candidates for a match.
func (s *search) run() bool {
	defer func() { s.took += s.allowance - s.left }()
	s.judged = 0
	if !s.begin(s.candidates) {
		return false
	}
	s.frameWindows()
	free := s.shape.seats - s.anchor.size
	for len(s.windows) > 0 && !s.exhausted() {
		w := s.takeTightest()
		rest := s.candidates[w.from:w.to]
		if !s.begin(rest) {
			continue
		}
		if !w.pinned {
			if s.pick(rest, free) {
				return true
			}
		} else if s.supplyOf(rest[0].size).may--; s.pickWith(rest[0], rest[1:], free) {
			return true
		}
	}
	return false
}

// begin picks the anchor alone, and reports whether rest could make up a match.
func (s *search) begin(rest []*entry) bool {
	for i := range s.supplies {
		s.supplies[i].must, s.supplies[i].may = 0, 0
	}
	s.picked, s.accord, s.cast = append(s.picked[:0], s.anchor), s.anchor.accord, nil
	s.supplyOf(s.anchor.size).must++
	s.offer(rest, 1)
	s.spend(effort(len(rest) / glancesPerStep))
	if s.shape.hasRoles() {
		if s.cast = s.shape.castForPicks(); !s.cast.addAll(s.anchor.offers, anyTeam) {
			return false
		}
	}
	return s.partiesFit() && s.rolesFit(rest, s.shape.seats-s.anchor.size)
}

// offer counts candidates into the supplies, or with a change of -1 out of them.
func (s *search) offer(candidates []*entry, change int) {
	for _, e := range candidates {
		s.supplyOf(e.size).may += change
	}
}

// pick fills the free seats from rest in every way, until one is a legal match. If
// none is, it leaves the picks and supplies as it found them.
func (s *search) pick(rest []*entry, free int) bool {
	if free == 0 {
		var veto Obstacle
		s.found, veto = s.judge(s.picked, s.shape, s.now, &s.budget)
		s.judged++
		s.vetoes.note(veto)
		return veto.none()
	}
	// Where a ticket led to no lobby at all, another with its roles will not either.
	deadEnds := make([]*entry, 0, 16)
	passed := 0
	for _, e := range rest {
		if s.exhausted() {
			break
		}
		passed++
		s.supplyOf(e.size).may--
		s.spend(effort(1 + len(deadEnds)/4))
		if e.size > free || slices.ContainsFunc(deadEnds, e.hasRolesOf) {
			continue
		}
		judged, clashes := s.judged, s.clashed
		if s.pickWith(e, rest[passed:], free) {
			return true
		}
		if s.judged == judged && s.clashed == clashes {
			deadEnds = append(deadEnds, e)
		}
		if !s.partiesFit() {
			break
		}
	}
	s.offer(rest[:passed], 1)
	return false
}

// pickWith is pick for the matches that have e in them.
func (s *search) pickWith(e *entry, rest []*entry, free int) bool {
	if free -= e.size; free < 0 {
		return false
	}
	if s.cast != nil {
		before := len(s.cast.actors)
		if !s.cast.addAll(e.offers, anyTeam) {
			s.cast.charge(&s.budget)
			return false
		}
		defer s.cast.truncate(before)
	}
	s.supplyOf(e.size).must++
	s.picked = append(s.picked, e)
	accord := s.accord
	var ruledOut []*entry
	if s.picky && free > 0 {
		s.accord = accord.with(e.accord)
		rest, ruledOut = s.sift(e, rest)
		s.offer(ruledOut, -1)
	}
	if s.partiesFit() && s.rolesFit(rest, free) && s.pick(rest, free) {
		return true
	}
	s.offer(ruledOut, 1)
	s.accord, s.picked = accord, s.picked[:len(s.picked)-1]
	s.supplyOf(e.size).must--
	return false
}

// sift parts the candidates that the last pick leaves in from those that it rules out.
func (s *search) sift(last *entry, rest []*entry) (kept, ruledOut []*entry) {
	kept = make([]*entry, 0, len(rest))
	for _, e := range rest {
		if s.gelsWith(last, e) {
			kept = append(kept, e)
		} else {
			ruledOut = append(ruledOut, e)
			s.clashed++
		}
	}
	return kept, ruledOut
}

// partiesFit reports whether the sizes of the parties picked and on offer can make a match.
func (s *search) partiesFit() bool {
	return (s.rules.MaxPremadeGap == nil || s.shape.canMirror(s.supplies, s.rules.maxPremadeGap(s.waited))) &&
		s.shape.canFill(s.supplies, &s.budget)
}

// rolesFit reports whether rest may have the roles that the picks leave open. It
// errs towards yes.
func (s *search) rolesFit(rest []*entry, free int) bool {
	if s.cast == nil {
		return true
	}
	fills := func() bool { return s.cast.couldSeat(rest, free) == free }
	filled := fills()
	s.cast.charge(&s.budget)
	if !filled {
		return false
	}
	s.premades = s.premades[:0]
	from := s.cast.standby
	for _, e := range s.picked {
		if e.size > 1 {
			s.premades = append(s.premades, premade{from, e.size})
		}
		from += e.size
	}
	if len(s.premades) == 0 {
		return true
	}
	s.reunion.cast, s.reunion.accept = s.cast, fills
	together := s.reunion.run(s.premades, reunionEffort)
	s.spend(reunionEffort - s.reunion.left)
	return together || s.reunion.spent()
}

// exhausted reports whether to give up. Without the overdraft, a very large match
// could never form in a crowded pool.
func (s *search) exhausted() bool {
	if !s.spent() || s.judged == 0 && -s.left < s.overdraft() {
		return false
	}
	s.cutShort = true
	return true
}

func (s *search) overdraft() effort {
	seats := effort(s.shape.seats)
	return min(leastOverdraft+overdraftPerPair*seats*seats, mostOverdraft)
}
