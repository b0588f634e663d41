package matchmaker

import "math"

// dealer deals the members of some groups out again. It keeps its memory from one
// deal to the next, until it is replaced.
type dealer struct {
	decks   map[uint64]*deck // by suit
	used    []*deck
	draws   []*deck // the deck of each member, group by group
	members []*entry
	hands   []hand
	dealt   []group
	sorter
}

// deck is the tickets of one suit, weakest first.
type deck struct {
	cards []card
	drawn int
}

// hand is the tickets dealt in place of a group's.
type hand struct {
	old     *group
	members []*entry
	spread  float64
}

// deal returns a hand for each group, good until it is next called, and how much
// narrower the hands are in all.
func (d *dealer) deal(groups []*group) (_ []hand, narrowing float64) {
	d.collect(groups)
	d.members, d.hands = d.members[:0], d.hands[:0]
	for _, old := range groups {
		first, low, high := len(d.members), math.Inf(1), math.Inf(-1)
		for _, from := range d.draws[first : first+len(old.members)] {
			c := from.cards[from.drawn]
			from.drawn++
			d.members, low, high = append(d.members, c.entry), min(low, c.key), max(high, c.key)
		}
		d.hands = append(d.hands, hand{old, d.members[first:], high - low})
		narrowing += old.spread() - (high - low)
	}
	return d.hands, narrowing
}

// collect sorts the groups' members into decks.
func (d *dealer) collect(groups []*group) {
	if d.decks == nil {
		d.decks = map[uint64]*deck{}
	}
	for _, old := range d.used {
		old.cards, old.drawn = old.cards[:0], 0
	}
	d.used, d.draws = d.used[:0], d.draws[:0]
	for _, g := range groups {
		warmFronts(g.members)
		for _, e := range g.members {
			to := d.decks[e.suit()]
			if to == nil {
				to = new(deck)
				d.decks[e.suit()] = to
			}
			if len(to.cards) == 0 {
				d.used = append(d.used, to)
			}
			to.cards, d.draws = append(to.cards, card{e.level, e}), append(d.draws, to)
		}
	}
	for _, full := range d.used {
		d.sort(full.cards)
	}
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
