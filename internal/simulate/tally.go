package simulate

import (
	"cmp"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/skillserver/skillserver/internal/skill"
)

// tossUpMargin is how far from an even share a toss-up's chances may be: 48% to 52% for two teams.
const tossUpMargin = 0.04

// fate is how a ticket ends.
type fate int

const (
	matched fate = iota
	expired
	stillWaiting // after [maxPatience]
	unfit        // refused by the rules
	overCapacity
	fates
)

// stay is a measured ticket's time in the queue.
type stay struct {
	since   time.Time
	seconds float64
	skill   float64 // the players' true mean
	party   bool
	matched bool
}

// tally records what happens between two times. A ticket counts by when it arrives, not
// by when it ends, which would favour short waits.
type tally struct {
	scenario    Scenario
	from, until time.Time

	fates             [fates]int
	stays             []stay
	spreads           []float64
	predicted, actual odds
}

func newTally(s Scenario) *tally {
	return &tally{scenario: s, from: opening.Add(s.WarmUp), until: opening.Add(s.WarmUp + s.Duration)}
}

func (t *tally) covers(at time.Time) bool { return !at.Before(t.from) && at.Before(t.until) }

func (t *tally) ticket(v *visit, f fate, now time.Time) {
	if !t.covers(v.Since) {
		return
	}
	if t.fates[f]++; f != unfit && f != overCapacity {
		t.stays = append(t.stays, stay{v.Since, now.Sub(v.Since).Seconds(), stat.Mean(v.skills, nil), len(v.Players) > 1, f == matched})
	}
}

func (t *tally) match(teams [][]*visit, spread float64, now time.Time) {
	if !t.covers(now) {
		return
	}
	rated, known := make([]skill.Team, len(teams)), make([]skill.Team, len(teams))
	for i, team := range teams {
		for _, v := range team {
			for p, player := range v.Players {
				seat := skill.Player{Career: player.Career, Weight: 1}
				if len(v.Players) > 1 {
					seat.Party = v.ID
				}
				rated[i].Players = append(rated[i].Players, seat)
				seat.Rating = skill.Rating{Mu: v.skills[p]}
				known[i].Players = append(known[i].Players, seat)
			}
		}
	}
	t.spreads = append(t.spreads, spread)
	t.predicted.add(t.scenario.Model.Predict(nil, skill.Match{Teams: rated, At: now}).Win)
	t.actual.add(t.scenario.Model.Predict(nil, skill.Match{Teams: known, At: now}).Win)
}

// odds collects matches' win chances.
type odds struct {
	favourites []float64
	tossUps    int
}

func (o *odds) add(win []float64) {
	even, best := 1/float64(len(win)), slices.Max(win)
	o.favourites = append(o.favourites, best)
	if max(best-even, even-slices.Min(win)) <= tossUpMargin*even {
		o.tossUps++
	}
}

func (o *odds) chances() Chances {
	return Chances{Favourite: summarise(o.favourites), TossUps: float64(o.tossUps) / float64(max(len(o.favourites), 1))}
}

func (t *tally) outcome() *Outcome {
	s := t.scenario
	o := &Outcome{
		Queue: s.Queue.GetName(), Crowd: s.Crowd, Seed: s.Seed, Beta: tidy(betaOf(s.Model)),
		WarmUp: s.WarmUp.Seconds(), Duration: s.Duration.Seconds(),
		Tickets: Tickets{
			Matched: t.fates[matched], Expired: t.fates[expired], StillWaiting: t.fates[stillWaiting],
			Unfit: t.fates[unfit], OverCapacity: t.fates[overCapacity],
		},
		Matches: len(t.spreads), Spread: summarise(t.spreads), Predicted: t.predicted.chances(), True: t.actual.chances(),
	}
	slices.SortFunc(t.stays, func(a, b stay) int { return cmp.Compare(a.skill, b.skill) })
	hundredth, half := int(math.Ceil(float64(len(t.stays))/100)), t.from.Add(s.Duration/2)
	all := func(stay) bool { return true }
	o.Waits = Waits{
		All:        waitOf(t.stays, all),
		Parties:    waitOf(t.stays, func(s stay) bool { return s.party }),
		Top:        waitOf(t.stays[len(t.stays)-hundredth:], all),
		Bottom:     waitOf(t.stays[:hundredth], all),
		FirstHalf:  waitOf(t.stays, func(s stay) bool { return s.since.Before(half) }),
		SecondHalf: waitOf(t.stays, func(s stay) bool { return !s.since.Before(half) }),
	}
	return o
}

func waitOf(stays []stay, counts func(stay) bool) (w Wait) {
	var seconds []float64
	for _, s := range stays {
		if !counts(s) {
			continue
		}
		if seconds = append(seconds, s.seconds); !s.matched {
			w.Unmatched++
		}
	}
	w.Tickets, w.Summary = len(seconds), summarise(seconds)
	return w
}

// summarise sorts values as it goes.
func summarise(values []float64) Summary {
	if len(values) == 0 {
		return Summary{}
	}
	slices.Sort(values)
	at := func(p float64) float64 { return stat.Quantile(p, stat.Empirical, values, nil) }
	return Summary{Mean: stat.Mean(values, nil), P50: at(0.5), P90: at(0.9), P99: at(0.99), Max: at(1)}
}
