package engagement

import (
	"math"

	"github.com/skillserver/skillserver/internal/skill"
)

// A player's rate of engagement is kept within these, so that a draw is neither impossible nor certain.
const leastRate, mostRate = 1e-9, 1 - 1e-9

// outcome is how a contest went for the player.
type outcome int

const (
	loss outcome = iota - 1
	draw
	win
)

// evidence is [skill.Evidence] from the player's side.
func (o outcome) evidence(lead, margin float64) (v, w float64) {
	if o == loss {
		v, w = skill.Evidence(-lead, margin, false)
		return -v, w
	}
	return skill.Evidence(lead, margin, o == draw)
}

func winIf(won bool) outcome {
	if won {
		return win
	}
	return loss
}

// contest is a game of TrueSkill between a player's topics and those of a piece of
// content. Only the player's side is updated.
type contest struct {
	threshold  float64
	prior      Gaussian // of a topic that the player has not met
	beta, tau  float64
	drawFactor float64
	staticRate *float64 // nil to use the player's own rate of engagement
	unitDepths bool     // every depth counts as 1
}

func (c *contest) belief(beliefs Beliefs, topic string) Gaussian {
	if belief, met := beliefs[topic]; met {
		return belief.Gaussian
	}
	return c.prior
}

// lead returns how far the player's topics add up to more than the content's.
func (c *contest) lead(beliefs Beliefs, content Content) Gaussian {
	var player, depths, variance float64
	for _, depth := range content {
		belief := c.belief(beliefs, depth.Topic)
		if c.unitDepths {
			depth.Mean = 1
		}
		player += belief.Mean
		depths += depth.Mean
		variance += belief.Variance + depth.Variance
	}
	return Gaussian{player - depths, variance}
}

// chanceToWin adds beta once and unsquared, unlike TrueSkill, because TrueLearn does.
func (c *contest) chanceToWin(beliefs Beliefs, content Content) Prediction {
	lead := c.lead(beliefs, content)
	return verdict(skill.NormalCDF(lead.Mean/math.Sqrt(lead.Variance+c.beta)), c.threshold)
}

// noise returns the variance of both sides' performances.
func (c *contest) noise(content Content) float64 {
	return 2 * float64(len(content)) * c.beta * c.beta
}

func (c *contest) drawChance(l *Learner) float64 {
	if c.staticRate != nil {
		return c.drawFactor * *c.staticRate
	}
	rate := float64(l.Engagements) / float64(max(l.Events, 1))
	return c.drawFactor * min(max(rate, leastRate), mostRate)
}

// play updates the player's belief in each topic of an event.
func (c *contest) play(beliefs *Beliefs, event Event, result outcome, drawChance float64) {
	lead, noise, drift := c.lead(*beliefs, event.Content), c.noise(event.Content), c.tau*c.tau
	variance := lead.Variance + 2*float64(len(event.Content))*drift + noise
	deviation := math.Sqrt(variance)
	v, w := result.evidence(lead.Mean/deviation, skill.DrawMargin(drawChance)*math.Sqrt(noise)/deviation)
	for _, depth := range event.Content {
		belief := c.belief(*beliefs, depth.Topic)
		belief.Variance += drift
		belief.Mean += belief.Variance * v / deviation
		belief.Variance *= 1 - belief.Variance*w/variance
		beliefs.set(depth.Topic, Belief{belief, event.At})
	}
}
