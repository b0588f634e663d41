package sim

import (
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// Recovery says how well ratings, by player, order those players by hidden skill. It is
// Spearman's rank correlation: 1 for the true order, -1 for its reverse, and 0 for
// ratings that say nothing, as when they are all equal.
func (p *Population) Recovery(ratings map[int]float64) float64 {
	var hidden, rated []float64
	for _, player := range slices.Sorted(maps.Keys(ratings)) {
		hidden = append(hidden, p.skills[player])
		rated = append(rated, ratings[player])
	}
	correlation := stat.Correlation(places(hidden), places(rated), nil)
	if math.IsNaN(correlation) {
		return 0
	}
	return correlation
}

// places returns each value's place in ascending order. Equal values share the mean of theirs.
func places(values []float64) []float64 {
	ascending := slices.Sorted(slices.Values(values))
	result := make([]float64, len(values))
	for i, value := range values {
		first, _ := slices.BinarySearch(ascending, value)
		next, _ := slices.BinarySearch(ascending, math.Nextafter(value, math.Inf(1)))
		result[i] = float64(first+next-1) / 2
	}
	return result
}
