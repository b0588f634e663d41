package matchmaker

import (
	"iter"
	"math/bits"
	"math/rand/v2"
)

// lineHeight suits up to 4^10 tickets, as each lane skips three in four of the last.
const lineHeight = 10

// kind is what tickets have in common when they can take each other's seats.
type kind struct {
	size int // players a ticket
	// Provisional ratings are too uncertain for a match of their like to reach the
	// queue's least quality. They can play only in better-known company.
	provisional bool
}

// line is the waiting tickets of one kind, in order of level. It is a skip list,
// linked both ways so that leaving it takes no search.
type line struct {
	kind
	count  int
	head   entry  // stands before the first and after the last
	oldest *entry // nil if not known
	dice   rand.PCG
}

// link is an entry's place in one lane of a line.
type link struct{ weaker, stronger *entry }

func newLine(k kind) *line {
	l := &line{kind: k}
	l.dice.Seed(1, 1)
	l.head.lanes = make([]link, lineHeight-1)
	for lane := range lineHeight {
		*l.head.link(lane) = link{&l.head, &l.head}
	}
	return l
}

func (e *entry) weaker() *entry   { return e.ground.weaker }
func (e *entry) stronger() *entry { return e.ground.stronger }

func (e *entry) link(lane int) *link {
	if lane == 0 {
		return &e.ground
	}
	return &e.lanes[lane-1]
}

func (l *line) insert(e *entry) {
	height := min(1+bits.TrailingZeros64(l.dice.Uint64())/2, lineHeight)
	e.line, e.lanes = l, make([]link, height-1)
	below := l.below(e)
	for lane, weaker := range below[:height] {
		stronger := weaker.link(lane).stronger
		*e.link(lane) = link{weaker, stronger}
		weaker.link(lane).stronger, stronger.link(lane).weaker = e, e
	}
	l.count++
	if l.oldest != nil && byWait(e, l.oldest) < 0 {
		l.oldest = e
	}
}

func (l *line) remove(e *entry) {
	for lane := range 1 + len(e.lanes) {
		at := e.link(lane)
		at.weaker.link(lane).stronger, at.stronger.link(lane).weaker = at.stronger, at.weaker
	}
	e.line, e.ground, e.lanes = nil, link{}, nil
	l.count--
	if l.oldest == e {
		l.oldest = nil
	}
}

// below returns the last entry before e in each lane.
func (l *line) below(e *entry) (below [lineHeight]*entry) {
	at := &l.head
	for lane := lineHeight - 1; lane >= 0; lane-- {
		for next := at.link(lane).stronger; next != &l.head && byLevel(next, e) < 0; next = at.link(lane).stronger {
			at = next
		}
		below[lane] = at
	}
	return below
}

// around returns the entries on either side of e, which need not be of this line.
// The head stands in for a side that has none.
func (l *line) around(e *entry) (weaker, stronger *entry) {
	if e.line == l {
		return e.weaker(), e.stronger()
	}
	weaker = l.below(e)[0]
	return weaker, weaker.stronger()
}

// appendNearest appends, in order of level, the n others nearest to e that are
// within reach of it. It reports whether more were in reach.
func (l *line) appendNearest(to []*entry, e *entry, n int, reach float64) (_ []*entry, more bool) {
	down, up := l.around(e)
	for ; ; n-- {
		canDown := down != &l.head && e.level-down.level <= reach
		canUp := up != &l.head && up.level-e.level <= reach
		if more = canDown || canUp; !more || n == 0 {
			break
		}
		if canUp && (!canDown || up.level-e.level <= e.level-down.level) {
			up = up.stronger()
		} else {
			down = down.weaker()
		}
	}
	for at := down.stronger(); at != up; at = at.stronger() {
		if at != e {
			to = append(to, at)
		}
	}
	return to, more
}

// neighbours yields up to n entries from each side of e.
func (l *line) neighbours(e *entry, n int) iter.Seq[*entry] {
	return func(yield func(*entry) bool) {
		down, up := l.around(e)
		for i := 0; i < n && down != &l.head; i, down = i+1, down.weaker() {
			if !yield(down) {
				return
			}
		}
		for i := 0; i < n && up != &l.head; i, up = i+1, up.stronger() {
			if !yield(up) {
				return
			}
		}
	}
}

func (l *line) all(yield func(*entry) bool) {
	for e := l.head.stronger(); e != &l.head; e = e.stronger() {
		if !yield(e) {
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
