package matchmaker

import (
	"math"
	"slices"
	"time"

	"github.com/skillserver/skillserver/internal/skill"
)

// headStart returns the wait that a backfill's limit follows. The default limits
// begin so narrow that new matches would take every ticket first.
func headStart(limit *Schedule, waited time.Duration) time.Duration {
	if limit == nil {
		return max(waited, ordinaryWait)
	}
	return waited
}

func (f *filler) maxSpread(waited time.Duration) float64 {
	return f.rules.maxSpread(headStart(f.rules.MaxSpread, waited))
}

func (f *filler) minLogBalance(waited time.Duration) float64 {
	return f.rules.minLogBalance(headStart(f.rules.MinBalance, waited), len(f.room))
}

// findExtremes bounds the search, which cannot know a fill's longest wait until the last pick.
func (f *filler) findExtremes() {
	for _, e := range f.unsent {
		waited := max(f.now.Sub(f.Since), f.now.Sub(e.since))
		f.widestSpread = max(f.widestSpread, f.maxSpread(waited))
		f.widestGap = max(f.widestGap, f.rules.maxPremadeGap(waited))
		f.largestParty = max(f.largestParty, e.size)
	}
}

func spreadOf(seats []seat) float64 {
	low, high := math.Inf(1), math.Inf(-1)
	for _, sent := range seats {
		low, high = min(low, sent.level), max(high, sent.level)
	}
	return high - low
}

// premadesFit reports whether the premade gap can end within the limit, or no worse
// than the roster's own, if only the teams from open on take more tickets.
func (f *filler) premadesFit(open, limit int) bool {
	if f.rules.MaxPremadeGap == nil {
		return true
	}
	f.largest = append(f.largest[:0], f.premades...)
	for _, sent := range f.picked {
		f.largest[sent.team] = max(f.largest[sent.team], sent.size)
	}
	leader := slices.Max(f.largest)
	for t := open; t < len(f.room); t++ {
		f.largest[t] = max(f.largest[t], min(f.room[t], f.largestParty))
	}
	return leader-slices.Min(f.largest) <= max(limit, slices.Max(f.premades)-slices.Min(f.premades))
}

// fairness rates the game as picked, with the roster's mean player in each empty seat.
func (f *filler) fairness() (logQuality, logBalance float64) {
	known := f.roster.strength
	if f.roster.size == 0 { // those sent are all there is to go by
		for _, team := range f.strengths {
			known = known.Plus(team)
		}
	}
	f.padded = f.padded[:0]
	for t, team := range f.strengths {
		n := float64(f.room[t])
		f.padded = append(f.padded, team.Plus(skill.Strength{Mean: n * known.Level(), Variance: n * known.Variance / known.Weight, Noise: n, Weight: n}))
	}
	return f.model.Pooling().Fairness(f.padded)
}

// clearsFloors holds a full game to the least quality and chance of a draw.
func (f *filler) clearsFloors(logQuality float64, waited time.Duration) bool {
	return logQuality >= logFloor(f.rules.MinQuality, waited) &&
		(f.rules.MinDraw == nil || f.drawChance() >= f.rules.MinDraw.After(waited))
}

func (f *filler) drawChance() float64 {
	teams := make([]skill.Team, len(f.Teams))
	for t, team := range f.Teams {
		for _, player := range team {
			teams[t].Players = append(teams[t].Players, skill.Player{Career: player.Career, Weight: 1, Party: f.Parties[player.ID]})
		}
	}
	for _, sent := range f.picked {
		teams[sent.team].Players = sent.ticket.appendPlayers(teams[sent.team].Players)
	}
	f.spend(stepsPerPredictedTeam * effort(len(teams)*len(teams)))
	return f.model.Predict(f.learnt, skill.Match{Teams: teams, At: f.now}).Draw
}
