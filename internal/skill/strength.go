package skill

import "math"

// Strength is all that the matchmaker knows of some players, whatever the model.
// It is in units of one player's performance noise (beta), higher is stronger,
// and the strengths of team-mates add up.
type Strength struct {
	Mean     float64 // Σ weight·mu
	Variance float64 // Σ weight²·sigma²
	Noise    float64 // Σ weight²
	Weight   float64 // Σ weight
}

// Plus returns the strength of both groups together.
func (s Strength) Plus(t Strength) Strength {
	return Strength{s.Mean + t.Mean, s.Variance + t.Variance, s.Noise + t.Noise, s.Weight + t.Weight}
}

// Level returns the mean strength of one of the players.
func (s Strength) Level() float64 { return s.Mean / s.Weight }

// Pooling is how players' strengths make up a team's performance.
type Pooling int

const (
	// Summed teams gain from every extra player, as in TrueSkill.
	Summed Pooling = iota
	// Averaged teams play like one player of their mean strength.
	Averaged
)

// Performance returns the mean of a team's performance, the variance that
// chance alone gives it, and its whole variance.
func (p Pooling) Performance(team Strength) (mean, noise, variance float64) {
	if p == Averaged {
		return team.Level(), 1, 1 + team.Variance/(team.Weight*team.Weight)
	}
	return team.Mean, team.Noise, team.Noise + team.Variance
}

// Fairness returns the logarithms of a match's quality (Herbrich, Minka and Graepel,
// 2006) and of its balance, which is the part of quality that unequal means cost.
// They are logarithms because the quality of a 1,000-player race underflows.
func (p Pooling) Fairness(teams []Strength) (logQuality, logBalance float64) {
	var precision, noisePrecision, centre, logCertainty float64
	for _, team := range teams {
		mean, noise, variance := p.Performance(team)
		precision += 1 / variance
		noisePrecision += 1 / noise
		centre += mean / variance
		logCertainty += math.Log(noise / variance)
	}
	centre /= precision
	for _, team := range teams {
		mean, _, variance := p.Performance(team)
		logBalance -= (mean - centre) * (mean - centre) / variance / 2
	}
	return min(logCertainty+math.Log(noisePrecision/precision), 0)/2 + logBalance, logBalance
}

// strengthOf returns what one player adds to a team, in the units of mu.
func strengthOf(mu, variance, weight float64) Strength {
	return Strength{weight * mu, weight * weight * variance, weight * weight, weight}
}

// inUnitsOf converts from rating points, of which the performance noise is beta.
func (s Strength) inUnitsOf(beta float64) Strength {
	s.Mean /= beta
	s.Variance /= beta * beta
	return s
}
