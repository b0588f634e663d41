package skill

import (
	"cmp"
	"math"
)

// importance returns how much the match counts for a player, given what is usual on the ladder.
func (m *Match) importance(player *Player, usual float64) float64 {
	if player.Importance != nil {
		usual = *player.Importance
	}
	if m.Importance != nil {
		return *m.Importance * usual
	}
	return usual
}

// weigh scales each player's change by the match's importance to them,
// for a model whose own arithmetic has no place for it.
func (u *Update) weigh(match *Match) {
	after := u.Ratings
	for i := range match.Teams {
		for j := range match.Teams[i].Players {
			player := &match.Teams[i].Players[j]
			if importance := match.importance(player, 1); importance != 1 {
				after[0].scaleChange(&player.Rating, importance)
			}
			after = after[1:]
		}
	}
}

// scaleChange multiplies the change from an earlier rating.
func (r *Rating) scaleChange(before *Rating, importance float64) {
	r.Mu = before.Mu + importance*(r.Mu-before.Mu)
	if importance == 0 {
		r.Sigma, r.Volatility, r.Memory = before.Sigma, cmp.Or(before.Volatility, r.Volatility), before.Memory
	} else if r.Sigma < before.Sigma {
		// Compounding, unlike subtracting, cannot take a deviation below zero.
		r.Sigma = max(before.Sigma*math.Pow(r.Sigma/before.Sigma, importance), leastSigma)
	}
}

// controls are the settings of the models that follow the R package sport.
type controls struct {
	kappa        float64 // the floor under what one match leaves of an uncertainty
	lambda       float64 // a player's noise, unless the match gives one
	updateWeight float64 // a player's importance, unless the match gives one
}

func controlParams(kappa float64, floorOf string) []Param {
	return []Param{
		{Name: "kappa", Default: kappa, Max: 1, Help: "The least share of " + floorOf + " that one match leaves."},
		{Name: "lambda", Default: 1, Min: MinNoise, Max: MaxNoise, Help: "The noise of a player for whom the result gives none."},
		{Name: "update_weight", Default: 1, Max: MaxImportance, Tunable: true, Help: "The importance for a player for whom the result gives none."},
	}
}

func newControls(s settings) controls { return controls{s["kappa"], s["lambda"], s["update_weight"]} }

// noisy returns the variance of a player with that deviation, in a model whose noise multiplies it.
func (c controls) noisy(player *Player, sigma float64) float64 {
	sigma = max(sigma, leastSigma) * cmp.Or(player.Noise, c.lambda)
	return sigma * sigma
}

// moved returns a rating after its mean gains shift and its deviation loses drop.
func (c controls) moved(mu, sigma, shift, drop float64) Rating {
	return Rating{Mu: mu + shift, Sigma: max(sigma-drop, c.kappa*sigma, leastSigma)}
}
