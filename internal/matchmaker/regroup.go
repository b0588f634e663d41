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
// It appends the matches in the order of the groups.
func (r *referee) regroup(matches []Match, groups []group, now time.Time) []Match {
	if len(groups) == 0 {
		return matches
	}
	first := len(matches)
	matches = append(matches, make([]Match, len(groups))...)
	type setting struct {
		venue *venue
		shape *shape
	}
	var settings []setting
	alike := map[setting][]*group{}
	for i := range groups {
		groups[i].match = &matches[first+i]
		key := setting{groups[i].venue, groups[i].shape}
		if alike[key] = append(alike[key], &groups[i]); len(alike[key]) == 1 {
			settings = append(settings, key)
		}
	}
	for _, key := range settings {
		r.regroupAlike(alike[key], now)
	}
	r.dealer = dealer{} // or it would keep the tickets alive
	return matches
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
			for _, g := range some { // while their entries are still in the processor's cache
				*g.match = r.announce(*g)
			}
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
	hands, narrowing := r.dealer.deal(groups)
	if narrowing <= 0 {
		return false
	}
	// The widest are the likeliest to be refused, and a refusal wastes every split before it.
	slices.SortFunc(hands, func(a, b hand) int { return cmp.Compare(b.spread, a.spread) })
	r.dealer.dealt = r.dealer.dealt[:0]
	for _, h := range hands {
		g, veto := r.judge(h.members, h.old.shape, now, &budget{})
		if !veto.none() {
			return false
		}
		g.match = h.old.match
		r.dealer.dealt = append(r.dealer.dealt, g)
	}
	for i, h := range hands {
		*h.old = r.dealer.dealt[i]
	}
	return true
}
