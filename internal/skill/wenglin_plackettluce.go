package skill

import "math"

var plackettLuceSpec = Spec{
	Name:    "plackett_luce",
	Summary: "Weng-Lin (OpenSkill's default): each place is a contest among the teams not yet placed.",
	Version: 1,
	Params:  wengLinParams(),
	build:   func(s settings) Model { return new(newWengLin(s, plackettLuce)) },
}

// plackettLuce judges a team by its chances in the contest for its own place and
// in those for every better place. It takes time linear in the teams.
func plackettLuce(order []*side, beta float64) {
	var variance float64
	for _, side := range order {
		variance += side.variance + beta*beta
	}
	scale := math.Sqrt(variance)

	// Logarithms, because exp overflows once a mean is 710 scales.
	logField := math.Inf(-1)
	for i := len(order) - 1; i >= 0; i-- {
		logField = logSum(logField, order[i].mean/scale)
		order[i].logField = logField
	}

	// A team with chance p in this contest had chances that sum to p·contests in
	// all of them so far, and whose squares sum to p²·squares.
	var contests, squares float64
	for len(order) > 0 {
		tied := 1
		for tied < len(order) && order[tied].rank == order[0].rank {
			tied++
		}
		left := math.Exp(order[0].logField - logField) // the share of the last field that is still in
		contests, squares, logField = 1+contests*left, 1+squares*left*left, order[0].logField
		for _, side := range order[:tied] {
			p := math.Exp(side.mean/scale - logField)
			side.shift = (1/float64(tied) - p*contests) / scale
			side.shrink = max(p*contests-p*p*squares, 0) / (variance * scale)
		}
		order = order[tied:]
	}
}

// logSum returns ln(exp(a) + exp(b)).
func logSum(a, b float64) float64 {
	return max(a, b) + math.Log1p(math.Exp(-math.Abs(a-b)))
}
