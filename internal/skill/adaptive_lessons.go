package skill

import (
	"math"
	"slices"
)

// constant is something about a game that the adaptive model learns. The order is
// that of stored ladders.
type constant int

const (
	// These act through ratings, so each player carries a slope for them. The first three act through variance.
	newcomerSigma constant = iota
	matchDrift
	dailyDrift
	scoreWeight
	entryGap // how much better than the founders those are who join later
	growth   // what a newcomer gains from experience alone

	// These add to a team's strength on the day.
	homeEdge
	partyBonus // for each member of a party beyond the first
	headWorth
	rust // lost to a long absence
	form // gained from a run of surprises

	// These shape the odds.
	sharpness
	drawWidth

	constants
	carried = homeEdge // how many constants a player carries a slope for
)

// perConstant holds one number per constant.
type perConstant [constants]float64

// priors says how wrong each first guess may be, in units of beta or, for a constant that
// is learnt as a factor on its guess, of that factor's logarithm.
var priors = [constants]struct {
	doubt  float64 // one standard deviation
	limit  float64 // as far as any run of results can take it
	factor bool
}{
	// While a new ladder's ratings are still spreading out, ever wider newcomers look better. Hence the tight limit.
	newcomerSigma: {0.35, 1.2, true},
	matchDrift:    {0.5, 2, true},
	dailyDrift:    {0.5, 2, true},
	scoreWeight:   {0.25, 1, false},
	entryGap:      {0.4, 2.5, false},
	growth:        {0.4, 2.5, false},
	homeEdge:      {0.3, 5, false},
	partyBonus:    {0.2, 2, false},
	headWorth:     {1.5, 15, false},
	rust:          {0.2, 1.5, false},
	form:          {0.3, 2, false},
	sharpness:     {0.2, 1.2, true},
	drawWidth:     {1, 6, true},
}

const (
	// forgetting is the share of a constant's doubt that returns with each match, as games change.
	forgetting = 3e-6
	// The running means below go over about this many players or matches.
	window = 500
	// marginClip, in typical margins, is the most that one score can count for.
	marginClip = 3
	// leastMargin keeps the typical margin from decaying to nothing.
	leastMargin = 1e-150
)

// lessons is the adaptive model's [Learnt]. All zeros is a new ladder.
type lessons struct {
	shifts  perConstant // of each constant from its first guess
	settled perConstant // the share of each one's doubt that results have removed

	maturity float64 // how experienced the players in matches are, from 0 to 1

	scored        float64    // matches with a margin, up to window
	firstMargins  [5]float64 // their median starts typicalMargin, so no one of them can spoil it
	typicalMargin float64    // the root mean square
	typicalLead   float64    // the mean square of expected leads, in deviations
}

// lessonsSize is how many numbers a Learnt holds.
const lessonsSize = 2*int(constants) + 4 + len(lessons{}.firstMargins)

// read leaves the lessons as they are if nothing has been learnt.
func (l *lessons) read(learnt Learnt) {
	if len(learnt) < lessonsSize {
		return
	}
	rest := learnt[2*constants:]
	l.shifts = perConstant(learnt)
	l.settled = perConstant(learnt[constants:])
	l.maturity, l.scored, l.typicalMargin, l.typicalLead = rest[0], rest[1], rest[2], rest[3]
	l.firstMargins = [5]float64(rest[4:])
}

func (l *lessons) appendTo(learnt Learnt) Learnt {
	learnt = append(append(learnt, l.shifts[:]...), l.settled[:]...)
	return append(append(learnt, l.maturity, l.scored, l.typicalMargin, l.typicalLead), l.firstMargins[:]...)
}

// clue is what a result says of one number: the slope of its log likelihood, and the information in it.
type clue struct{ slope, information float64 }

// learn takes one Bayesian step for each constant.
func (o *outlook) learn(clues *[constants]clue) {
	if o.learning == 0 {
		return
	}
	for c, clue := range clues {
		doubt, limit := priors[c].doubt*o.learning, priors[c].limit
		left := 1 - o.settled[c]*(1-forgetting)
		left /= 1 + left*doubt*doubt*clue.information
		// The bound on a step is for results that the model thought all but impossible.
		step := within(left*doubt*clue.slope, 1) * doubt
		o.shifts[c], o.settled[c] = within(o.shifts[c]+step, limit), 1-left
	}
	guess := o.guesses[scoreWeight]
	o.shifts[scoreWeight] = min(max(o.shifts[scoreWeight], -guess), 1-guess)
}

// margin returns how decisively one score beats another, or 0 if it does not. Dividing by the
// root of their sum gives counts of goals and counts of points a like spread.
func margin(score, rival float64) float64 {
	if score <= rival {
		return 0
	}
	// Halved, so that the largest scores do not overflow.
	return (score/2 - rival/2) / math.Sqrt(math.Abs(score/2)+math.Abs(rival/2)+leastMargin)
}

// knowsMargins reports whether enough scores have been seen to judge one.
func (l *lessons) knowsMargins() bool { return l.typicalMargin > 0 }

// relative returns a margin in typical margins, or as it is while those are unknown.
func (l *lessons) relative(margin float64) float64 {
	if !l.knowsMargins() {
		return margin
	}
	return min(margin/l.typicalMargin, marginClip)
}

// noteMargins takes in a match's root mean square relative margin and mean square lead.
func (l *lessons) noteMargins(margin, lead float64) {
	if !l.knowsMargins() && margin == 0 {
		return
	}
	seen := int(l.scored)
	l.scored = min(l.scored+1, window)
	l.typicalLead += (lead - l.typicalLead) / l.scored
	if seen >= len(l.firstMargins) {
		l.typicalMargin = max(l.typicalMargin*math.Sqrt(1+(margin*margin-1)/l.scored), leastMargin)
		return
	}
	l.firstMargins[seen] = margin
	if seen == len(l.firstMargins)-1 {
		slices.Sort(l.firstMargins[:])
		l.typicalMargin = l.firstMargins[len(l.firstMargins)/2]
	}
}
