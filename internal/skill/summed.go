package skill

import (
	"math"
	"slices"
	"time"
)

// leastKappa stops rounding from taking a variance to zero or below.
const leastKappa = 1e-15

// summed is what TrueSkill and the Weng-Lin models share: skills are normal,
// and a team's is the weighted sum of its players'.
type summed struct {
	newcomer      Rating
	homeAdvantage float64
	beta, tau     float64
	kappa         float64 // the least share of a variance that a match leaves
	limitSigma    bool
}

func summedParams(own ...Param) []Param {
	return slices.Concat(commonParams(25, 25.0/3), []Param{
		{Name: "beta", Default: 25.0 / 6, Min: 1e-6, Max: largest, Help: "The deviation of a performance from skill; higher for a game of luck."},
		{Name: "tau", Default: 25.0 / 300, Max: largest, Tunable: true, Help: "The deviation added before each match, so that ratings keep moving."},
		{Name: "limit_sigma", Max: 1, Switch: true, Help: "1 stops a match from leaving a sigma higher than it was."},
	}, own)
}

func newSummed(s settings) summed {
	return summed{
		newcomer:      Rating{Mu: s["initial_mu"], Sigma: s["initial_sigma"]},
		homeAdvantage: s["home_advantage"],
		beta:          s["beta"],
		tau:           s["tau"],
		kappa:         leastKappa,
		limitSigma:    s["limit_sigma"] == 1,
	}
}

func (m *summed) Newcomer(Learnt) Rating { return m.newcomer }

func (*summed) Ordinal(rating Rating) float64 { return rating.Mu - 3*rating.Sigma }

func (*summed) Check(match Match) error { return anyShape.Check(match) }

func (*summed) Pooling() Pooling { return Summed }

func (m *summed) Strength(_ Learnt, party []Player, _ time.Time) Strength {
	var sum Strength
	for i := range party {
		player := &party[i]
		sum = sum.Plus(strengthOf(player.Mu, player.Sigma*player.Sigma, player.weight()))
	}
	return sum.inUnitsOf(m.beta)
}

func (m *summed) teamStrength(team *Team, at time.Time) Strength {
	strength := m.Strength(nil, team.Players, at)
	strength.Mean += team.edge(m.homeAdvantage) / m.beta
	return strength
}

// drifted returns a player's variance as a match starts.
func (m *summed) drifted(player *Player) float64 {
	return atLeast(player.Sigma*player.Sigma+m.tau*m.tau, leastSigma*leastSigma)
}

// lineUp begins an update, and returns the sides in finishing order for a model to judge.
func (m *summed) lineUp(teams []Team, update *Update) []*side {
	sides := update.begin(teams)
	for i := range teams {
		var sum Strength
		for j := range teams[i].Players {
			player := &teams[i].Players[j]
			sum = sum.Plus(strengthOf(player.Mu, m.drifted(player), player.weight()))
		}
		side := &sides[i]
		side.mean, side.variance, side.noise = sum.Mean+teams[i].edge(m.homeAdvantage), sum.Variance, sum.Noise
	}
	return update.finishingOrder()
}

// shareOut ends an update by passing each side's verdict on to its players.
func (m *summed) shareOut(match *Match, update *Update) {
	teams := match.Teams
	for i := range teams {
		side := &update.sides[i]
		for j := range teams[i].Players {
			player, rating := &teams[i].Players[j], update.next()
			weight, variance := player.weight(), m.drifted(player)
			rating.Mu, rating.Sigma = player.Mu+weight*variance*side.shift, m.narrowed(variance, weight*weight*side.shrink)
			if m.limitSigma {
				rating.Sigma = min(rating.Sigma, max(player.Sigma, leastSigma))
			}
		}
	}
	update.weigh(match)
}

// narrowed returns the deviation that a verdict, as in [side], leaves of a player's variance.
func (m *summed) narrowed(variance, shrink float64) float64 {
	return math.Sqrt(variance * atLeast(1-variance*shrink, m.kappa))
}
