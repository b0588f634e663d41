package matchmaker

import (
	"iter"
	"math/bits"
	"math/rand/v2"
	"slices"
)

const (
	// lineHeight suits up to 4^10 tickets, as each lane skips three in four of the last.
	lineHeight = 10

	// looksPerCandidate bounds how many tickets are turned down in finding one.
	looksPerCandidate = 16
)

// kind is what tickets have in common when they can take each other's seats.
type kind struct {
	size  int     // players a ticket
	roles roleSet // those that any of them can take
	// Provisional ratings are too uncertain for a match of their like to reach the
	// queue's least quality. They can play only in better-known company.
	provisional bool
}

// line is a venue's tickets of one kind, in order of level. It is a skip list,
// linked both ways so that leaving it takes no search.
type line struct {
	kind
	venue  *venue
	count  int
	head   place  // stands before the first and after the last
	oldest *entry // nil if not known
	dice   rand.PCG
	above  []*entry // scratch for appendNearest
}

// place is where a ticket stands in a line.
type place struct {
	level  float64
	entry  *entry
	ground link // in the lane that has everyone
	line   *line
	lanes  []link // and in the express lanes above
}

// link is a place's neighbours in one lane.
type link struct{ weaker, stronger *place }

func newLine(v *venue, k kind) *line {
	l := &line{kind: k, venue: v}
	l.dice.Seed(1, 1)
	l.head.lanes = make([]link, lineHeight-1)
	for lane := range lineHeight {
		*l.head.link(lane) = link{&l.head, &l.head}
	}
	return l
}

func (p *place) weaker() *place   { return p.ground.weaker }
func (p *place) stronger() *place { return p.ground.stronger }

func (p *place) link(lane int) *link {
	if lane == 0 {
		return &p.ground
	}
	return &p.lanes[lane-1]
}

func (p *place) before(e *entry) bool {
	return p.level < e.level || p.level == e.level && byWait(p.entry, e) < 0
}

func (l *line) insert(e *entry) *place {
	height := min(1+bits.TrailingZeros64(l.dice.Uint64())/2, lineHeight)
	p := &e.home
	if p.entry != nil {
		p = new(place)
	}
	*p = place{level: e.level, entry: e, line: l, lanes: make([]link, height-1)}
	below := l.below(e)
	for lane, weaker := range below[:height] {
		stronger := weaker.link(lane).stronger
		*p.link(lane) = link{weaker, stronger}
		weaker.link(lane).stronger, stronger.link(lane).weaker = p, p
	}
	l.count++
	if l.oldest != nil && byWait(e, l.oldest) < 0 {
		l.oldest = e
	}
	return p
}

func (l *line) remove(p *place) {
	for lane := range 1 + len(p.lanes) {
		at := p.link(lane)
		at.weaker.link(lane).stronger, at.stronger.link(lane).weaker = at.stronger, at.weaker
	}
	p.ground, p.lanes = link{}, nil
	l.count--
	if l.oldest == p.entry {
		l.oldest = nil
	}
}

// below returns the last place before e in each lane.
func (l *line) below(e *entry) (below [lineHeight]*place) {
	at := &l.head
	for lane := lineHeight - 1; lane >= 0; lane-- {
		for next := at.link(lane).stronger; next != &l.head && next.before(e); next = at.link(lane).stronger {
			at = next
		}
		below[lane] = at
	}
	return below
}

// around returns the places on either side of e, which need not be of this line.
// The head stands in for a side that has none.
func (l *line) around(e *entry) (weaker, stronger *place) {
	for _, p := range e.places {
		if p.line == l {
			return p.weaker(), p.stronger()
		}
	}
	weaker = l.below(e)[0]
	return weaker, weaker.stronger()
}

// appendNearest appends, in order of level, the n others nearest to e that are
// within reach of it and welcome. It reports whether more were in reach.
func (l *line) appendNearest(to []*entry, e *entry, n int, reach float64, welcome func(*entry) bool) (_ []*entry, more bool) {
	down, up := l.around(e)
	start := len(to)
	l.above = l.above[:0]
	for looks := n * looksPerCandidate; ; looks-- {
		canDown := down != &l.head && e.level-down.level <= reach
		canUp := up != &l.head && up.level-e.level <= reach
		if more = canDown || canUp; !more || looks == 0 || len(to)-start+len(l.above) == n {
			break
		}
		if canUp && (!canDown || up.level-e.level <= e.level-down.level) {
			if welcome(up.entry) {
				l.above = append(l.above, up.entry)
			}
			up = up.stronger()
		} else {
			if welcome(down.entry) {
				to = append(to, down.entry)
			}
			down = down.weaker()
		}
	}
	slices.Reverse(to[start:])
	return append(to, l.above...), more
}

// neighbours yields up to n entries from each side of e.
func (l *line) neighbours(e *entry, n int) iter.Seq[*entry] {
	return func(yield func(*entry) bool) {
		down, up := l.around(e)
		for i := 0; i < n && down != &l.head; i, down = i+1, down.weaker() {
			if !yield(down.entry) {
				return
			}
		}
		for i := 0; i < n && up != &l.head; i, up = i+1, up.stronger() {
			if !yield(up.entry) {
				return
			}
		}
	}
}

func (l *line) all(yield func(*entry) bool) {
	for p := l.head.stronger(); p != &l.head; p = p.stronger() {
		if !yield(p.entry) {
			return
		}
	}
}

// longestWaiting returns the entry that has waited longest, or nil if there is none.
func (l *line) longestWaiting() *entry {
	if l.oldest == nil {
		for e := range l.all {
			if l.oldest == nil || byWait(e, l.oldest) < 0 {
				l.oldest = e
			}
		}
	}
	return l.oldest
}
