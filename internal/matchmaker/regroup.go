package matchmaker

import (
	"cmp"
	"slices"
	"time"
)

// maxTangle is the most matches that are redealt at once. It keeps the cost of a pass
// in step with the size of the crowd.
const maxTangle = 1024

// regroup narrows the matches of one pass without changing who plays. Serving the
// longest wait first leaves the last tickets of a crowd scattered, and their matches
// straddle many others. Dealing the same tickets out in order of level undoes that.
func (r *referee) regroup(groups []group, now time.Time) {
	if len(groups) < 2 {
		return
	}
	type setting struct {
		venue *venue
		shape *shape
	}
	var settings []setting
	alike := map[setting][]*group{}
	for i := range groups {
		key := setting{groups[i].venue, groups[i].shape}
		if alike[key] = append(alike[key], &groups[i]); len(alike[key]) == 1 {
			settings = append(settings, key)
		}
	}
	for _, key := range settings {
		r.regroupAlike(alike[key], now)
	}
}

func (r *referee) regroupAlike(sorted []*group, now time.Time) {
	slices.SortFunc(sorted, func(a, b *group) int { return cmp.Compare(a.low, b.low) })
	for len(sorted) > 0 {
		n, high := 1, sorted[0].high
		for ; n < len(sorted) && sorted[n].low < high; n++ {
			high = max(high, sorted[n].high)
		}
		tangle := sorted[:n]
		slices.SortFunc(tangle, func(a, b *group) int { return cmp.Compare(a.low+a.high, b.low+b.high) })
		for some := range slices.Chunk(tangle, maxTangle) {
			r.untangle(some, now)
		}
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

// redeal gives the weakest tickets of each suit to the first groups, so that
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
			deck := decks[e.suit()]
			members, *deck = append(members, (*deck)[0].entry), (*deck)[1:]
		}
		var veto Obstacle
		if dealt[i], veto = r.judge(members, old.shape, now, &budget{}); !veto.none() {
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

func sortCards(cards []card) {
	slices.SortFunc(cards, func(a, b card) int { return cmp.Compare(a.level, b.level) })
}

// suit is the same for tickets whose players offer the same roles. It is a hash: the
// referee catches what a collision deals.
func (e *entry) suit() uint64 {
	const scatter = 0x9e3779b97f4a7c15
	if e.size == 1 {
		return uint64(e.roles)
	}
	var suit uint64
	for _, roles := range e.offers {
		hash := uint64(roles) * scatter
		suit += hash ^ hash>>32
	}
	return suit
}

// decksOf returns the groups' members by suit, weakest first.
func decksOf(groups []*group) map[uint64]*[]card {
	decks := map[uint64]*[]card{}
	for _, g := range groups {
		for _, e := range g.members {
			deck := decks[e.suit()]
			if deck == nil {
				deck = new([]card)
				decks[e.suit()] = deck
			}
			*deck = append(*deck, card{e.level, e})
		}
	}
	for _, deck := range decks {
		sortCards(*deck)
	}
	return decks
}
