package picker

import (
	"cmp"
	"math"

	"github.com/skillserver/skillserver/internal/skill"
)

// Informative prefers the game that should do most to settle the order: a close one,
// between players whose ratings are uncertain and lie among those of many rivals.
func Informative(f *Field) func(a, b Pair) int {
	beliefs, _ := f.beliefs()
	// A game under way will narrow its players' ratings whoever wins it.
	for _, pair := range f.UnderWay {
		a, b := &beliefs[pair[0]], &beliefs[pair[1]]
		lessA, lessB := f.lesson(a, b)
		a.variance, b.variance = a.variance-lessA, b.variance-lessB
	}
	crowds, n := crowding(beliefs), len(beliefs)
	gains := make([]float64, n*n)
	for a := range n {
		for b := a + 1; b < n; b++ {
			lessA, lessB := f.lesson(&beliefs[a], &beliefs[b])
			gains[a*n+b] = crowds[a]*lessA + crowds[b]*lessB
		}
	}
	return func(a, b Pair) int { return cmp.Compare(gains[b[0]*n+b[1]], gains[a[0]*n+a[1]]) }
}

// lesson returns how much a game between two players is expected to take off each one's variance.
func (f *Field) lesson(a, b *belief) (lessA, lessB float64) {
	win := f.Model.WinChance(f.Learnt, a.solo, b.solo, f.At)
	// An even game reveals 2/π of the variance of the gap in performance, and a foregone one
	// nothing. Each player adds 1 to that variance by luck, as strengths are in units of beta.
	revealed := 2 / math.Pi * 4 * win * (1 - win) / (2 + a.variance + b.variance)
	return a.variance * a.variance * revealed, b.variance * b.variance * revealed
}

// crowding returns, for each player, the density of rivals whose strength may equal theirs.
// The number of pairs in the wrong order falls with a player's variance in proportion to it.
func crowding(beliefs []belief) []float64 {
	crowds := make([]float64, len(beliefs))
	for a := range beliefs {
		for b := range a {
			gap, deviation := beliefs[a].against(&beliefs[b])
			density := math.Exp(-gap*gap/2) / deviation
			crowds[a] += density
			crowds[b] += density
		}
	}
	return crowds
}

// Certainty returns the share of pairs that the model expects its ratings to have in the
// right order, from 0.5 to 1. It reports false for a model that keeps no uncertainty.
func (f *Field) Certainty() (share float64, known bool) {
	beliefs, known := f.beliefs()
	if !known {
		return 0, false
	}
	for a := range beliefs {
		for b := range a {
			gap, _ := beliefs[a].against(&beliefs[b])
			share += math.Erfc(-gap/math.Sqrt2) / 2
		}
	}
	return share / float64(len(beliefs)*(len(beliefs)-1)/2), true
}

// belief is what is known of one player's strength, in units of beta.
type belief struct {
	solo           skill.Team
	mean, variance float64
}

// against returns how many deviations lie between two players, and that deviation.
func (b *belief) against(rival *belief) (gap, deviation float64) {
	deviation = math.Sqrt(b.variance + rival.variance)
	return math.Abs(b.mean-rival.mean) / deviation, deviation
}

// beliefs also reports whether any of the variances is the model's own.
func (f *Field) beliefs() (beliefs []belief, known bool) {
	beliefs = make([]belief, len(f.Careers))
	for i, career := range f.Careers {
		solo := skill.Team{Players: []skill.Player{{Career: career, Weight: 1}}}
		strength := f.Model.Strength(f.Learnt, solo.Players, f.At)
		beliefs[i] = belief{solo, strength.Mean, cmp.Or(strength.Variance, varianceAfter(career.Games))}
		known = known || strength.Variance > 0
	}
	return beliefs, known
}

// varianceAfter stands in where a model keeps no uncertainty: what so many even games
// leave of a deviation of 2 beta.
func varianceAfter(games int) float64 { return 1 / (1.0/4 + float64(games)/math.Pi) }
