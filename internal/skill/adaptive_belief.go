package skill

import "math"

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

// glance is as much of a belief as a prediction needs.
type glance struct {
	mean, variance float64
	streak         float64 // a running mean of recent surprises
	rustiness      float64 // from 0 to 1
}

// belief is the adaptive model's view of one player as a match starts.
type belief struct {
	glance
	green float64 // the share of growth still to come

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

// glanceAt sizes up a player who has been idle for that many days.
func (o *outlook) glanceAt(player *Player, idle float64) glance {
	mean := (player.Mu-o.centre)*o.perPoint + float64(player.Memory[anchorSlot])
	for c := range carried {
		mean += float64(player.Memory[c]) * o.shifts[c]
	}
	kept, byMatch, byDay := o.doubts(player, idle)
	fresh := rustDays / (rustDays + idle)
	return glance{mean, kept + byMatch + byDay, float64(player.Memory[streakSlot]) * fresh, 1 - fresh}
}

// doubts returns the parts of a player's variance: what their last match left, and the two drifts.
func (o *outlook) doubts(player *Player, idle float64) (kept, byMatch, byDay float64) {
	sigma := atLeast(player.Sigma, leastSigma) * o.perPoint
	return sigma * sigma, o.values[matchDrift] * o.values[matchDrift], o.values[dailyDrift] * o.values[dailyDrift] * idle
}

// believe makes a whole belief of a glance at a player.
func (o *outlook) believe(player *Player, idle float64, g glance, b *belief) {
	memory := &player.Memory
	b.glance, b.green = g, float64(memory[greenSlot])
	for c := range carried {
		b.slopes[c] = float64(memory[c])
	}
	kept, byMatch, byDay := o.doubts(player, idle)
	added, precision := [...]float64{matchDrift: byMatch, dailyDrift: byDay}, 1/g.variance
	for c := range scoreWeight {
		b.logVarianceSlopes[c] = (float64(memory[carried+c])*kept + 2*added[c]) * precision
	}
}

// publish makes a blank rating show mu and remember b, whose mean may differ from it.
func (o *outlook) publish(b *belief, mu float64, rating *Rating) {
	rating.Mu, rating.Sigma = mu, atLeast(o.beta*math.Sqrt(b.variance), leastSigma)
	anchor := b.mean - (mu-o.centre)*o.perPoint
	for c := range carried {
		slope := float32(within(b.slopes[c], steepest))
		rating.Memory[c] = slope
		anchor -= float64(slope) * o.shifts[c]
	}
	for c := range scoreWeight {
		rating.Memory[carried+c] = float32(b.logVarianceSlopes[c])
	}
	rating.Memory[streakSlot], rating.Memory[greenSlot], rating.Memory[anchorSlot] = float32(b.streak), float32(b.green), float32(anchor)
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

	grown := b.green * weight * (1.0 / apprenticeship)
	b.slopes[growth] += grown
	b.green -= grown
	b.mean += gain*shift + grown*o.values[growth]
	b.variance *= atLeast(1-learnt, leastKappa)
	b.streak += (within(weight*shift, steepest) - b.streak) * (1 - streakMemory)
}
