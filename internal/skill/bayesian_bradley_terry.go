package skill

import (
	"math"
	"slices"
)

var bayesianBradleyTerrySpec = Spec{
	Name:    "bayesian_bradley_terry",
	Summary: "Weng-Lin's logistic rule as the R package sport has it; sigma falls more slowly.",
	Version: 1,
	Params: slices.Concat(commonParams(25, 25.0/3), []Param{
		drawParam,
		{Name: "beta", Default: 4, Max: largest, Tunable: true, Help: "The deviation that luck gives the difference of two sides."},
	}, controlParams(0.5, "sigma")),
	build: func(s settings) Model {
		beta := max(s["beta"], 1e-6) // strengths are in units of it
		m := &bayesianBradleyTerry{controls: newControls(s), luck: beta * beta}
		m.curve = newCurve(s, anyShape|withOutcomes|withNoise, Summed, logisticBeta*beta, func(lead, variance float64) float64 {
			win, _ := logistic(lead / math.Sqrt(variance+m.luck))
			return win
		})
		m.variance = func(player *Player) float64 { return m.noisy(player, player.Sigma) }
		return m
	},
}

// bayesianBradleyTerry differs from bradley_terry_full in counting luck once
// for a pair of teams, and in how it shrinks and floors a deviation.
type bayesianBradleyTerry struct {
	curve
	controls
	luck float64 // a variance
}

func (*bayesianBradleyTerry) Ordinal(rating Rating) float64 { return rating.Mu - 3*rating.Sigma }

func (m *bayesianBradleyTerry) Rate(_ Learnt, match Match, update *Update) error {
	if err := m.Check(match); err != nil {
		return err
	}
	teams, sides := match.Teams, update.begin(match.Teams)
	var total float64
	for i := range teams {
		sum := m.edged(&teams[i])
		sides[i].mean, sides[i].variance = sum.Mean, sum.Variance
		total += sum.Variance
	}
	for i := range teams {
		own := &sides[i]
		for j := range teams {
			if j != i {
				scale := math.Sqrt(own.variance + sides[j].variance + m.luck)
				win, loss := logistic((own.mean - sides[j].mean) / scale)
				share := math.Sqrt(own.variance) / scale
				own.shift += (teams[i].against(&teams[j]) - win) / scale
				own.shrink += share * share * share * win * loss
			}
		}
		for j := range teams[i].Players {
			player := &teams[i].Players[j]
			sigma := max(player.Sigma, leastSigma)
			part := match.importance(player, m.updateWeight) * player.weight() * sigma * sigma
			kept := math.Sqrt(max(1-own.shrink*sigma*sigma/total, 0))
			update.Ratings = append(update.Ratings, m.moved(player.Mu, sigma, part*own.shift, part/own.variance*sigma*(1-kept)))
		}
	}
	return nil
}
