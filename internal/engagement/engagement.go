// Package engagement predicts whether a player will engage with a piece of content. It has
// the Knowledge, Novelty, Interest and INK classifiers of TrueLearn (Bulathwela and others,
// AAAI 2020), which treat each event as a game between the player's topics and the content's.
// It is pure.
package engagement

import "time"

// Classifier is a model with its parameters. It holds nothing of any player, and is safe for concurrent use.
type Classifier interface {
	// Predict changes nothing.
	Predict(l *Learner, content Content) Prediction
	// Fit learns from an event.
	Fit(l *Learner, event Event)
}

// Gaussian is an uncertain number.
type Gaussian struct{ Mean, Variance float64 }

// Depth is how deeply a piece of content goes into a topic.
type Depth struct {
	Topic string
	Gaussian
}

// Content has one or more distinct topics.
type Content []Depth

// Event is a player's meeting with a piece of content.
type Event struct {
	Content Content
	At      time.Time
	Engaged bool
}

// Prediction is the chance of engagement.
type Prediction struct {
	Probability float64
	Engaged     bool   // the probability is above the threshold
	Parts       *Parts // for INK
}

// Parts is what the parts of INK predict by themselves.
type Parts struct{ Novelty, Interest Prediction }

func verdict(probability, threshold float64) Prediction {
	return Prediction{Probability: probability, Engaged: probability > threshold}
}

// Belief is what is known of a player in one topic.
type Belief struct {
	Gaussian
	Updated time.Time
}

// Beliefs holds those of the topics that a player has met.
type Beliefs map[string]Belief

func (b *Beliefs) set(topic string, belief Belief) {
	if *b == nil {
		*b = make(Beliefs)
	}
	(*b)[topic] = belief
}

// Learner is all that one classifier has learnt of a player. The zero value is a new player.
type Learner struct {
	Skills, Interests   Beliefs
	Weights             *Weights // nil until INK has fitted an event
	Events, Engagements int64
}

// TopicsWith returns how many topics the learner would have after learning from content.
func (l *Learner) TopicsWith(content Content) int {
	met := l.Skills
	if len(l.Interests) > len(met) { // under INK, interests has every topic of skills
		met = l.Interests
	}
	count := len(met)
	for _, depth := range content {
		if _, ok := met[depth.Topic]; !ok {
			count++
		}
	}
	return count
}

func (l *Learner) count(event Event) {
	l.Events++
	if event.Engaged {
		l.Engagements++
	}
}
