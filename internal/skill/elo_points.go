package skill

import "errors"

var eloPointsSpec = Spec{
	Name:    "elo_points",
	Summary: "Elo for two sides, with the share of the points in place of win or loss.",
	Version: 1,
	Params:  eloParams(40),
	build: func(s settings) Model {
		m := eloPoints{newElo(s, withTeams|withWeights)}
		// (p+1)/(p+q+2), in a form that huge scores cannot overflow.
		m.score = func(team, rival *Team) float64 { return 1 / (1 + (rival.Score+1)/(team.Score+1)) }
		return m
	},
}

// eloPoints is Elo as Langville and Meyer's "Who's #1?" applies it to scores.
type eloPoints struct{ *elo }

func (m eloPoints) Rate(learnt Learnt, match Match, update *Update) error {
	if err := checkPoints(match); err != nil {
		return err
	}
	return m.elo.Rate(learnt, match, update)
}

func (m eloPoints) Gather(match Match, tallies []Tally) error {
	if err := checkPoints(match); err != nil {
		return err
	}
	return m.elo.Gather(match, tallies)
}

func checkPoints(match Match) error {
	for i := range match.Teams {
		if !match.Scored || match.Teams[i].Score < 0 {
			return errors.New("this model needs a score of 0 or more for each team; elo goes by the order alone")
		}
	}
	return nil
}
