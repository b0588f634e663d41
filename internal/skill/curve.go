package skill

import (
	"math"
	"time"
)

// eloSlope is the log odds in one point of a 400-point scale: Glickman's q.
const eloSlope = math.Ln10 / 400

var drawParam = Param{Name: "draw_probability", Default: 0.1, Max: 0.999, Help: "How often two sides of equal, known skill tie; for predictions only."}

// curve is all of a model but its update, for those that define a side's
// expected score by a formula in rating points.
type curve struct {
	remit
	newcomer      Rating
	homeAdvantage float64
	drawMargin    float64 // in units of beta
	beta          float64 // the performance noise that the formula implies, in points
	pooling       Pooling
	// expect returns a side's expected score from its lead and the variance of that lead.
	expect func(lead, variance float64) float64
	// variance returns the doubt about a player's rating; nil in a model that has none.
	variance func(*Player) float64
}

func newCurve(s settings, r remit, pooling Pooling, beta float64, expect func(lead, variance float64) float64) curve {
	return curve{
		remit:         r,
		newcomer:      Rating{Mu: s["initial_mu"], Sigma: s["initial_sigma"]},
		homeAdvantage: s["home_advantage"],
		drawMargin:    math.Sqrt2 * centralWidth(s["draw_probability"]),
		beta:          beta,
		pooling:       pooling,
		expect:        expect,
	}
}

// logisticCurve returns the curve of a model without uncertainty, on which
// the log odds rise by slope for each point of a lead up to longest.
func logisticCurve(s settings, r remit, slope, longest float64) curve {
	return newCurve(s, r, Averaged, logisticBeta/slope, func(lead, _ float64) float64 {
		win, _ := logistic(slope * min(max(lead, -longest), longest))
		return win
	})
}

// logisticBeta is the noise of each of two sides whose difference has the standard logistic's variance.
var logisticBeta = math.Pi / math.Sqrt(6)

// pointParams returns the parameters of a model without uncertainty.
func pointParams(mu float64, own ...Param) []Param {
	common := commonParams(mu, 0)
	return append([]Param{common[0], common[2], drawParam}, own...)
}

func (c *curve) Newcomer(Learnt) Rating { return c.newcomer }

func (c *curve) Ordinal(rating Rating) float64 { return c.merit(rating.Mu) - 2*rating.Sigma }

func (c *curve) Pooling() Pooling { return c.pooling }

// merit returns a rating on a scale where higher is stronger.
func (c *curve) merit(mu float64) float64 {
	if c.newcomer.LowerIsStronger {
		return -mu
	}
	return mu
}

// sum returns the strength of some players in points.
func (c *curve) sum(players []Player) (sum Strength) {
	for i := range players {
		var variance float64
		if c.variance != nil {
			variance = c.variance(&players[i])
		}
		sum = sum.Plus(strengthOf(c.merit(players[i].Mu), variance, players[i].weight()))
	}
	return sum
}

// edged is sum for a team, with its advantages counted.
func (c *curve) edged(team *Team) Strength {
	sum, edge := c.sum(team.Players), team.edge(c.homeAdvantage)
	if c.pooling == Averaged {
		edge *= sum.Weight
	}
	sum.Mean += edge
	return sum
}

// level returns the points that a team plays at.
func (c *curve) level(team *Team) float64 {
	mean, _, _ := c.pooling.Performance(c.edged(team))
	return mean
}

// lead returns how many points stronger one side of a duel is than the other.
func (c *curve) lead(match *Match, side int) float64 {
	return c.level(&match.Teams[side]) - c.level(&match.Teams[1-side])
}

func (c *curve) Strength(_ Learnt, party []Player, _ time.Time) Strength {
	return c.sum(party).inUnitsOf(c.beta)
}

func (c *curve) Predict(_ Learnt, match Match) Prediction {
	return predict(c, match, func(_, _ *Team) float64 { return c.drawMargin })
}

func (c *curve) WinChance(_ Learnt, a, b Team, at time.Time) float64 {
	return c.duel(c.performance(c.teamStrength(&a, at)), c.performance(c.teamStrength(&b, at)))
}

func (c *curve) teamStrength(team *Team, _ time.Time) Strength {
	return c.edged(team).inUnitsOf(c.beta)
}

// performance gives a team the noise of one player, whatever its size.
func (c *curve) performance(team Strength) performance {
	mean, _, _ := c.pooling.Performance(team)
	return performance{mean, 1 + team.Variance}
}

func (c *curve) duel(a, b performance) float64 {
	return c.expect((a.mean-b.mean)*c.beta, (a.variance+b.variance-2)*c.beta*c.beta)
}
