package matchfile

import (
	"container/heap"
	"iter"
	"slices"
)

// runCards is how many cards are sorted in memory at a time.
const runCards = 1 << 16

// sorter is an external merge sort of cards.
type sorter struct {
	compare func(a, b *card) int
	pending []card
	spool   spool
	runs    []span
}

func (s *sorter) add(c card) error {
	if s.pending = append(s.pending, c); len(s.pending) < runCards {
		return nil
	}
	return s.flush()
}

// flush writes the pending cards as a sorted run.
func (s *sorter) flush() error {
	if len(s.pending) == 0 {
		return nil
	}
	sorted := make([]*card, len(s.pending)) // pointers move faster than cards
	for i := range sorted {
		sorted[i] = &s.pending[i]
	}
	slices.SortFunc(sorted, s.compare)
	s.runs = append(s.runs, span{s.spool.size(), int64(len(sorted)) * cardBytes})
	s.pending = s.pending[:0]
	var record [cardBytes]byte
	for _, c := range sorted {
		if _, err := s.spool.add(c.encode(record[:0])); err != nil {
			return err
		}
	}
	return nil
}

// finish ends the adding of cards.
func (s *sorter) finish() error {
	err := s.flush()
	s.pending = nil
	return err
}

func (s *sorter) Close() error { return s.spool.Close() }

// all yields a finished sorter's cards in order.
func (s *sorter) all() iter.Seq2[card, error] {
	return func(yield func(card, error) bool) {
		m := &merge{compare: s.compare}
		for _, rest := range s.runs {
			r := &run{rest: rest, cursor: cursor{spool: &s.spool}}
			if err := r.advance(); err != nil {
				yield(card{}, err)
				return
			}
			heap.Push(m, r)
		}
		for m.Len() > 0 && yield(m.runs[0].head, nil) {
			if m.runs[0].rest.size == 0 {
				heap.Pop(m)
				continue
			}
			if err := m.runs[0].advance(); err != nil {
				yield(card{}, err)
				return
			}
			heap.Fix(m, 0)
		}
	}
}

// run is a sorted stretch of cards that is being read.
type run struct {
	head   card
	rest   span
	cursor cursor
}

func (r *run) advance() error {
	record, err := r.cursor.read(span{r.rest.offset, cardBytes})
	if err != nil {
		return err
	}
	r.head, r.rest = decodeCard(record), span{r.rest.offset + cardBytes, r.rest.size - cardBytes}
	return nil
}

// merge is a heap of runs, with the least head on top.
type merge struct {
	compare func(a, b *card) int
	runs    []*run
}

func (m *merge) Len() int           { return len(m.runs) }
func (m *merge) Less(i, j int) bool { return m.compare(&m.runs[i].head, &m.runs[j].head) < 0 }
func (m *merge) Swap(i, j int)      { m.runs[i], m.runs[j] = m.runs[j], m.runs[i] }
func (m *merge) Push(r any)         { m.runs = append(m.runs, r.(*run)) }

func (m *merge) Pop() any {
	last := m.runs[len(m.runs)-1]
	m.runs = m.runs[:len(m.runs)-1]
	return last
}
