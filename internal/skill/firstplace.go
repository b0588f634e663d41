package skill

import (
	"cmp"
	"math"
	"slices"
)

const (
	// A performance strays further than this many deviations with a negligible chance.
	furthest   = 7
	negligible = 1e-12
)

// legendre is half of the 8-point Gauss-Legendre rule on -1 to 1; the rest mirrors it.
var legendre = [...]struct{ node, weight float64 }{
	{0.1834346424956498, 0.3626837833783620},
	{0.5255324099163290, 0.3137066458778873},
	{0.7966664774136267, 0.2223810344533745},
	{0.9602898564975363, 0.1012285362903763},
}

// contender is a team that may yet come first.
type contender struct {
	team            int
	mean, deviation float64
	hazard          float64 // density over distribution, at the latest node
}

// firstPlace returns each team's chance of the best performance: the integral
// over x of its density at x times the chance that all the others are below x.
//
// The integral climbs in panels one deviation wide, taking the narrowest team
// still in contention. Narrow teams drop out early and the panels then widen, so
// very unequal variances cost little and lose no accuracy.
func firstPlace(field []performance) []float64 {
	chances := make([]float64, len(field))
	contenders := contendersOf(field)
	for x := 0.0; ; {
		contenders = slices.DeleteFunc(contenders, func(c contender) bool { return c.mean+furthest*c.deviation <= x })
		if len(contenders) == 0 {
			break
		}
		half := contenders[0].deviation / 2
		if canWinWith(contenders, x+2*half) {
			for _, point := range legendre {
				creditWins(chances, contenders, x+half*(1-point.node), half*point.weight)
				creditWins(chances, contenders, x+half*(1+point.node), half*point.weight)
			}
		}
		x += 2 * half
	}

	var total float64
	for _, chance := range chances {
		total += chance
	}
	for i := range chances {
		chances[i] /= total
	}
	return chances
}

// contendersOf returns the field, narrowest first, on a scale whose 0 is the
// highest performance that some team is sure to reach. Nothing less can win.
func contendersOf(field []performance) []contender {
	contenders := make([]contender, len(field))
	for i, p := range field {
		contenders[i] = contender{team: i, mean: p.mean, deviation: math.Sqrt(p.variance)}
	}
	// Means are subtracted first, so that a high one cannot swallow a small deviation.
	surest := slices.MaxFunc(contenders, func(a, b contender) int {
		return cmp.Compare(a.mean-b.mean, furthest*(a.deviation-b.deviation))
	})
	for i := range contenders {
		c := &contenders[i]
		c.mean = min(c.mean-surest.mean+furthest*surest.deviation, furthest*c.deviation)
	}
	slices.SortFunc(contenders, func(a, b contender) int { return cmp.Compare(a.deviation, b.deviation) })
	return contenders
}

// canWinWith reports whether the best performance might be as low as x.
func canWinWith(contenders []contender, x float64) bool {
	allBelow := 1.0
	for _, c := range contenders {
		if allBelow *= cdf((x - c.mean) / c.deviation); allBelow < negligible {
			return false
		}
	}
	return true
}

// creditWins adds each contender's chance of winning with a performance in a strip around x.
func creditWins(chances []float64, contenders []contender, x, width float64) {
	allBelow := 1.0
	for i := range contenders {
		c := &contenders[i]
		z := (x - c.mean) / c.deviation
		below := cdf(z)
		allBelow *= below
		c.hazard = pdf(z) / (c.deviation * below)
	}
	for _, c := range contenders {
		chances[c.team] += width * allBelow * c.hazard
	}
}
