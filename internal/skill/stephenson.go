package skill

import "math"

var stephensonSpec = Spec{
	Name:    "stephenson",
	Summary: "Glicko for two players, with drift per game, a bonus for playing and a pull towards opponents.",
	Version: 1,
	Params: append(glickoParams(300, 10),
		Param{Name: "h", Default: 10, Max: largest, Tunable: true, Help: "The deviation added for each game."},
		Param{Name: "bonus", Max: 100, Help: "Hundredths of a win added to each score."},
		Param{Name: "lambda", Default: 2, Max: 100, Tunable: true, Help: "The percentage of the way that a rating is pulled to the opponents' mean."},
	),
	build: func(s settings) Model {
		m := &stephenson{newGlickoCurve(s, withOutcomes|withIdlePeriods), s["h"], s["bonus"] / 100, s["lambda"] / 100}
		m.variance = func(player *Player) float64 { return player.Sigma * player.Sigma }
		return m
	},
}

// stephenson follows steph of the R package PlayerRatings.
type stephenson struct {
	glickoCurve
	h, bonus, attraction float64
}

// Rate is not rateDuel, because in a lone match the opponent's deviation is widened too.
func (m *stephenson) Rate(_ Learnt, match Match, update *Update) error {
	if err := m.Check(match); err != nil {
		return err
	}
	update.begin(match.Teams)
	for side := range match.Teams {
		game := m.game(&match, side, m.opening(&match.Teams[1-side].Players[0]))
		update.Ratings = append(update.Ratings, m.Settle(match.Teams[side].Players[0], game))
	}
	update.weigh(&match)
	return nil
}

func (m *stephenson) Gather(match Match, tallies []Tally) error { return gatherDuel(m, match, tallies) }

func (m *stephenson) tally(match Match, side int) Tally {
	return m.game(&match, side, match.Teams[1-side].Players[0].Sigma)
}

func (m *stephenson) game(match *Match, side int, rivalSigma float64) Tally {
	own, rival, doubt := &match.Teams[side], &match.Teams[1-side], rivalSigma*rivalSigma
	information, pull := glickoEvidence(own.against(rival)+m.bonus, m.expect(m.lead(match, side), doubt), doubt)
	return Tally{1, information, pull, rival.Players[0].Mu - own.Players[0].Mu}
}

func (m *stephenson) Settle(player Player, tally Tally) Rating {
	games, information, pull, gaps := tally[0], tally[1], tally[2], tally[3]
	sigma := m.opening(&player)
	variance := sigma*sigma + games*m.h*m.h
	variance /= 1 + variance*information
	// Less than a whole game, which only a low importance makes, pulls less than the whole way.
	return Rating{Mu: player.Mu + variance*pull + m.attraction*gaps/max(games, 1), Sigma: math.Sqrt(variance)}
}
