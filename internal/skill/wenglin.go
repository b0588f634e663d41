package skill

import (
	"math"
	"time"
)

// wengLin is the five models of Weng and Lin (JMLR 12, 2011), better known as
// OpenSkill. They differ only in how they judge a finishing order.
type wengLin struct {
	summed
	judge judge
}

// A judge sets the shift and shrink of each side, given in finishing order.
type judge func(order []*side, beta float64)

func wengLinParams(own ...Param) []Param {
	kappa := Param{Name: "kappa", Default: 1e-4, Max: 1, Help: "The least share of a player's variance that one match leaves."}
	return append(summedParams(kappa), own...)
}

func newWengLin(s settings, judge judge) wengLin {
	m := wengLin{summed: newSummed(s), judge: judge}
	m.kappa = max(s["kappa"], leastKappa)
	return m
}

func (m *wengLin) Rate(_ Learnt, match Match, update *Update) error {
	if err := anyShape.check(match.Teams); err != nil {
		return err
	}
	order := m.lineUp(match.Teams, update)
	m.judge(order, m.beta)
	for _, side := range order {
		side.shrink = damped(side.shrink, side.variance)
	}
	m.shareOut(&match, update)
	return nil
}

// damped completes a judge's shrink, whose third 1/scale makes with this the paper's damping γ.
func damped(shrink, variance float64) float64 { return shrink * math.Sqrt(variance) }

// Predict takes its draw margin from openskill.py: the paper gives none.
func (m *wengLin) Predict(_ Learnt, match Match) Prediction {
	var heads float64
	for i := range match.Teams {
		heads += float64(len(match.Teams[i].Players))
	}
	margin := math.Sqrt(heads) * centralWidth(1/heads)
	return predict(m, match, func(_, _ *Team) float64 { return margin })
}

func (m *wengLin) WinChance(_ Learnt, a, b Team, at time.Time) float64 {
	return m.duel(m.performance(m.teamStrength(&a, at)), m.performance(m.teamStrength(&b, at)))
}

// performance gives a team the noise of one player, whatever its size.
func (*wengLin) performance(team Strength) performance {
	return performance{team.Mean, team.Variance + 1}
}

func (*wengLin) duel(a, b performance) float64 { return a.beats(b) }
