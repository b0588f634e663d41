package skill

import "math"

// ingoSpan is the range of leads over which the expected score runs from 0 to 1.
const ingoSpan = 100

var ingoSpec = Spec{
	Name:    "ingo",
	Summary: "Ingo, the forerunner of DWZ, for two players. Lower is stronger.",
	Version: 1,
	Params:  pointParams(230),
	build: func(s settings) Model {
		// The expectation is a uniform distribution, whose variance the two sides share.
		c := newCurve(s, withOutcomes, Averaged, ingoSpan/math.Sqrt(24), func(lead, _ float64) float64 {
			return min(max(0.5+lead/ingoSpan, 0), 1)
		})
		c.newcomer.LowerIsStronger = true
		return &ingo{curve: c}
	},
}

// ingo moves a rating towards the player's performance, as the skillratings library does.
type ingo struct {
	curve
	timeless
}

func (m *ingo) Rate(_ Learnt, match Match, update *Update) error { return rateDuel(m, match, update) }

func (m *ingo) Gather(match Match, tallies []Tally) error { return gatherDuel(m, match, tallies) }

// tally counts the game, and the player's performance in it less their rating.
func (m *ingo) tally(match Match, side int) Tally {
	return Tally{1, m.lead(&match, side) - ingoSpan*(match.Teams[side].against(&match.Teams[1-side])-0.5)}
}

func (*ingo) Settle(player Player, tally Tally) Rating {
	games, gap, inertia := tally[0], tally[1], 10+5*player.ageGroup()
	return Rating{Mu: player.Mu + gap/(games+inertia), LowerIsStronger: true}
}
