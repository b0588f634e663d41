package matchmaker

import "slices"

// card carries an entry's key beside it, to spare searches and sorts from chasing
// pointers. The key is the entry's level unless it is said to be otherwise.
type card struct {
	key   float64
	entry *entry
}

// precedes puts the lowest key first, and among equals the longest wait. Only a tie
// makes it look at the entries.
func (c card) precedes(other card) bool {
	return c.key < other.key || c.key == other.key && c.entry != other.entry && byWait(c.entry, other.entry) < 0
}

func appendEntries(to []*entry, cards []card) []*entry {
	for _, c := range cards {
		to = append(to, c.entry)
	}
	return to
}

// sorter sorts cards by merging the runs that are already in order, as those gathered
// from a few lines are. It keeps its memory from one sort to the next.
type sorter struct {
	spare []card
	ends  []int // of the runs
}

func (s *sorter) sort(cards []card) {
	s.ends = s.ends[:0]
	for i := 1; i <= len(cards); i++ {
		if i == len(cards) || cards[i].precedes(cards[i-1]) {
			s.ends = append(s.ends, i)
		}
	}
	if len(s.ends) < 2 {
		return
	}
	s.spare = slices.Grow(s.spare[:0], len(cards))[:len(cards)]
	from, to := cards, s.spare
	for runs := len(s.ends); runs > 1; runs = (runs + 1) / 2 {
		start := 0
		for i := 0; i < runs; i += 2 {
			middle, end := s.ends[i], s.ends[min(i+1, runs-1)]
			merge(to[start:end], from[start:middle], from[middle:end])
			s.ends[i/2], start = end, end
		}
		from, to = to, from
	}
	copy(cards, from)
	clear(s.spare) // so as not to keep tickets alive
}

func merge(to, a, b []card) {
	i, j := 0, 0
	for i < len(a) && j < len(b) {
		if b[j].key <= a[i].key && (b[j].key < a[i].key || b[j].precedes(a[i])) { // spelt out to save a call
			to[i+j] = b[j]
			j++
		} else {
			to[i+j] = a[i]
			i++
		}
	}
	copy(to[i+j:], a[i:])
	copy(to[len(a)+j:], b[j:])
}
