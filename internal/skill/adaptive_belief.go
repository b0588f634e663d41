package skill

import (
	"math"
	"time"
)

const (
	// apprenticeship is the number of games over which growth comes in, all but 1/e of it.
	apprenticeship = 12
	// rustDays of absence bring half of all rust, and halve a streak.
	rustDays = 60
	// streakMemory is the share of a streak that outlasts one more game.
	streakMemory = 0.85
	// longestIdle bounds the drift that one wrong date can cause.
	longestIdle = 3650
	// steepest bounds a slope; ordinary ones are below 3.
	steepest = 10
)

// belief is the adaptive model's view of one player as a match starts.
type belief struct {
	mean, variance float64
	streak         float64 // a running mean of recent surprises
	green          float64 // the share of growth still to come
	rustiness      float64 // from 0 to 1

	slopes            [carried]float64     // of mean
	logVarianceSlopes [scoreWeight]float64 // for the constants that act through variance
}

// The places in Rating.Memory, after the two kinds of slope.
const (
	streakSlot = int(carried+scoreWeight) + iota
	greenSlot
	// The anchor is what to add to Mu to get the mean, had every constant stayed at its first
	// guess. Through the slopes, a lesson then reaches every player without a pass over them.
	anchorSlot
)

func (o *outlook) believe(player *Player, at time.Time) belief {
	memory, idle := &player.Memory, min(player.IdleDays(at), longestIdle)
	fresh := rustDays / (rustDays + idle)
	b := belief{
		mean:      (player.Mu-o.centre)/o.beta + float64(memory[anchorSlot]),
		streak:    float64(memory[streakSlot]) * fresh,
		green:     float64(memory[greenSlot]),
		rustiness: 1 - fresh,
	}
	for c := range carried {
		b.slopes[c] = float64(memory[c])
		b.mean += b.slopes[c] * o.shifts[c]
	}

	sigma := max(player.Sigma, leastSigma) / o.beta
	added := [...]float64{
		matchDrift: o.values[matchDrift] * o.values[matchDrift],
		dailyDrift: o.values[dailyDrift] * o.values[dailyDrift] * idle,
	}
	b.variance = sigma*sigma + added[matchDrift] + added[dailyDrift]
	for c := range scoreWeight {
		b.logVarianceSlopes[c] = (float64(memory[carried+c])*sigma*sigma + 2*added[c]) / b.variance
	}
	return b
}

// publish returns the rating that shows mu and remembers b, whose mean may differ from it.
func (o *outlook) publish(b *belief, mu float64) Rating {
	rating := Rating{Mu: mu, Sigma: max(o.beta*math.Sqrt(b.variance), leastSigma)}
	anchor := b.mean - (mu-o.centre)/o.beta
	for c := range carried {
		rating.Memory[c] = float32(min(max(b.slopes[c], -steepest), steepest))
		anchor -= float64(rating.Memory[c]) * o.shifts[c]
	}
	for c := range scoreWeight {
		rating.Memory[carried+c] = float32(b.logVarianceSlopes[c])
	}
	rating.Memory[streakSlot], rating.Memory[greenSlot], rating.Memory[anchorSlot] = float32(b.streak), float32(b.green), float32(anchor)
	return rating
}

// absorb applies a team's verdict to one of its players, and to their slopes.
func (o *outlook) absorb(b *belief, weight, teamVariance float64, teamSlopes *perConstant, verdict *verdict) {
	gain := weight * b.variance
	shift, shrink, scoreShift := verdict.on(teamVariance)
	learnt := weight * gain * shrink // the share of the variance that goes

	for c := range carried {
		b.slopes[c] -= gain * shrink * teamSlopes[c]
	}
	for c := range scoreWeight {
		b.slopes[c] += b.logVarianceSlopes[c] * gain * shift * (1 - teamVariance*shrink)
		b.logVarianceSlopes[c] *= 1 - learnt
	}
	b.slopes[scoreWeight] += gain * scoreShift

	grown := b.green * weight / apprenticeship
	b.slopes[growth] += grown
	b.green -= grown
	b.mean += gain*shift + grown*o.values[growth]
	b.variance *= max(1-learnt, leastKappa)
	b.streak += (min(max(weight*shift, -steepest), steepest) - b.streak) * (1 - streakMemory)
}
