package skill

import (
	"math"
	"time"
)

var trueSkillSpec = Spec{
	Name:    "trueskill",
	Summary: "Microsoft's TrueSkill, solved to convergence: any teams, ties and partial play.",
	Version: 1,
	Params: summedParams(
		Param{Name: "draw_probability", Default: 0.1, Max: 0.999, Tunable: true, Help: "How often two sides of equal, known skill tie."},
	),
	build: func(s settings) Model {
		return &trueSkill{summed: newSummed(s), drawWidth: centralWidth(s["draw_probability"])}
	},
}

const (
	// Messages have converged once a sweep moves none by more than this, in its side's deviations.
	converged = 1e-9
	maxSweeps = 100 // ordinary matches need fewer than ten
)

// trueSkill is the model of Herbrich, Minka and Graepel (2006). Its factor graph
// comes down to a chain: the teams in finishing order, each linked to the next.
type trueSkill struct {
	summed
	drawWidth float64 // the draw margin, in deviations of the noise between two teams
}

// message is what one link of the chain says of a side's performance. It is
// measured from the side's prior mean, so that high ratings cost no digits.
type message struct {
	precision float64
	pull      float64 // precision × mean
}

func (m *trueSkill) Rate(_ Learnt, match Match, update *Update) error {
	if err := anyShape.check(match.Teams); err != nil {
		return err
	}
	chain := m.lineUp(match.Teams, update)
	m.converge(chain)
	for _, side := range chain {
		precision := side.above.precision + side.below.precision
		damping := 1 / (1 + precision*m.prior(side))
		side.shift, side.shrink = (side.above.pull+side.below.pull)*damping, precision*damping
	}
	m.shareOut(&match, update)
	return nil
}

// converge passes messages down the chain and back up until they stop changing.
func (m *trueSkill) converge(chain []*side) {
	m.link(chain[0], chain[1])
	last := len(chain) - 2
	for range maxSweeps {
		var moved float64
		for k := 1; k <= last; k++ {
			moved = max(moved, m.link(chain[k], chain[k+1]))
		}
		for k := last - 1; k >= 0; k-- {
			moved = max(moved, m.link(chain[k], chain[k+1]))
		}
		if moved < converged {
			return
		}
	}
}

// link renews the messages between two neighbours, and returns how far they moved.
func (m *trueSkill) link(ahead, behind *side) float64 {
	offsetA, a := ahead.above.believe(m.prior(ahead))
	offsetB, b := behind.below.believe(m.prior(behind))
	scale, perPoint := math.Sqrt(a+b), inverseRoot(a+b)
	lead := ahead.mean - behind.mean + offsetA - offsetB
	margin := m.beta * m.drawMargin(ahead.heads, behind.heads)
	v, w := evidence(lead*perPoint, margin*perPoint, ahead.rank == behind.rank)

	// Neither divisor can be zero, even for a foregone (w = 0) or a decisive (w = 1) result.
	up, down := 1/(b+(1-w)*a), 1/(a+(1-w)*b)
	return max(
		ahead.below.renew(message{w * up, (w*offsetA + v*scale) * up}, a),
		behind.above.renew(message{w * down, (w*offsetB - v*scale) * down}, b),
	)
}

// prior returns the variance of a side's performance before the result is known.
func (m *trueSkill) prior(s *side) float64 { return s.variance + s.noise*m.beta*m.beta }

// drawMargin is in units of beta, and goes by head count whatever the weights.
func (m *trueSkill) drawMargin(heads, rivalHeads int) float64 {
	return m.drawWidth * math.Sqrt(float64(heads+rivalHeads))
}

// believe combines the message with a prior of that variance.
func (m message) believe(prior float64) (offset, variance float64) {
	variance = prior / (1 + prior*m.precision)
	return variance * m.pull, variance
}

// renew replaces the message, and returns the size of the change to a belief of that variance.
func (m *message) renew(next message, variance float64) float64 {
	moved := math.Abs(next.precision-m.precision)*variance + math.Abs(next.pull-m.pull)*math.Sqrt(variance)
	*m = next
	return moved
}

func (m *trueSkill) Predict(_ Learnt, match Match) Prediction {
	return predict(m, match, func(a, b *Team) float64 { return m.drawMargin(len(a.Players), len(b.Players)) })
}

func (m *trueSkill) WinChance(_ Learnt, a, b Team, at time.Time) float64 {
	return m.duel(m.performance(m.teamStrength(&a, at)), m.performance(m.teamStrength(&b, at)))
}

func (*trueSkill) performance(team Strength) performance {
	return performance{team.Mean, team.Variance + team.Noise}
}

func (*trueSkill) duel(a, b performance) float64 { return a.beats(b) }
