package skill

import (
	"math"
	"time"
)

// performance is how well a team will play: a normal distribution, in units of beta.
type performance struct{ mean, variance float64 }

// beats returns the chance of playing better than the rival.
func (p performance) beats(rival performance) float64 {
	return cdf((p.mean - rival.mean) / math.Sqrt(p.variance+rival.variance))
}

// ties returns the chance of coming within margin of the rival.
func (p performance) ties(rival performance, margin float64) float64 {
	gap, scale := math.Abs(p.mean-rival.mean), math.Sqrt(p.variance+rival.variance)
	return max(cdf((margin-gap)/scale)-cdf((-margin-gap)/scale), 0)
}

// forecaster is what [predict] needs of a model.
type forecaster interface {
	Pooling() Pooling
	// teamStrength is Model.Strength with the home advantage counted.
	teamStrength(team *Team, at time.Time) Strength
	performance(team Strength) performance
	// duel returns a's chance in a match of two teams.
	duel(a, b performance) float64
}

// predict gives the odds of a match in which two teams tie when their
// performances are within drawMargin, which is in units of beta.
func predict(model forecaster, match Match, drawMargin func(a, b *Team) float64) Prediction {
	teams := match.Teams
	strengths, field := make([]Strength, len(teams)), make([]performance, len(teams))
	var ties float64
	for i := range teams {
		strengths[i] = model.teamStrength(&teams[i], match.At)
		field[i] = model.performance(strengths[i])
		for j := range i {
			ties += field[i].ties(field[j], drawMargin(&teams[i], &teams[j]))
		}
	}
	logQuality, logBalance := model.Pooling().Fairness(strengths)
	prediction := Prediction{
		Draw:    ties / float64(len(teams)*(len(teams)-1)/2),
		Quality: math.Exp(logQuality),
		Balance: math.Exp(logBalance),
	}
	if len(teams) == 2 {
		prediction.Win = []float64{model.duel(field[0], field[1]), model.duel(field[1], field[0])}
	} else {
		prediction.Win = firstPlace(field)
	}
	return prediction
}

// Pairwise returns each team's expected score against each other, were the two to meet alone.
func Pairwise(model Model, learnt Learnt, match Match) [][]float64 {
	table := make([][]float64, len(match.Teams))
	for i, team := range match.Teams {
		for _, rival := range match.Teams {
			table[i] = append(table[i], model.WinChance(learnt, team, rival, match.At))
		}
	}
	return table
}

// ExpectedScores returns what each team should score: the mean of its [Pairwise] scores
// against the others or, in a model that gives scores for places, the one that it expects.
func ExpectedScores(model Model, learnt Learnt, match Match) []float64 {
	if m, ok := model.(*eloMulti); ok {
		return m.expectedScores(match.Teams)
	}
	scores := make([]float64, len(match.Teams))
	for i, row := range Pairwise(model, learnt, match) {
		// Equal teams have equal rows, so counting the diagonal and taking it off keeps them exactly tied.
		for _, score := range row {
			scores[i] += score
		}
		scores[i] = (scores[i] - row[i]) / float64(max(len(row)-1, 1))
	}
	return scores
}
