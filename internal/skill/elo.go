package skill

import "math"

var eloSpec = Spec{
	Name:    "elo",
	Summary: "Elo, with K by games played and a cap on the difference. Also takes teams and races.",
	Version: 1,
	Params:  eloParams(32),
	build:   func(s settings) Model { return newElo(s, anyShape|withOutcomes) },
}

var eloScaleParam = Param{Name: "scale", Default: 400, Min: 1e-3, Max: largest, Help: "The lead at which the odds are ten to one."}

func kParam(name string, k float64, help string) Param {
	return Param{Name: name, Default: k, Min: 1e-6, Max: largest, Tunable: true, Help: help}
}

func newGamesParam(games float64) Param {
	return Param{Name: "new_games", Default: games, Max: largest, Help: "The games for which a player counts as new."}
}

func eloParams(k float64) []Param {
	return pointParams(1500,
		kParam("k", k, "The most that a match moves a rating."),
		kParam("k_new", 40, "K for a new player."),
		newGamesParam(0),
		eloScaleParam,
		Param{Name: "max_diff", Max: largest, Help: "The longest lead that counts in an expectation; 0 for no limit."},
	)
}

// elo moves a rating by K times the score less the expected score. A team plays at the
// weighted mean of its players, and its surprise is the mean over the other teams.
type elo struct {
	curve
	timeless
	k func(*Player) float64
	// score returns what one team scored against another, from 0 to 1.
	score func(team, rival *Team) float64
}

func newElo(s settings, r remit) *elo {
	k, kNew, newGames := s["k"], s["k_new"], s["new_games"]
	return &elo{
		curve: logisticCurve(s, r, math.Ln10/s["scale"], s.limit("max_diff")),
		score: (*Team).against,
		k: func(player *Player) float64 {
			if float64(player.Games) < newGames {
				return kNew
			}
			return k
		},
	}
}

func (m *elo) Rate(_ Learnt, match Match, update *Update) error {
	if err := m.Check(match); err != nil {
		return err
	}
	m.play(match, update.begin(match.Teams), func(player *Player, surprise float64) {
		update.Ratings = append(update.Ratings, Rating{Mu: player.Mu + m.k(player)*surprise})
	})
	return nil
}

func (m *elo) Gather(match Match, tallies []Tally) error {
	if err := m.Check(match); err != nil {
		return err
	}
	m.play(match, make([]side, len(match.Teams)), func(_ *Player, surprise float64) {
		tallies[0][0] += surprise
		tallies = tallies[1:]
	})
	return nil
}

func (m *elo) Settle(player Player, tally Tally) Rating {
	return Rating{Mu: player.Mu + m.k(&player)*tally[0]}
}

// play yields each player with their part of the score that was not expected.
func (m *elo) play(match Match, sides []side, yield func(player *Player, surprise float64)) {
	teams := match.Teams
	for i := range teams {
		sides[i].mean = m.level(&teams[i])
	}
	for i := range teams {
		var surprise float64
		for j := range teams {
			if j != i {
				surprise += m.score(&teams[i], &teams[j]) - m.expect(sides[i].mean-sides[j].mean, 0)
			}
		}
		surprise /= float64(len(teams) - 1)
		for j := range teams[i].Players {
			player := &teams[i].Players[j]
			yield(player, match.importance(player, 1)*player.weight()*surprise)
		}
	}
}
