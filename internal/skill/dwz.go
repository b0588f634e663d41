package skill

import "math"

var dwzSpec = Spec{
	Name:    "dwz",
	Summary: "The Deutsche Wertungszahl, for two players: the young and the new move faster.",
	Version: 1,
	Params:  pointParams(1000),
	build:   func(s settings) Model { return &dwz{curve: logisticCurve(s, withOutcomes, eloSlope, math.Inf(1))} },
}

// dwz follows the skillratings library. A career's Games is the DWZ index.
type dwz struct {
	curve
	timeless
}

func (m *dwz) Rate(_ Learnt, match Match, update *Update) error { return rateDuel(m, match, update) }

func (m *dwz) Gather(match Match, tallies []Tally) error { return gatherDuel(m, match, tallies) }

func (m *dwz) tally(match Match, side int) Tally {
	return Tally{1, match.Teams[side].against(&match.Teams[1-side]) - m.expect(m.lead(&match, side), 0)}
}

func (*dwz) Settle(player Player, tally Tally) Rating {
	games, surprise := tally[0], tally[1]
	return Rating{Mu: player.Mu + 800*surprise/(development(&player, surprise)+games)}
}

// development returns the coefficient E, which is higher for a rating that should move less.
func development(player *Player, surprise float64) float64 {
	e := math.Pow(player.Mu/1000, 4) + 5*(1+player.ageGroup())
	if player.age() < 20 && surprise >= 0 {
		e *= player.Mu / 2000 // acceleration
	}
	limit := min(30, 5*float64(max(player.Games, 1)))
	if player.Mu < 1300 && surprise <= 0 {
		e, limit = e+math.Expm1((1300-player.Mu)/150), 150 // the brake
	}
	return max(5, min(e, limit))
}
