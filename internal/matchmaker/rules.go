package matchmaker

import (
	"math"
	"slices"
	"time"
)

// Rules say what makes a match. The limits follow the longest wait in the match,
// and apply to the lineup that [Splits] prefers.
type Rules struct {
	TeamSizes []int
	// MinBalance and MaxSpread, when nil, start near zero tolerance, suit most
	// players of a ladder after 10 s, and admit anyone after 30 s.
	MinBalance, MaxSpread *Schedule
	// MinQuality and MinDraw, when nil, are no limit.
	MinQuality, MinDraw *Schedule

	// Roles is nil, or has for each team quotas that add up to its size.
	Roles []map[string]int
	// MaxLatency is in milliseconds, and follows each ticket's own wait.
	MaxLatency *Schedule
	Attributes []AttributeRule
	// AvoidRematch keeps the opponents of one match out of the next until both have
	// waited this long.
	AvoidRematch time.Duration
	// MaxPremadeGap is the most that the teams' largest parties may differ in size.
	MaxPremadeGap *Schedule
	Undersize     *Undersize
}

// Undersize lets a match start short once its longest wait reaches After. It may
// drop teams from the end down to MinTeams, and cap every team at one size down to
// MinTeamSize; a minimum of 0 does not shrink. The largest legal match wins, and
// role quotas become maxima.
type Undersize struct {
	After                 time.Duration
	MinTeams, MinTeamSize int
}

// The default limits widen slowly at first, which is all that a busy queue sees,
// and then fast, so that a quiet one is quick.
const (
	ordinaryWait = 10 * time.Second
	longestWait  = 30 * time.Second

	// Spread is in beta. It grows with the square of the wait.
	firstSpreadPerPlayer = 0.002
	ordinarySpread       = 6.0

	// Balance is limited through the lead of one team over another, in standard
	// deviations: 0.05 is a 52% favourite. It grows with a high power of the wait,
	// so that nearly every match of a busy queue stays a toss-up. Larger teams can
	// be evened out in more ways, so each team-mate makes it hold out longer.
	firstLead        = 0.02
	ordinaryLead     = 1.5
	soloLeadPower    = 6
	leadPowerPerMate = 2
	highestLeadPower = 14
)

// tolerance keeps rounding error from refusing a match that is exactly at a limit.
const tolerance = 1e-12

func (r *Rules) maxSpread(waited time.Duration) float64 {
	if r.MaxSpread != nil {
		return r.MaxSpread.After(waited) + tolerance
	}
	x := impatience(waited)
	return firstSpreadPerPlayer*float64(sum(r.TeamSizes)-1) + ordinarySpread*x*x
}

func (r *Rules) minLogBalance(waited time.Duration, teams int) float64 {
	if r.MinBalance != nil {
		return logFloor(r.MinBalance, waited)
	}
	power := min(soloLeadPower+leadPowerPerMate*(slices.Min(r.TeamSizes)-1), highestLeadPower)
	lead := firstLead + ordinaryLead*math.Pow(impatience(waited), float64(power))
	// Every further team is one more way for a match to be uneven.
	return -lead * lead / 2 * float64(teams-1)
}

func (r *Rules) maxPremadeGap(waited time.Duration) int {
	if r.MaxPremadeGap == nil {
		return math.MaxInt32
	}
	return int(min(r.MaxPremadeGap.After(waited)+tolerance, math.MaxInt32))
}

// impatience is 0 at first, 1 after an ordinary wait, and endless after the longest.
func impatience(waited time.Duration) float64 {
	if waited >= longestWait {
		return math.Inf(1)
	}
	return float64(max(waited, 0)) / float64(ordinaryWait)
}

// logFloor returns the logarithm of a lower limit, which may be absent.
func logFloor(limit *Schedule, waited time.Duration) float64 {
	if limit == nil {
		return math.Inf(-1)
	}
	return math.Log(max(limit.After(waited), 0)) - tolerance
}

// nextMilestone returns the next wait at which some limit reaches its end, or false
// if they all have.
func (r *Rules) nextMilestone(waited time.Duration) (next time.Duration, ok bool) {
	note := func(end time.Duration) {
		if end > max(waited, 0) && (!ok || end < next) {
			next, ok = end, true
		}
	}
	if r.MinBalance == nil || r.MaxSpread == nil {
		note(longestWait)
	}
	for _, limit := range [...]*Schedule{r.MinBalance, r.MaxSpread, r.MinQuality, r.MinDraw, r.MaxPremadeGap} {
		if limit != nil && limit.Start != limit.End {
			note(limit.Over)
		}
	}
	for _, rule := range r.Attributes {
		if rule.Kind == Near && rule.Distance.Start != rule.Distance.End {
			note(rule.Distance.Over)
		}
	}
	return next, ok
}
