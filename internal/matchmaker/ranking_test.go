package matchmaker

import (
	"slices"
	"testing"
)

func TestARankingKeepsItsOrderAcrossPagesAndTies(t *testing.T) {
	const entries, levels = 20 * pageSize, 8 // so that ties run over several pages
	var r ranking
	var want []*entry
	var cards []card
	dice := seeded(1)
	for i := range entries {
		e := &entry{level: float64(dice.IntN(levels)), since: at(float64(dice.IntN(levels))), serial: uint64(i)}
		r.add(e)
		want, cards = append(want, e), append(cards, card{e.level, e})
	}
	slices.SortFunc(want, byLevel)
	new(sorter).sort(cards)
	if !slices.Equal(appendEntries(nil, cards), want) {
		t.Error("the sorter's order is not that of byLevel")
	}
	for len(want) > 0 {
		if !slices.Equal(slices.Collect(r.all), want) {
			t.Fatalf("out of order with %d entries left", len(want))
		}
		i := dice.IntN(len(want))
		down, up := r.around(want[i])
		if i > 0 && r.at(down).entry != want[i-1] || i+1 < len(want) && r.at(up).entry != want[i+1] {
			t.Fatalf("entry %d of %d has the wrong neighbours", i, len(want))
		}
		r.drop(want[i])
		want = slices.Delete(want, i, i+1)
	}
	if len(r.pages) != 0 {
		t.Errorf("%d pages are left with no entries", len(r.pages))
	}
}
