package queue

import (
	"cmp"
	"context"
	"slices"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/skillserver/skillserver/internal/cache/record"
	"github.com/skillserver/skillserver/internal/game"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// Accept answers a ready check, and returns the ticket as it stands.
func (s *Service) Accept(ctx context.Context, request *pb.AcceptMatchRequest) (*pb.Ticket, error) {
	queue, id := request.GetQueue(), request.GetTicketId()
	if err := cmp.Or(checkTicketName(queue, id), game.CheckID("match_id", request.GetMatchId())); err != nil {
		return nil, err
	}
	return s.changeTicket(ctx, queue, id, nil, func(d *draft) error { return d.accept(id, request.GetMatchId()) })
}

// propose starts a match's ready check.
func (d *draft) propose(match *record.Match) {
	deadline := d.now.Add(d.definition.GetReadyCheck().AsDuration())
	match.Proposed, match.Deadline, match.Match.AcceptBy = true, deadline.UnixMicro(), timestamppb.New(deadline)
	d.matches.put(match.GetMatch().GetId(), match)
	d.moveAll(match.GetMatch(), proposed)
}

// accept does nothing for an answer that is late or repeated.
func (d *draft) accept(id, matchID string) error {
	if d.tickets.get(id) == nil {
		return ticketNotFound(id)
	}
	d.expireMatch(d.tickets.get(id).GetMatchId())
	if ticket := d.tickets.get(id); !isProposedIn(ticket, matchID) || ticket.GetTicket().GetAccepted() {
		return nil
	}
	ticket := d.moved(id, proposed, matchID)
	ticket.Ticket.Accepted = true
	d.put(ticket)

	switch match := d.matches.get(matchID); {
	case match.GetDeclined():
		d.decline(matchID)
	case len(d.undecided(match)) == 0:
		d.confirm(match)
	}
	return nil
}

// decline fails a ready check. Those who have accepted go back to the queue with their
// waiting time; the undecided keep the rest of their time in which to do the same.
func (d *draft) decline(matchID string) {
	match := proto.CloneOf(d.matches.get(matchID))
	for _, id := range match.GetMatch().GetTicketIds() {
		if ticket := d.tickets.get(id); isProposedIn(ticket, matchID) && ticket.GetTicket().GetAccepted() {
			back := d.moved(id, queued, "")
			back.TimeProposed += max(d.now.Sub(match.GetMatch().GetCreatedAt().AsTime()), 0).Microseconds()
			d.put(back)
		}
	}
	match.Declined, match.Ended = true, len(d.undecided(match)) == 0
	d.matches.put(matchID, match)
}

// timeOut ends a ready check whose time is up.
func (d *draft) timeOut(match *record.Match) {
	for _, id := range d.undecided(match) {
		d.move(id, cancelled, "")
	}
	d.decline(match.GetMatch().GetId())
}

// undecided returns the tickets that have yet to answer.
func (d *draft) undecided(match *record.Match) []string {
	return slices.DeleteFunc(slices.Clone(match.GetMatch().GetTicketIds()), func(id string) bool {
		ticket := d.tickets.get(id)
		return !isProposedIn(ticket, match.GetMatch().GetId()) || ticket.GetTicket().GetAccepted()
	})
}

// isProposedIn looks at the ticket, as one that a failed match still lists may have moved on.
func isProposedIn(ticket *record.Ticket, matchID string) bool {
	return ticket.State() == proposed && ticket.GetMatchId() == matchID
}
