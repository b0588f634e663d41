package matchmaker

import (
	"cmp"
	"slices"
	"time"
)

// regroup narrows the matches of one pass without changing who plays. Serving the
// longest wait first leaves the last tickets of a crowd scattered, and their matches
// straddle many others. Dealing the same tickets out in order of level undoes that.
func (r *referee) regroup(groups []group, now time.Time) {
	if len(groups) < 2 {
		return
	}
	sorted := make([]*group, len(groups))
	for i := range groups {
		sorted[i] = &groups[i]
	}
	slices.SortFunc(sorted, func(a, b *group) int { return cmp.Compare(a.low, b.low) })
	for len(sorted) > 0 {
		n, high := 1, sorted[0].high
		for ; n < len(sorted) && sorted[n].low < high; n++ {
			high = max(high, sorted[n].high)
		}
		tangle := sorted[:n]
		slices.SortFunc(tangle, func(a, b *group) int { return cmp.Compare(a.low+a.high, b.low+b.high) })
		r.untangle(tangle, now)
		sorted = sorted[n:]
	}
}

// untangle redeals overlapping groups, or failing that each half of them.
func (r *referee) untangle(groups []*group, now time.Time) {
	if len(groups) < 2 || r.redeal(groups, now) {
		return
	}
	r.untangle(groups[:len(groups)/2], now)
	r.untangle(groups[len(groups)/2:], now)
}

// redeal gives the weakest tickets of each party size to the first groups, so that
// every group keeps a mix that fits the teams. It changes nothing unless all the new
// groups are legal, and narrower on the whole.
func (r *referee) redeal(groups []*group, now time.Time) bool {
	decks := decksOf(groups)
	dealt := make([]group, len(groups))
	var members []*entry
	var narrowing float64
	for i, old := range groups {
		members = members[:0]
		for _, e := range old.members {
			deck := &decks[e.party.Size]
			members, *deck = append(members, (*deck)[0].entry), (*deck)[1:]
		}
		var legal bool
		if dealt[i], legal = r.judge(members, now, &budget{}); !legal {
			return false
		}
		narrowing += old.spread() - dealt[i].spread()
	}
	if narrowing <= 0 {
		return false
	}
	for i, g := range groups {
		*g = dealt[i]
	}
	return true
}

// card carries an entry's level beside it, to spare a large sort from chasing pointers.
type card struct {
	level float64
	entry *entry
}

// decksOf returns the groups' members by party size, weakest first.
func decksOf(groups []*group) [][]card {
	var decks [][]card
	for _, g := range groups {
		for _, e := range g.members {
			for len(decks) <= e.party.Size {
				decks = append(decks, nil)
			}
			decks[e.party.Size] = append(decks[e.party.Size], card{e.level, e})
		}
	}
	for _, deck := range decks {
		slices.SortFunc(deck, func(a, b card) int { return cmp.Compare(a.level, b.level) })
	}
	return decks
}
