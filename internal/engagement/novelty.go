package engagement

import "math"

// novelty expects a player to engage with content that is neither too easy nor too hard.
type novelty struct {
	contest
	positiveOnly bool
}

// Predict gives TrueSkill's match quality.
func (n *novelty) Predict(l *Learner, content Content) Prediction {
	lead, noise := n.lead(l.Skills, content), n.noise(content)
	variance := lead.Variance + noise
	return verdict(math.Sqrt(noise/variance)*math.Exp(-lead.Mean*lead.Mean/(2*variance)), n.threshold)
}

func (n *novelty) Fit(l *Learner, event Event) {
	n.learn(l, event)
	l.count(event)
}

func (n *novelty) learn(l *Learner, event Event) {
	if event.Engaged {
		n.play(&l.Skills, event, draw, n.drawChance(l))
		return
	}
	if n.positiveOnly {
		return
	}
	if lead := n.lead(l.Skills, event.Content).Mean; lead != 0 {
		n.play(&l.Skills, event, winIf(lead > 0), n.drawChance(l))
		return
	}
	// Nothing says whether it was too easy or too hard.
	for _, depth := range event.Content {
		l.Skills.set(depth.Topic, Belief{n.belief(l.Skills, depth.Topic), event.At})
	}
}
