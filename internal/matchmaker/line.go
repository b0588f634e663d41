package matchmaker

import (
	"iter"
	"slices"
)

// looksPerCandidate bounds how many tickets are turned down in finding one.
const looksPerCandidate = 16

// kind is what tickets have in common when they can take each other's seats.
type kind struct {
	size  int     // players a ticket
	roles roleSet // those that any of them can take
	// Provisional ratings are too uncertain for a match of their like to reach the
	// queue's least quality. They can play only in better-known company.
	provisional bool
}

// line is a venue's tickets of one kind, in order of level.
type line struct {
	kind
	ranking
	venue  *venue
	count  int
	oldest *entry // nil if not known
	above  []card // scratch for appendNearest
}

func (l *line) insert(e *entry) {
	l.add(e)
	l.count++
	if l.oldest != nil && byWait(e, l.oldest) < 0 {
		l.oldest = e
	}
}

func (l *line) remove(e *entry) {
	l.drop(e)
	l.count--
	if l.oldest == e {
		l.oldest = nil
	}
}

// appendNearest appends, in order of level, the n others nearest to e that are
// within reach of it and welcome. It reports whether more were in reach. A nil
// welcome takes anyone.
func (l *line) appendNearest(to []card, e *entry, n int, reach float64, welcome func(*entry) bool) (_ []card, more bool) {
	down, up := l.around(e)
	start := len(to)
	l.above = l.above[:0]
	for looks := n * looksPerCandidate; ; looks-- {
		weaker, stronger := l.at(down), l.at(up)
		canDown := weaker != nil && e.level-weaker.key <= reach
		canUp := stronger != nil && stronger.key-e.level <= reach
		if more = canDown || canUp; !more || looks == 0 || len(to)-start+len(l.above) == n {
			break
		}
		if canUp && (!canDown || stronger.key-e.level <= e.level-weaker.key) {
			if welcome == nil || welcome(stronger.entry) {
				l.above = append(l.above, *stronger)
			}
			up = l.after(up)
		} else {
			if welcome == nil || welcome(weaker.entry) {
				to = append(to, *weaker)
			}
			down = l.before(down)
		}
	}
	slices.Reverse(to[start:])
	return append(to, l.above...), more
}

// neighbours yields up to n entries from each side of e.
func (l *line) neighbours(e *entry, n int) iter.Seq[*entry] {
	return func(yield func(*entry) bool) {
		down, up := l.around(e)
		for i := 0; i < n && l.at(down) != nil; i, down = i+1, l.before(down) {
			if !yield(l.at(down).entry) {
				return
			}
		}
		for i := 0; i < n && l.at(up) != nil; i, up = i+1, l.after(up) {
			if !yield(l.at(up).entry) {
				return
			}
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
