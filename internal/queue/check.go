package queue

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"google.golang.org/protobuf/types/known/durationpb"

	"github.com/skillserver/skillserver/internal/fault"
	"github.com/skillserver/skillserver/internal/game"
	"github.com/skillserver/skillserver/internal/skill"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// Check refuses a definition that Put would refuse whatever the store holds.
func Check(queue *pb.Queue) error {
	switch {
	case queue == nil:
		return fault.Invalid("queue", "is required")
	case queue.GetOfferTimeout() != nil && queue.GetOfferTimeout().AsDuration() < minOfferTimeout:
		return fault.Invalid("offer_timeout", "must be at least %v", minOfferTimeout)
	case queue.GetCapacity() < 0:
		return fault.Invalid("capacity", "must not be negative")
	case queue.GetUndersize().GetAfter().AsDuration() < 0:
		return fault.Invalid("undersize.after", "must not be negative")
	}
	return cmp.Or(
		game.CheckID("name", queue.GetName()),
		game.CheckText("ladder", queue.GetLadder()),
		checkTeamSizes(queue.GetTeamSizes()),
		checkRoles(queue, queue.GetTeamSizes()),
		checkAttributes(queue),
		checkSchedule("max_latency_ms", queue.GetMaxLatencyMs(), math.MaxFloat64),
		checkSchedule("max_premade_gap", queue.GetMaxPremadeGap(), math.MaxFloat64),
		checkTimeout("avoid_rematch", queue.GetAvoidRematch()),
		checkTimeout("ready_check", queue.GetReadyCheck()),
		checkSchedule("min_balance", queue.GetMinBalance(), 1),
		checkSchedule("max_spread", queue.GetMaxSpread(), math.MaxFloat64),
		checkSchedule("min_quality", queue.GetMinQuality(), 1),
		checkSchedule("min_draw_probability", queue.GetMinDrawProbability(), 1),
		checkTimeout("ticket_ttl", queue.GetTicketTtl()),
		checkTimeout("assign_timeout", queue.GetAssignTimeout()),
		checkTimeout("offer_timeout", queue.GetOfferTimeout()),
	)
}

// CheckFor also refuses a definition that could never form a match under the ladder's model.
func CheckFor(queue *pb.Queue, model skill.Model) error {
	if err := Check(queue); err != nil {
		return err
	}
	if err := skill.CheckShape(model, ints(queue.GetTeamSizes())); err != nil {
		return fault.Invalid("team_sizes", "%w", err)
	}
	if err := Rules(queue).Check(model, TicketTTL(queue)); err != nil {
		return fault.Invalid("queue", "could never form a match as defined: %w", err)
	}
	if teams := cmp.Or(int(queue.GetUndersize().GetMinTeams()), len(queue.GetTeamSizes())); Capacity(queue) < teams {
		return fault.Invalid("capacity", "is %d, but a match needs a ticket for each of %d teams", Capacity(queue), teams)
	}
	return nil
}

func checkRoles(c casting, sizes []int32) error {
	field, quotas := "roles", quotasOf(c, len(sizes))
	switch perTeam := len(c.GetTeamRoles()); {
	case perTeam == 0:
	case len(c.GetRoles()) > 0:
		return fault.Invalid("team_roles", "cannot be given as well as roles")
	case perTeam != len(sizes):
		return fault.Invalid("team_roles", "there are %d for %d teams", perTeam, len(sizes))
	default:
		field = "team_roles"
	}
	for team, quota := range quotas {
		total := 0
		for role, count := range quota {
			if total += count; count < 1 {
				return fault.Invalid(field, "%.64q must have at least one seat, not %d", role, count)
			}
		}
		if total != int(sizes[team]) {
			return fault.Invalid(field, "make %d seats for a team of %d", total, sizes[team])
		}
		if err := game.CheckNames(field, slices.Collect(maps.Keys(quota))); err != nil {
			return err
		}
	}
	return nil
}

func checkAttributes(queue *pb.Queue) error {
	var names []string
	for _, rule := range attributeRules(queue) {
		if slices.Contains(names, rule.Name) {
			return fault.Invalid("attributes", "%.64q has two rules", rule.Name)
		}
		names = append(names, rule.Name)
		if err := cmp.Or(
			game.CheckNames("attributes", names),
			checkSchedule("near_attributes."+rule.Name, queue.GetNearAttributes()[rule.Name], math.MaxFloat64),
			checkTimeout("lapsing_attributes."+rule.Name, queue.GetLapsingAttributes()[rule.Name]),
		); err != nil {
			return err
		}
	}
	for name := range queue.GetLapsingAttributes() {
		if !slices.Contains(names, name) {
			return fault.Invalid("lapsing_attributes", "%.64q has no rule to lapse", name)
		}
	}
	return nil
}

func checkTeamSizes(sizes []int32) error {
	if len(sizes) < 2 {
		return fault.Invalid("team_sizes", "a match needs at least two teams, not %d", len(sizes))
	}
	for i, size := range sizes {
		if size < 1 {
			return fault.Invalid(fmt.Sprintf("team_sizes[%d]", i), "must be at least 1, not %d", size)
		}
	}
	if players := seats(sizes); players > game.MaxPlayers {
		return fault.Invalid("team_sizes", "make %d players; the limit is %d", players, game.MaxPlayers)
	}
	return nil
}

func seats(teamSizes []int32) int {
	total := 0
	for _, size := range teamSizes {
		total += int(size)
	}
	return total
}

// Past these, a curve is a step.
const leastCurve, mostCurve = 0.1, 100

func checkSchedule(field string, schedule *pb.Schedule, most float64) error {
	if schedule == nil {
		return nil
	}
	over := schedule.GetOver()
	switch err := cmp.Or(checkLimit("start", schedule.GetStart(), most), checkLimit("end", schedule.GetEnd(), most)); {
	case err != nil:
		return fault.Within(err, "%s", field)
	case schedule.GetCurve() != 0 && !(schedule.GetCurve() >= leastCurve && schedule.GetCurve() <= mostCurve):
		return fault.Invalid(field+".curve", "must be from %v to %v, not %v", leastCurve, mostCurve, schedule.GetCurve())
	case over.AsDuration() != 0:
		return checkTimeout(field+".over", over)
	case schedule.GetStart() != schedule.GetEnd():
		return fault.Invalid(field+".over", "is required when start and end differ")
	}
	return nil
}

func checkLimit(field string, limit, most float64) error {
	switch {
	case limit < 0:
		return fault.Invalid(field, "must not be negative")
	case limit > most && !math.IsInf(limit, 1):
		return fault.Invalid(field, "must be at most %g, not %g", most, limit)
	}
	return game.CheckFinite(field, limit)
}

func checkTimeout(field string, timeout *durationpb.Duration) error {
	if d := timeout.AsDuration(); timeout != nil && (!timeout.IsValid() || d <= 0 || d > maxDuration) {
		return fault.Invalid(field, "must be above 0 and at most 30 days, not %v", d)
	}
	return nil
}
