package matchmaker

import "testing"

func TestBackfillKeepsToTheQueuesLimits(t *testing.T) {
	solo := func(id string, mu float64) *Ticket { return ticket(id, 0, mu) }
	roster := func(home, away []float64, party ...string) *Backfill {
		b := game("game", 0, ticket("home", 0, home...), ticket("away", 0, away...))
		b.Parties = map[string]string{}
		for _, id := range party {
			b.Parties[id] = "friends"
		}
		return b
	}
	one, two, three := []float64{25}, []float64{25, 25}, []float64{25, 25, 25}
	twos, threes, duo := []int{2, 2}, []int{3, 3}, ticket("duo", 0, 25, 25)
	unknown, wary := withSigma(newcomer, solo("new", 25)), roster(one, nil)
	wary.Avoid = []string{"pest/0"}
	noGap := lax(Rules{TeamSizes: threes, MaxPremadeGap: fixed(0)})

	for name, test := range map[string]struct {
		rules   Rules
		game    *Backfill
		tickets []*Ticket
		want    string
	}{
		"avoid":                    {lax(Rules{TeamSizes: oneVsOne}), wary, []*Ticket{solo("pest", 25), solo("b", 30)}, " v b"},
		"quality":                  {lax(Rules{TeamSizes: oneVsOne, MinQuality: fixed(0.9)}), roster(one, nil), []*Ticket{unknown, solo("b", 26)}, " v b"},
		"draw":                     {lax(Rules{TeamSizes: oneVsOne, MinDraw: fixed(0.09)}), roster(one, nil), []*Ticket{unknown, solo("b", 26)}, " v b"},
		"spread among those sent":  {lax(Rules{TeamSizes: twos, MaxSpread: fixed(1)}), roster(two, nil), []*Ticket{solo("low", 21), solo("high", 28.9)}, " v high"},
		"a new premade gap":        {noGap, roster(three, one), []*Ticket{duo}, ""},
		"a premade for a premade":  {noGap, roster(three, one, "home/0", "home/1"), []*Ticket{duo}, " v duo"},
		"a gap that gets no worse": {noGap, roster(three, two, "home/0", "home/1", "home/2"), []*Ticket{solo("a", 25)}, " v a"},
		"a gap that gets worse": {
			lax(Rules{TeamSizes: fiveVsFive, MaxPremadeGap: fixed(0)}), roster(two, []float64{25, 25, 25, 25, 25}, "home/0", "home/1"), []*Ticket{ticket("trio", 0, 25, 25, 25)}, "",
		},
		"an uneven partial fill":    {lax(Rules{TeamSizes: threes, MinBalance: fixed(0.99)}), roster(three, one), []*Ticket{solo("a", 40)}, ""},
		"an even partial fill":      {lax(Rules{TeamSizes: threes, MinBalance: fixed(0.99)}), roster(three, one), []*Ticket{solo("a", 25)}, " v a"},
		"an empty game":             {Rules{TeamSizes: twos}, roster(nil, nil), []*Ticket{duo}, " v duo"},
		"defaults start wide":       {Rules{TeamSizes: oneVsOne}, roster(one, nil), []*Ticket{solo("a", 26), solo("b", 26)}, " v a"},
		"defaults are still limits": {Rules{TeamSizes: oneVsOne}, roster(one, nil), []*Ticket{solo("a", 40), solo("b", 40)}, "a v b"},
	} {
		t.Run(name, func(t *testing.T) {
			pool := poolOf(t, test.rules, test.tickets...)
			pool.AddBackfill(test.game)
			expect(t, pool, 0, test.want)
		})
	}
}
