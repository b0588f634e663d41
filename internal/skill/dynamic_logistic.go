package skill

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"
)

var (
	featureMuParam    = Param{Name: "feature.*.mu", Min: -largest, Max: largest, Help: "Where the named feature's coefficient starts."}
	featureSigmaParam = Param{Name: "feature.*.sigma", Default: 1, Min: 1e-6, Max: largest, Help: "The uncertainty of that start."}
)

var dynamicLogisticSpec = Spec{
	Name:    "dynamic_logistic",
	Summary: "Logistic regression for single players, which also learns what features such as side or map are worth.",
	Version: 1,
	Params: slices.Concat(commonParams(0, 1), []Param{drawParam}, controlParams(0.95, "a variance"),
		[]Param{featureMuParam, featureSigmaParam}),
	check: func(s settings) error {
		priors := featurePriors(s)
		if len(priors) > maxCoefficients {
			return fmt.Errorf("there are parameters for %d features; the limit is %d", len(priors), maxCoefficients)
		}
		for _, name := range sortedNames(priors) {
			if len(name) > MaxFeatureBytes {
				return fmt.Errorf("the name of feature %.64q has more than %d bytes", name, MaxFeatureBytes)
			}
		}
		return nil
	},
	build: func(s settings) Model {
		m := &dynamicLogistic{controls: newControls(s), priors: featurePriors(s)}
		m.curve = newCurve(s, withRaces|withOutcomes|withNoise|withFeatures, Summed, logisticBeta, func(lead, variance float64) float64 {
			win, _ := logistic(lead / math.Sqrt(1+math.Pi*variance/8))
			return win
		})
		m.variance = func(player *Player) float64 { return m.noise(player) * player.Sigma * player.Sigma }
		return m
	},
}

func featurePriors(s settings) map[string]coefficient {
	priors := make(map[string]coefficient)
	for name, mu := range s.family(featureMuParam) {
		priors[name] = coefficient{mu, unknownFeature.variance}
	}
	for name, sigma := range s.family(featureSigmaParam) {
		priors[name] = coefficient{priors[name].mean, sigma * sigma}
	}
	return priors
}

// dynamicLogistic follows dbl of the R package sport: an extended Kalman filter without
// covariances. A player's rating is one term of their strength, and each feature is another.
type dynamicLogistic struct {
	curve
	controls
	priors map[string]coefficient
}

// noise multiplies a variance in this model, not a deviation.
func (m *dynamicLogistic) noise(player *Player) float64 { return cmp.Or(player.Noise, m.lambda) }

func (m *dynamicLogistic) coefficient(learnt Learnt, name string) coefficient {
	if c, ok := coefficients(learnt).get(name); ok {
		return c
	}
	return cmp.Or(m.priors[name], unknownFeature)
}

// folded returns a player whose rating stands for all of their terms.
func (m *dynamicLogistic) folded(learnt Learnt, player Player) Player {
	for _, name := range sortedNames(player.Features) {
		x, c := player.Features[name], m.coefficient(learnt, name)
		player.Mu += x * c.mean
		player.Sigma = math.Sqrt(player.Sigma*player.Sigma + x*x*c.variance)
	}
	return player
}

func (m *dynamicLogistic) foldedTeam(learnt Learnt, team Team) Team {
	if slices.ContainsFunc(team.Players, func(p Player) bool { return len(p.Features) > 0 }) {
		team.Players = slices.Clone(team.Players)
		for i, player := range team.Players {
			team.Players[i] = m.folded(learnt, player)
		}
	}
	return team
}

func (m *dynamicLogistic) Predict(learnt Learnt, match Match) Prediction {
	match.Teams = slices.Clone(match.Teams)
	for i, team := range match.Teams {
		match.Teams[i] = m.foldedTeam(learnt, team)
	}
	return m.curve.Predict(learnt, match)
}

func (m *dynamicLogistic) WinChance(learnt Learnt, a, b Team, at time.Time) float64 {
	return m.curve.WinChance(learnt, m.foldedTeam(learnt, a), m.foldedTeam(learnt, b), at)
}

func (m *dynamicLogistic) Rate(learnt Learnt, match Match, update *Update) error {
	if err := m.Check(match); err != nil {
		return err
	}
	teams, sides := match.Teams, update.begin(match.Teams)
	update.Learnt = append(update.Learnt, learnt...)
	for i := range teams {
		team := m.foldedTeam(learnt, teams[i])
		sum := m.edged(&team)
		sides[i].mean, sides[i].variance = sum.Mean, sum.Variance
	}
	for i := range teams {
		own := &sides[i]
		for j := range teams {
			if j != i {
				variance := own.variance + sides[j].variance
				win := m.expect(own.mean-sides[j].mean, variance)
				damping := 1 / (1 + win*(1-win)*variance)
				own.shift += damping * (teams[i].against(&teams[j]) - win)
				own.shrink += damping * win * (1 - win)
			}
		}
		player := &teams[i].Players[0]
		if err := m.learn(learnt, player, match.importance(player, m.updateWeight), own, update); err != nil {
			return err
		}
	}
	return nil
}

// learn passes a side's verdict on to its player's terms. Steps come from the values before
// the match, but add up in a coefficient that several players share.
func (m *dynamicLogistic) learn(learnt Learnt, player *Player, importance float64, verdict *side, update *Update) error {
	part := importance / float64(1+len(player.Features))
	step := func(before, running coefficient, x float64) coefficient {
		gain := m.noise(player) * before.variance * x
		return coefficient{
			mean:     running.mean + part*gain*verdict.shift,
			variance: max(running.variance-part*gain*gain*verdict.shrink, m.kappa*running.variance, leastSigma*leastSigma),
		}
	}
	own := coefficient{player.Mu, player.Sigma * player.Sigma}
	own = step(own, own, 1)
	update.Ratings = append(update.Ratings, Rating{Mu: own.mean, Sigma: math.Sqrt(own.variance)})

	for _, name := range sortedNames(player.Features) {
		after := step(m.coefficient(learnt, name), m.coefficient(update.Learnt, name), player.Features[name])
		if err := (*coefficients)(&update.Learnt).set(name, after); err != nil {
			return err
		}
	}
	return nil
}

// Describe uses the names of the parameters, so that what one ladder has learnt can start another.
func (*dynamicLogistic) Describe(learnt Learnt) map[string]float64 {
	described := make(map[string]float64)
	for name, c := range coefficients(learnt).all() {
		described[featureMuParam.member(name)] = c.mean
		described[featureSigmaParam.member(name)] = math.Sqrt(c.variance)
	}
	return described
}
