package queue

import (
	"cmp"
	"fmt"
	"math"
	"time"

	"google.golang.org/protobuf/types/known/durationpb"

	"github.com/skillserver/skillserver/internal/fault"
	"github.com/skillserver/skillserver/internal/game"
	"github.com/skillserver/skillserver/internal/matchmaker"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

const (
	defaultTicketTTL     = 10 * time.Minute
	defaultAssignTimeout = 2 * time.Minute
	defaultOfferTimeout  = 10 * time.Second
	// minOfferTimeout keeps an ignored offer from becoming a stream of commits.
	minOfferTimeout = 100 * time.Millisecond
	// offersPerMatch is the least number of offers that fit in an assign_timeout by default.
	offersPerMatch = 3
	maxDuration    = 30 * 24 * time.Hour
)

// Check refuses a definition that Put would refuse whatever the store holds.
func Check(queue *pb.Queue) error {
	switch {
	case queue == nil:
		return fault.Invalid("queue", "is required")
	case queue.GetOfferTimeout() != nil && queue.GetOfferTimeout().AsDuration() < minOfferTimeout:
		return fault.Invalid("offer_timeout", "must be at least %v", minOfferTimeout)
	case len(queue.GetRoles()) > 0:
		return unsupported("roles")
	case queue.GetMaxLatencyMs() != nil:
		return unsupported("max_latency_ms")
	case len(queue.GetSameAttributes()) > 0:
		return unsupported("same_attributes")
	}
	return cmp.Or(
		game.CheckID("name", queue.GetName()),
		game.CheckText("ladder", queue.GetLadder()),
		checkTeamSizes(queue.GetTeamSizes()),
		checkSchedule("min_balance", queue.GetMinBalance(), 1),
		checkSchedule("max_spread", queue.GetMaxSpread(), math.MaxFloat64),
		checkSchedule("min_quality", queue.GetMinQuality(), 1),
		checkSchedule("min_draw_probability", queue.GetMinDrawProbability(), 1),
		checkTimeout("ticket_ttl", queue.GetTicketTtl()),
		checkTimeout("assign_timeout", queue.GetAssignTimeout()),
		checkTimeout("offer_timeout", queue.GetOfferTimeout()),
	)
}

func unsupported(field string) error {
	return fault.Invalid(field, "is not supported by this version")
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

func checkSchedule(field string, schedule *pb.Schedule, most float64) error {
	if schedule == nil {
		return nil
	}
	over := schedule.GetOver()
	switch err := cmp.Or(checkLimit("start", schedule.GetStart(), most), checkLimit("end", schedule.GetEnd(), most)); {
	case err != nil:
		return fault.Within(err, "%s", field)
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

// Rules returns what a definition asks of the matchmaker.
func Rules(queue *pb.Queue) matchmaker.Rules {
	return matchmaker.Rules{
		TeamSizes:  ints(queue.GetTeamSizes()),
		MinBalance: scheduleOf(queue.GetMinBalance()),
		MaxSpread:  scheduleOf(queue.GetMaxSpread()),
		MinQuality: scheduleOf(queue.GetMinQuality()),
		MinDraw:    scheduleOf(queue.GetMinDrawProbability()),
	}
}

func scheduleOf(schedule *pb.Schedule) *matchmaker.Schedule {
	if schedule == nil {
		return nil
	}
	return &matchmaker.Schedule{Start: schedule.GetStart(), End: schedule.GetEnd(), Over: schedule.GetOver().AsDuration()}
}

func ints(values []int32) []int {
	converted := make([]int, len(values))
	for i, value := range values {
		converted[i] = int(value)
	}
	return converted
}

// TicketTTL returns how long a ticket may wait in a queue.
func TicketTTL(queue *pb.Queue) time.Duration {
	return cmp.Or(queue.GetTicketTtl().AsDuration(), defaultTicketTTL)
}

func assignTimeout(queue *pb.Queue) time.Duration {
	return cmp.Or(queue.GetAssignTimeout().AsDuration(), defaultAssignTimeout)
}

func offerTimeout(queue *pb.Queue) time.Duration {
	return cmp.Or(queue.GetOfferTimeout().AsDuration(), min(defaultOfferTimeout, max(assignTimeout(queue)/offersPerMatch, minOfferTimeout)))
}
