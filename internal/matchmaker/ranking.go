package matchmaker

import (
	"slices"
	"sort"
)

// pageSize is the most cards on a page: few enough to shift cheaply, and enough for
// the index of a full queue to stay in the processor's cache.
const pageSize = 64

// scanSize is how many cards are quicker counted than halved: counting has no branch
// to guess wrong, and its waits for memory overlap.
const scanSize = 24

// ranking keeps entries in order of level, on pages of cards. Neighbours lie side by
// side in memory, so a search in a large pool waits on it little more than in a small one.
type ranking struct {
	pages [][]card // none is empty
	lasts []card   // of each page
}

// cursor is a position in a ranking, or one step off either end.
type cursor struct{ page, row int }

// rank returns how many of the sorted cards come before c.
func rank(cards []card, c card) int {
	low, high := 0, len(cards)
	for high-low > scanSize {
		if middle := low + (high-low)/2; cards[middle].key < c.key {
			low = middle + 1
		} else {
			high = middle
		}
	}
	for _, other := range cards[low:high] {
		lower := 0
		if other.key < c.key {
			lower = 1
		}
		low += lower
	}
	if low == len(cards) || !cards[low].precedes(c) {
		return low
	}
	return low + sort.Search(len(cards)-low, func(i int) bool { return !cards[low+i].precedes(c) })
}

// locate returns the first position that is not before e.
func (r *ranking) locate(e *entry) cursor {
	c := card{e.level, e}
	page := rank(r.lasts, c)
	if page == len(r.pages) {
		return cursor{page, 0}
	}
	return cursor{page, rank(r.pages[page], c)}
}

// around returns the positions on either side of e, which need not be in the ranking.
func (r *ranking) around(e *entry) (weaker, stronger cursor) {
	stronger = r.locate(e)
	weaker = r.before(stronger)
	if c := r.at(stronger); c != nil && c.entry == e {
		stronger = r.after(stronger)
	}
	return weaker, stronger
}

// at returns the card at a position, or nil off either end.
func (r *ranking) at(c cursor) *card {
	if c.page < 0 || c.page >= len(r.pages) {
		return nil
	}
	return &r.pages[c.page][c.row]
}

func (r *ranking) before(c cursor) cursor {
	switch {
	case c.row > 0:
		return cursor{c.page, c.row - 1}
	case c.page > 0:
		return cursor{c.page - 1, len(r.pages[c.page-1]) - 1}
	default:
		return cursor{-1, 0}
	}
}

func (r *ranking) after(c cursor) cursor {
	if c.row+1 < len(r.pages[c.page]) {
		return cursor{c.page, c.row + 1}
	}
	return cursor{c.page + 1, 0}
}

func (r *ranking) add(e *entry) {
	c, at := card{e.level, e}, r.locate(e)
	if len(r.pages) == 0 {
		r.pages, r.lasts = append(r.pages, nil), append(r.lasts, c)
	} else if at.page == len(r.pages) {
		at = r.before(at)
		at.row++
	}
	page := slices.Insert(r.pages[at.page], at.row, c)
	r.pages[at.page], r.lasts[at.page] = page, page[len(page)-1]
	if len(page) == pageSize {
		const half = pageSize / 2
		r.pages = slices.Insert(r.pages, at.page+1, append(make([]card, 0, pageSize), page[half:]...))
		r.lasts = slices.Insert(r.lasts, at.page, page[half-1])
		r.pages[at.page] = slices.Delete(page, half, pageSize)
	}
}

// drop takes out an entry, which must be there.
func (r *ranking) drop(e *entry) {
	at := r.locate(e)
	page := slices.Delete(r.pages[at.page], at.row, at.row+1)
	if len(page) == 0 {
		r.pages, r.lasts = slices.Delete(r.pages, at.page, at.page+1), slices.Delete(r.lasts, at.page, at.page+1)
		return
	}
	r.pages[at.page], r.lasts[at.page] = page, page[len(page)-1]
}

func (r *ranking) all(yield func(*entry) bool) {
	for _, page := range r.pages {
		for _, c := range page {
			if !yield(c.entry) {
				return
			}
		}
	}
}
