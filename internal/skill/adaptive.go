package skill

import (
	"math"
	"time"
)

var adaptiveSpec = Spec{
	Name:    "adaptive",
	Summary: "Learns the game's constants as results arrive, so it needs no tuning. Uses home, scores, idle time, parties and quitters.",
	Version: 1,
	Params: []Param{
		{Name: "initial_mu", Default: 1500, Min: -largest, Max: largest, Help: "The first players' rating. Where later newcomers start is learnt."},
		{Name: "initial_sigma", Default: 140, Min: 1e-6, Max: largest, Tunable: true, Help: "A first guess at the uncertainty of a newcomer's rating."},
		{Name: "home_advantage", Min: -largest, Max: largest, Tunable: true, Help: "A first guess at the points that a home team is worth."},
		{Name: "beta", Default: 200, Min: 1e-3, Max: largest, Help: "The deviation of a performance from skill, which sets the scale."},
		{Name: "tau", Default: 6, Max: largest, Tunable: true, Help: "A first guess at how far skill drifts in a match."},
		{Name: "daily_tau", Default: 2, Max: largest, Tunable: true, Help: "A first guess at how far skill drifts in a day."},
		{Name: "score_weight", Default: 0.5, Max: 1, Tunable: true, Help: "A first guess at how much the score counts, against the bare win or loss."},
		{Name: "extra_player", Default: 400, Min: -largest, Max: largest, Tunable: true, Help: "A first guess at the points that one more player is worth to a team."},
		{Name: "quit_cost", Default: 300, Max: largest, Help: "The points that a team is excused for each player who quits."},
		{Name: "learning", Default: 1, Max: 4, Tunable: true, Help: "How far the first guesses are doubted; 0 stops learning about the game."},
	},
	build: func(s settings) Model {
		beta := s["beta"]
		m := &adaptive{centre: s["initial_mu"], beta: beta, perPoint: 1 / beta, quitCost: s["quit_cost"] / beta, learning: s["learning"]}
		m.guesses[newcomerSigma] = s["initial_sigma"] / beta
		m.guesses[matchDrift] = s["tau"] / beta
		m.guesses[dailyDrift] = s["daily_tau"] / beta
		m.guesses[scoreWeight] = s["score_weight"]
		m.guesses[homeEdge] = s["home_advantage"] / beta
		m.guesses[headWorth] = s["extra_player"] / beta
		m.guesses[sharpness] = 1
		m.guesses[drawWidth] = centralWidth(firstDrawChance)
		return m
	},
}

// firstDrawChance is what a new ladder expects between equals.
const firstDrawChance = 0.05

// adaptive is a Gaussian skill filter whose constants are themselves estimated.
//
// Beside their rating, each player carries its slope with respect to the constants: how
// different it would be had they been a little different all along. A result then shows
// which way each constant should move to have predicted it better, and the constant takes
// one Bayesian step that way. This is the recursive prediction error method, with
// each player's slopes kept apart from the others'.
//
// Inside the model, skill is measured from centre in units of beta.
type adaptive struct {
	centre, beta float64
	perPoint     float64 // 1/beta
	quitCost     float64
	learning     float64
	guesses      perConstant
}

// outlook is the model together with what it has learnt of one ladder.
type outlook struct {
	*adaptive
	lessons
	values perConstant // the constants as they now stand
}

// adopt fills in a blank outlook, which is too large to be returned cheaply.
func (o *outlook) adopt(m *adaptive, learnt Learnt) {
	o.adaptive = m
	o.read(learnt)
	for c := range constants {
		if priors[c].factor {
			o.values[c] = m.guesses[c] * exp(o.shifts[c])
		} else {
			o.values[c] = m.guesses[c] + o.shifts[c]
		}
	}
	o.values[scoreWeight] = min(max(o.values[scoreWeight], 0), 1)
}

