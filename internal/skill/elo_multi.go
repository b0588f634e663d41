package skill

import (
	"errors"
	"fmt"
	"math"
	"strconv"
)

var baseParam = Param{Name: "base_*", Min: -largest, Max: largest, Help: "The score for a place, as base_1, base_2 and so on; unset spaces them evenly from top_score down."}

var eloMultiSpec = Spec{
	Name:    "elo_multi",
	Summary: "Elo for a table of single players, as in online mahjong: each place has a score.",
	Version: 1,
	Params: pointParams(1500,
		kParam("k", 0.2, "The rating points for each point of score that was not expected."),
		kParam("k_new", 1, "K in a first game, from which it falls evenly to k."),
		newGamesParam(400),
		Param{Name: "scale", Default: 40, Min: 1e-3, Max: largest, Tunable: true, Help: "The lead over the table's mean that is expected to score one point."},
		Param{Name: "top_score", Default: 30, Min: 1e-3, Max: largest, Help: "The score for first place; last place has its negative."},
		baseParam,
	),
	check: func(s settings) error {
		if places := len(baseScores(s)); places == 1 || places != len(s.family(baseParam)) {
			return errors.New("parameters base_1, base_2 and so on must cover two places or more, without a gap")
		}
		return nil
	},
	build: func(s settings) Model {
		// The method gives no odds. This slope makes a small lead earn the score that is expected of it.
		slope := 2 / (s["scale"] * s["top_score"])
		return &eloMulti{
			curve: logisticCurve(s, withRaces, slope, math.Inf(1)),
			k:     s["k"], kNew: s["k_new"], newGames: s["new_games"],
			scale: s["scale"], topScore: s["top_score"], base: baseScores(s),
		}
	},
}

func baseScores(s settings) (base []float64) {
	for {
		score, ok := s["base_"+strconv.Itoa(len(base)+1)]
		if !ok {
			return base
		}
		base = append(base, score)
	}
}

// eloMulti follows elom of the R package PlayerRatings.
type eloMulti struct {
	curve
	k, kNew, newGames float64
	scale, topScore   float64
	base              []float64 // by place; empty for even spacing
}

func (m *eloMulti) Check(match Match) error {
	if seats, n := len(m.base), len(match.Teams); seats > 0 && n != seats && n != seats-1 {
		return fmt.Errorf("this model has base scores for %d players or one fewer, not %d; elo takes any number", seats, n)
	}
	return m.remit.Check(match)
}

func (m *eloMulti) Rate(_ Learnt, match Match, update *Update) error {
	if err := m.Check(match); err != nil {
		return err
	}
	teams := match.Teams
	update.begin(teams)
	mean := m.meanLevel(teams)
	for i := range teams {
		player, ahead := &teams[i].Players[0], 0
		for j := range teams {
			if teams[j].Rank < teams[i].Rank {
				ahead++
			}
		}
		k := m.k
		if games := float64(player.Games); games < m.newGames {
			k = m.kNew - (m.kNew-m.k)*games/m.newGames
		}
		surprise := m.baseScore(ahead, len(teams)) - (m.level(&teams[i])-mean)/m.scale
		update.Ratings = append(update.Ratings, Rating{Mu: player.Mu + match.importance(player, 1)*k*surprise})
	}
	return nil
}

// baseScore returns the score of a player who has some of a table of n ahead of them.
func (m *eloMulti) baseScore(ahead, n int) float64 {
	// An empty seat takes out the middle place, or merges the two middle ones.
	switch middle := n / 2; {
	case len(m.base) == 0:
		return m.topScore * float64(n-1-2*ahead) / float64(n-1)
	case len(m.base) == n, ahead < middle:
		return m.base[ahead]
	case ahead == middle && n%2 == 1:
		return (m.base[middle] + m.base[middle+1]) / 2
	}
	return m.base[ahead+1]
}

func (m *eloMulti) meanLevel(teams []Team) (mean float64) {
	for i := range teams {
		mean += m.level(&teams[i])
	}
	return mean / float64(len(teams))
}

func (m *eloMulti) expectedScores(teams []Team) []float64 {
	mean, scores := m.meanLevel(teams), make([]float64, len(teams))
	for i := range teams {
		scores[i] = (m.level(&teams[i]) - mean) / m.scale
	}
	return scores
}
