package skill

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// weightSlack is how far apart two teams' total weights may be, so that three thirds of 0.33 pass for 1.
const weightSlack = 0.025

var glickoSpec = Spec{
	Name:    "glicko",
	Summary: "Glickman's first system: Elo with a deviation. Also takes races, and teams of equal size.",
	Version: 1,
	Params: slices.Concat(glickoParams(350, 15), []Param{
		{Name: "combined_deviation", Max: 1, Switch: true, Help: "1 blurs an update's expectation by both sides' deviations, not the opponent's alone."},
	}, controlParams(0, "sigma")),
	build: func(s settings) Model {
		m := &glicko{
			glickoCurve: newGlickoCurve(s, anyShape|withOutcomes|withNoise|withIdlePeriods),
			controls:    newControls(s),
			combined:    s["combined_deviation"],
		}
		m.variance = func(player *Player) float64 { return m.noisy(player, player.Sigma) }
		return m
	},
}

func glickoParams(sigma, c float64) []Param {
	return append(commonParams(1500, sigma), drawParam,
		Param{Name: "c", Default: c, Max: largest, Tunable: true, Help: "The deviation added for each rating period; without periods, for each match."},
		Param{Name: "max_sigma", Default: 350, Max: largest, Help: "The highest that c can take sigma; 0 for no limit."},
	)
}

// glickoCurve is what Glicko and Stephenson share.
type glickoCurve struct {
	curve
	c, maxSigma float64
}

func newGlickoCurve(s settings, r remit) glickoCurve {
	expect := func(lead, variance float64) float64 {
		win, _ := logistic(eloSlope * attenuation(variance) * lead)
		return win
	}
	return glickoCurve{newCurve(s, r, Summed, logisticBeta/eloSlope, expect), s["c"], s.limit("max_sigma")}
}

// attenuation is Glickman's g: how much of a lead survives doubt of that variance.
func attenuation(variance float64) float64 {
	return 1 / math.Sqrt(1+3*eloSlope*eloSlope*variance/(math.Pi*math.Pi))
}

// glickoEvidence returns what a game tells of a rating: the precision that it adds, and its pull on the mean.
func glickoEvidence(score, expected, rivalVariance float64) (information, pull float64) {
	slope := eloSlope * attenuation(rivalVariance)
	return slope * slope * expected * (1 - expected), slope * (score - expected)
}

func (g *glickoCurve) Idle(rating Rating, periods int) Rating {
	rating.Sigma = g.widened(rating.Sigma, periods)
	return rating
}

func (g *glickoCurve) widened(sigma float64, periods int) float64 {
	return max(min(math.Sqrt(sigma*sigma+float64(periods)*g.c*g.c), g.maxSigma), leastSigma)
}

// opening returns a player's deviation as their match or period begins.
func (g *glickoCurve) opening(player *Player) float64 {
	return g.widened(player.Sigma, player.IdlePeriods+1)
}

// glicko is Glickman's method (1999), with the teams and controls of the R package sport.
type glicko struct {
	glickoCurve
	controls
	combined float64 // 1 if a side's own variance blurs its expectation, else 0
}

// Check also refuses uneven teams: ratings are summed, so one more player would be some 1500 points.
func (m *glicko) Check(match Match) error {
	first, _ := match.Teams[0].weights()
	for i := range match.Teams {
		if total, _ := match.Teams[i].weights(); math.Abs(total-first) > weightSlack {
			return fmt.Errorf("this model has no rule for teams of unequal size or total weight, here %.3g and %.3g; glicko2 has one", first, total)
		}
	}
	return m.remit.Check(match)
}

func (m *glicko) Rate(_ Learnt, match Match, update *Update) error {
	if err := m.Check(match); err != nil {
		return err
	}
	teams, sides := match.Teams, update.begin(match.Teams)
	for i := range teams {
		sides[i].mean, sides[i].variance = m.level(&teams[i]), m.openingVariance(&teams[i])
	}
	for i := range teams {
		information, pull := m.evidence(teams, sides, i, sides[i].variance, 0)
		for j := range teams[i].Players {
			player := &teams[i].Players[j]
			part := match.importance(player, m.updateWeight) * player.weight()
			update.Ratings = append(update.Ratings, m.learn(player, part, sides[i].variance, information, pull))
		}
	}
	return nil
}

func (m *glicko) openingVariance(team *Team) (variance float64) {
	for i := range team.Players {
		player := &team.Players[i]
		variance += player.weight() * player.weight() * m.noisy(player, m.opening(player))
	}
	return variance
}

// evidence sums a team's games against the others. Doubt of variance blur is added to each rival's.
func (m *glicko) evidence(teams []Team, sides []side, own int, ownVariance, blur float64) (information, pull float64) {
	for j := range teams {
		if j != own {
			doubt := sides[j].variance + blur
			expected := m.expect(sides[own].mean-sides[j].mean, doubt+m.combined*ownVariance)
			i, p := glickoEvidence(teams[own].against(&teams[j]), expected, doubt)
			information, pull = information+i, pull+p
		}
	}
	return information, pull
}

// learn gives a player their portion of what the evidence does to a team of that variance.
func (m *glicko) learn(player *Player, part, variance, information, pull float64) Rating {
	sigma, after := m.opening(player), variance/(1+variance*information)
	portion := part * sigma * sigma / variance
	return m.moved(player.Mu, sigma, portion*after*pull, portion*(math.Sqrt(variance)-math.Sqrt(after)))
}

// Gather takes opponents as they stood, not widened. Team-mates may differ from game to game,
// so each player's evidence is about them alone, blurred by the doubt about the rest.
func (m *glicko) Gather(match Match, tallies []Tally) error {
	if err := cmp.Or(m.Check(match), checkGathered(match)); err != nil {
		return err
	}
	teams, sides := match.Teams, make([]side, len(match.Teams))
	for i := range teams {
		sum := m.edged(&teams[i])
		sides[i].mean, sides[i].variance = sum.Mean, sum.Variance
	}
	for i := range teams {
		for j := range teams[i].Players {
			player := &teams[i].Players[j]
			w := player.weight()
			mates := max(sides[i].variance-w*w*m.variance(player), 0)
			information, pull := m.evidence(teams, sides, i, w*w*m.noisy(player, m.opening(player)), mates)
			tallies[0].add(Tally{w * w * information, w * pull}, match.importance(player, 1))
			tallies = tallies[1:]
		}
	}
	return nil
}

func (m *glicko) Settle(player Player, tally Tally) Rating {
	return m.learn(&player, m.updateWeight, m.noisy(&player, m.opening(&player)), tally[0], tally[1])
}