func (m *adaptive) Newcomer(learnt Learnt) (rating Rating) {
	var o outlook
	o.adopt(m, learnt)
	b := belief{
		glance: glance{mean: o.values[entryGap]*o.maturity - o.values[growth], variance: o.values[newcomerSigma] * o.values[newcomerSigma]},
		green:  1,
	}
	b.slopes[entryGap], b.slopes[growth], b.logVarianceSlopes[newcomerSigma] = o.maturity, -1, 2
	o.publish(&b, m.centre+m.beta*b.mean, &rating)
	return rating
}

func (*adaptive) Ordinal(rating Rating) float64 { return rating.Mu - 2*rating.Sigma }

func (*adaptive) Check(match Match) error { return anyShape.Check(match) }

func (*adaptive) Pooling() Pooling { return Summed }

func (m *adaptive) Strength(learnt Learnt, party []Player, at time.Time) Strength {
	var o outlook
	o.adopt(m, learnt)
	return o.teamStrength(&Team{Players: party}, at)
}

func (m *adaptive) Predict(learnt Learnt, match Match) Prediction {
	var o outlook
	o.adopt(m, learnt)
	return predict(&o, match, func(a, b *Team) float64 { return o.drawMargin(len(a.Players), len(b.Players)) })
}

func (m *adaptive) WinChance(learnt Learnt, a, b Team, at time.Time) float64 {
	var o outlook
	o.adopt(m, learnt)
	return o.duel(o.performance(o.teamStrength(&a, at)), o.performance(o.teamStrength(&b, at)))
}

func (m *adaptive) Describe(learnt Learnt) map[string]float64 {
	var o outlook
	o.adopt(m, learnt)
	points := func(c constant) float64 { return o.values[c] * m.beta }
	return map[string]float64{
		"initial_mu":       m.Newcomer(learnt).Mu,
		"initial_sigma":    points(newcomerSigma),
		"growth":           points(growth),
		"tau":              points(matchDrift),
		"daily_tau":        points(dailyDrift),
		"home_advantage":   points(homeEdge),
		"party_bonus":      points(partyBonus),
		"extra_player":     points(headWorth),
		"rust":             points(rust),
		"form":             points(form),
		"score_weight":     o.values[scoreWeight],
		"sharpness":        o.values[sharpness],
		"draw_probability": math.Erf(o.values[drawWidth] * o.values[sharpness] / math.Sqrt2),
	}
}

// muster returns a team's strength, and adds to slopes those of its mean for the constants
// of the day. If there is room in beliefs, it also notes what is believed of each player.
func (o *outlook) muster(team *Team, at time.Time, slopes *perConstant, beliefs []belief) (strength Strength) {
	for i := range team.Players {
		player := &team.Players[i]
		weight, idle := player.weight(), atMost(player.IdleDays(at), longestIdle)
		g := o.glanceAt(player, idle)
		if i < len(beliefs) {
			o.believe(player, idle, g, &beliefs[i])
		}
		strength = strength.Plus(strengthOf(g.mean, g.variance, weight))
		slopes[rust] -= weight * g.rustiness
		slopes[form] += weight * g.streak
		if joinsParty(team.Players, i) {
			slopes[partyBonus] += weight
		}
	}
	slopes[homeEdge], slopes[headWorth] = team.atHome(1), strength.Weight
	strength.Mean += team.Advantage * o.perPoint
	for c := carried; c < sharpness; c++ {
		strength.Mean += slopes[c] * o.values[c]
	}
	return strength
}

// joinsParty reports whether a player queued with someone listed before them.
func joinsParty(players []Player, i int) bool {
	if players[i].Party == "" {
		return false
	}
	for j := range i {
		if players[j].Party == players[i].Party {
			return true
		}
	}
	return false
}

func (o *outlook) teamStrength(team *Team, at time.Time) Strength {
	return o.muster(team, at, new(perConstant), nil)
}

func (o *outlook) performance(team Strength) performance {
	return performance{team.Mean, (team.Variance + team.Noise) / (o.values[sharpness] * o.values[sharpness])}
}

func (*outlook) duel(a, b performance) float64 { return a.beats(b) }

func (o *outlook) drawMargin(heads, rivalHeads int) float64 {
	return o.values[drawWidth] * math.Sqrt(float64(heads+rivalHeads))
}
