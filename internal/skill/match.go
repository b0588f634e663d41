package skill

import "cmp"

const (
	// Floors on a weight and on a deviation, which keep their squares safe to divide by.
	leastWeight = 1e-6
	leastSigma  = 1e-9
)

// RankByScore sets each team's rank to one more than the number of teams that
// outscored it, so equal scores tie.
func RankByScore(teams []Team) {
	for i := range teams {
		teams[i].Rank = 1
		for j := range teams {
			if teams[j].Score > teams[i].Score {
				teams[i].Rank++
			}
		}
	}
}

// weight returns the player's weight as the models use it.
func (p *Player) weight() float64 {
	if p.Weight < leastWeight && p.Weight > 0 {
		return leastWeight
	}
	return p.Weight
}

// weights returns the sum of the players' weights and the highest of them. A mean cancels
// out weights that are all low, so the highest says how much of a game the team had.
func (t *Team) weights() (total, highest float64) {
	for i := range t.Players {
		total += t.Players[i].weight()
		highest = max(highest, t.Players[i].weight())
	}
	return total, highest
}

// edge returns the rating points in the team's favour.
func (t *Team) edge(homeAdvantage float64) float64 { return t.Advantage + t.atHome(homeAdvantage) }

// atHome returns the part of the home advantage that the team has: all or none.
func (t *Team) atHome(homeAdvantage float64) float64 {
	if t.Home {
		return homeAdvantage
	}
	return 0
}

// against returns what the team scores against a rival, from 0 to 1.
func (t *Team) against(rival *Team) float64 {
	if t.Outcome != nil {
		return *t.Outcome
	}
	return outcome(t.Rank, rival.Rank)
}

// outcome returns what a team scores against one rival: 1, ½ or 0.
func outcome(rank, rivalRank int) float64 {
	return float64(1+cmp.Compare(rivalRank, rank)) / 2
}
