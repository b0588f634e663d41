package load

import (
	"fmt"
	"slices"
	"sync"

	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// referee checks the matches of one queue as tickets are shown them.
// It is safe for concurrent use.
type referee struct {
	queue *pb.Queue
	meter *meter

	mu      sync.Mutex
	matchOf map[string]string   // by ticket id
	tickets map[string][]string // by match id
}

func newReferee(queue *pb.Queue, m *meter) *referee {
	return &referee{queue: queue, meter: m, matchOf: map[string]string{}, tickets: map[string][]string{}}
}

// inspect checks a match that was shown to a ticket.
func (r *referee) inspect(ticket *pb.Ticket, match *pb.Match) {
	if !slices.Contains(match.GetTicketIds(), ticket.GetId()) {
		r.meter.fail(fmt.Errorf("ticket %s was given match %s, which does not list it", ticket.GetId(), match.GetId()))
	}
	if !slices.ContainsFunc(match.GetTeams(), func(team *pb.Team) bool { return holds(team, ticket) }) {
		r.meter.fail(fmt.Errorf("no team of match %s has the whole party of ticket %s", match.GetId(), ticket.GetId()))
	}

	r.mu.Lock()
	defer r.mu.Unlock()
	if first, seen := r.tickets[match.GetId()]; seen {
		if !slices.Equal(first, match.GetTicketIds()) {
			r.meter.fail(fmt.Errorf("match %s was shown with different tickets", match.GetId()))
		}
		return
	}
	r.tickets[match.GetId()] = match.GetTicketIds()
	for _, id := range match.GetTicketIds() {
		if other, taken := r.matchOf[id]; taken {
			r.meter.fail(fmt.Errorf("ticket %s is in two matches, %s and %s", id, other, match.GetId()))
		}
		r.matchOf[id] = match.GetId()
	}
	if !slices.EqualFunc(match.GetTeams(), r.queue.GetTeamSizes(), func(team *pb.Team, size int32) bool {
		return len(team.GetPlayers()) == int(size)
	}) {
		r.meter.fail(fmt.Errorf("match %s does not have teams of %v", match.GetId(), r.queue.GetTeamSizes()))
	}
}

// holds reports whether a team has every player of a ticket.
func holds(team *pb.Team, ticket *pb.Ticket) bool {
	for _, player := range ticket.GetPlayers() {
		if !slices.ContainsFunc(team.GetPlayers(), func(p *pb.Participant) bool { return p.GetId() == player.GetId() }) {
			return false
		}
	}
	return true
}

// matched reports whether any match so far has listed the ticket.
func (r *referee) matched(ticketID string) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	_, listed := r.matchOf[ticketID]
	return listed
}
