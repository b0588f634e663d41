package engagement

import (
	"math"
	"time"
)

const day = 24 * time.Hour

// decays has the share of an interest that is left, given a factor times the days since.
var decays = map[string]func(float64) float64{
	"short": func(x float64) float64 { return 2 / (1 + math.Exp(x)) },
	"long":  func(x float64) float64 { return math.Exp(-x) },
}

// interest expects a player to engage with the topics that they keep coming to.
// Coming is what counts, so every event is a win.
type interest struct {
	contest
	decay       func(float64) float64
	decayFactor float64
}

func (i *interest) Predict(l *Learner, content Content) Prediction {
	return i.chanceToWin(l.Interests, content)
}

func (i *interest) Fit(l *Learner, event Event) {
	i.learn(l, event)
	l.count(event)
}

func (i *interest) learn(l *Learner, event Event) {
	if i.decayFactor > 0 {
		i.fade(l, event)
	}
	i.play(&l.Interests, event, win, i.drawChance(l))
}

func (i *interest) fade(l *Learner, event Event) {
	for _, depth := range event.Content {
		belief, met := l.Interests[depth.Topic]
		if days := event.At.Sub(belief.Updated) / day; met && days > 0 {
			belief.Mean *= i.decay(i.decayFactor * float64(days))
			l.Interests[depth.Topic] = belief
		}
	}
}
