package queue

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/skillserver/skillserver/internal/matchmaker"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

const (
	defaultTicketTTL     = 10 * time.Minute
	defaultAssignTimeout = 2 * time.Minute
	defaultOfferTimeout  = 10 * time.Second
	defaultCapacity      = 100_000
	// minOfferTimeout keeps an ignored offer from becoming a stream of commits.
	minOfferTimeout = 100 * time.Millisecond
	// offersPerMatch is the least number of offers that fit in an assign_timeout by default.
	offersPerMatch = 3
	maxDuration    = 30 * 24 * time.Hour
)

// Rules returns what a definition asks of the matchmaker.
func Rules(queue *pb.Queue) matchmaker.Rules {
	rules := matchmaker.Rules{
		TeamSizes:     ints(queue.GetTeamSizes()),
		MinBalance:    scheduleOf(queue.GetMinBalance()),
		MaxSpread:     scheduleOf(queue.GetMaxSpread()),
		MinQuality:    scheduleOf(queue.GetMinQuality()),
		MinDraw:       scheduleOf(queue.GetMinDrawProbability()),
		Roles:         quotasOf(queue, len(queue.GetTeamSizes())),
		MaxLatency:    scheduleOf(queue.GetMaxLatencyMs()),
		Attributes:    attributeRules(queue),
		AvoidRematch:  queue.GetAvoidRematch().AsDuration(),
		MaxPremadeGap: scheduleOf(queue.GetMaxPremadeGap()),
	}
	if u := queue.GetUndersize(); u != nil {
		rules.Undersize = &matchmaker.Undersize{After: u.GetAfter().AsDuration(), MinTeams: int(u.GetMinTeams()), MinTeamSize: int(u.GetMinTeamSize())}
	}
	return rules
}

// casting is a message that gives seats by role: a queue, or a lobby to be split.
type casting interface {
	GetRoles() map[string]int32
	GetTeamRoles() []*pb.TeamRoles
}

// quotasOf returns each team's seats by role, or nil if there are no roles.
func quotasOf(c casting, teams int) (quotas []map[string]int) {
	if len(c.GetRoles()) > 0 {
		return slices.Repeat([]map[string]int{intValues(c.GetRoles())}, teams)
	}
	for _, team := range c.GetTeamRoles() {
		quotas = append(quotas, intValues(team.GetRoles()))
	}
	return quotas
}

func attributeRules(queue *pb.Queue) (rules []matchmaker.AttributeRule) {
	for _, name := range queue.GetSameAttributes() {
		rules = append(rules, matchmaker.AttributeRule{Name: name, Kind: matchmaker.Same})
	}
	for _, name := range queue.GetSharedAttributes() {
		rules = append(rules, matchmaker.AttributeRule{Name: name, Kind: matchmaker.Shared})
	}
	for _, name := range slices.Sorted(maps.Keys(queue.GetNearAttributes())) {
		distance := cmp.Or(scheduleOf(queue.GetNearAttributes()[name]), new(matchmaker.Schedule))
		rules = append(rules, matchmaker.AttributeRule{Name: name, Kind: matchmaker.Near, Distance: *distance})
	}
	for i := range rules {
		rules[i].Lapse = queue.GetLapsingAttributes()[rules[i].Name].AsDuration()
	}
	return rules
}

func scheduleOf(schedule *pb.Schedule) *matchmaker.Schedule {
	if schedule == nil {
		return nil
	}
	return &matchmaker.Schedule{Start: schedule.GetStart(), End: schedule.GetEnd(), Over: schedule.GetOver().AsDuration(), Curve: schedule.GetCurve()}
}

func ints(values []int32) []int {
	converted := make([]int, len(values))
	for i, value := range values {
		converted[i] = int(value)
	}
	return converted
}

func intValues(values map[string]int32) map[string]int {
	if len(values) == 0 {
		return nil
	}
	converted := make(map[string]int, len(values))
	for key, value := range values {
		converted[key] = int(value)
	}
	return converted
}

// Capacity returns the most tickets that may wait in a queue.
func Capacity(queue *pb.Queue) int { return cmp.Or(int(queue.GetCapacity()), defaultCapacity) }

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
