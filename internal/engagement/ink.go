package engagement

import (
	"math"

	"github.com/skillserver/skillserver/internal/skill"
)

// leastInput keeps a weight learning when its part gives no chance at all.
const leastInput = 1e-4

// inkMargin is that of a game between the weights and the threshold, which is all but never drawn.
var inkMargin = 2 * skill.DrawMargin(1e-9)

// Weights are INK's: of novelty, of interest, and its bias.
type Weights [3]Gaussian

// inputs are what the weights multiply.
type inputs [len(Weights{})]float64

// sum returns the weighted sum of x, if every weight's variance is greater by extra.
func (w *Weights) sum(x inputs, extra float64) (sum Gaussian) {
	for i, weight := range w {
		sum.Mean += x[i] * weight.Mean
		sum.Variance += x[i] * x[i] * (weight.Variance + extra)
	}
	return sum
}

// ink weighs novelty against interest, and learns the weights for each player.
type ink struct {
	novelty        *novelty
	interest       *interest
	prior          Weights
	threshold, tau float64
	greedy         bool
}

func (k *ink) Predict(l *Learner, content Content) Prediction {
	byNovelty, byInterest := k.novelty.Predict(l, content), k.interest.Predict(l, content)
	prediction := k.weigh(l, inputs{byNovelty.Probability, byInterest.Probability, 1})
	prediction.Parts = &Parts{byNovelty, byInterest}
	return prediction
}

func (k *ink) weigh(l *Learner, x inputs) Prediction {
	weights := l.Weights
	if weights == nil {
		weights = &k.prior
	}
	sum := weights.sum(x, 0)
	return verdict(skill.NormalCDF((sum.Mean-k.threshold)/math.Sqrt(sum.Variance)), k.threshold)
}

// Fit judges the weights by parts that have already learnt from the event, as TrueLearn does.
func (k *ink) Fit(l *Learner, event Event) {
	k.novelty.learn(l, event)
	k.interest.learn(l, event)
	l.count(event)
	if l.Weights == nil {
		l.Weights = new(k.prior)
	}
	x := inputs{k.novelty.Predict(l, event.Content).Probability, k.interest.Predict(l, event.Content).Probability, 1}
	if !k.greedy || k.weigh(l, x).Engaged != event.Engaged {
		k.reweigh(l.Weights, x, winIf(event.Engaged))
	}
}

// reweigh plays the weighted sum against the threshold. Each performs with a variance of 1.
func (k *ink) reweigh(weights *Weights, x inputs, result outcome) {
	for i := range x {
		x[i] = max(x[i], leastInput)
	}
	drift := k.tau * k.tau
	sum := weights.sum(x, drift+1)
	variance := sum.Variance + drift + 1
	deviation := math.Sqrt(variance)
	v, w := result.evidence((sum.Mean-k.threshold)/deviation, inkMargin/deviation)
	for i := range weights {
		weight := &weights[i]
		weight.Variance += drift
		weight.Mean += x[i] * weight.Variance * v / deviation
		weight.Variance *= 1 - x[i]*x[i]*weight.Variance*w/variance
	}
}
