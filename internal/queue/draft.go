package queue

import (
	"cmp"
	"slices"
	"time"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/skillserver/skillserver/internal/cache"
	"github.com/skillserver/skillserver/internal/cache/record"
	"github.com/skillserver/skillserver/internal/fault"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

const (
	queued    = pb.TicketState_TICKET_STATE_QUEUED
	matched   = pb.TicketState_TICKET_STATE_MATCHED
	assigned  = pb.TicketState_TICKET_STATE_ASSIGNED
	cancelled = pb.TicketState_TICKET_STATE_CANCELLED
	expired   = pb.TicketState_TICKET_STATE_EXPIRED
)

// draft is a queue as the changes of one batch leave it. Its methods are the only ways in
// which a ticket or a match changes state. They replace records and never edit them,
// so an answer given to one caller is safe from the next.
type draft struct {
	definition   *pb.Queue
	now          time.Time
	before, head *record.QueueHead

	tickets ledger[*record.Ticket]
	matches ledger[*record.Match]
	holders ledger[string] // by player: the ticket that they wait on
}

func newDraft(state cache.QueueState) *draft {
	before := cmp.Or(state.Head, new(record.QueueHead))
	return &draft{
		definition: state.Definition,
		now:        state.Now,
		before:     before,
		head:       proto.CloneOf(before),
		tickets:    newLedger[*record.Ticket](),
		matches:    newLedger[*record.Match](),
		holders:    newLedger[string](),
	}
}

// sequence returns that of the event which the draft will become.
func (d *draft) sequence() int64 { return d.before.GetSequence() + 1 }

// create queues a ticket, unless it repeats one that exists.
func (d *draft) create(ticket *pb.Ticket) error {
	if first := d.tickets.get(ticket.GetId()); first != nil {
		if !proto.Equal(ticket, requestOf(first.GetTicket())) {
			return fault.IDReused.Errorf("ticket %q was created before with other content", ticket.GetId())
		}
		return nil
	}
	if err := checkFit(ticket, d.definition); err != nil {
		return err
	}
	for _, player := range ticket.GetPlayers() {
		if holder := d.holders.get(player.GetId()); holder != "" {
			return fault.PlayerQueued.Errorf("player %q already waits in this queue on ticket %q", player.GetId(), holder)
		}
	}
	for _, player := range ticket.GetPlayers() {
		d.holders.put(player.GetId(), ticket.GetId())
	}
	ticket = requestOf(ticket)
	ticket.State, ticket.CreatedAt = queued, timestamppb.New(d.now)
	d.tickets.put(ticket.GetId(), &record.Ticket{Ticket: ticket, Sequence: d.sequence()})
	return nil
}

// cancel ends a ticket that still waits.
func (d *draft) cancel(id string) error {
	switch ticket := d.tickets.get(id); {
	case ticket == nil:
		return ticketNotFound(id)
	case ticket.State() == queued:
		d.move(id, cancelled, "")
	}
	return nil
}

// form makes a match if all its tickets still wait.
func (d *draft) form(match *pb.Match) {
	if slices.ContainsFunc(match.GetTicketIds(), func(id string) bool { return d.tickets.get(id).State() != queued }) {
		return
	}
	d.matches.put(match.GetId(), &record.Match{Match: match, Deadline: d.now.Add(assignTimeout(d.definition)).UnixMicro()})
	d.moveAll(match, matched)
}

// offer reserves a match for one claimer and returns it, or nil if it is not free.
func (d *draft) offer(id string) *record.Match {
	match := d.matches.get(id)
	if match == nil || !isFree(match, d.now) {
		return nil
	}
	match = proto.CloneOf(match)
	match.OfferedUntil = d.now.Add(offerTimeout(d.definition)).UnixMicro()
	d.matches.put(id, match)
	return match
}

// assign gives a match its game server.
func (d *draft) assign(id, connection string) error {
	d.expireMatch(id)
	match := d.matches.get(id)
	switch first := match.GetMatch().GetConnection(); {
	case match == nil:
		return fault.MatchNotFound.Errorf("queue %q has no match %q", d.definition.GetName(), id)
	case first == connection:
		return nil
	case first != "":
		return fault.MatchAssigned.Errorf("match %q is already assigned to another connection", id)
	case match.GetEnded():
		return fault.MatchExpired.Errorf("match %q was not assigned within assign_timeout", id)
	}
	d.end(match, assigned, connection)
	return nil
}

// expireTicket ends a ticket that has waited too long for a match.
func (d *draft) expireTicket(id string) {
	if ticket := d.tickets.get(id); ticket.State() == queued && !d.now.Before(expiry(ticket, d.definition)) {
		d.move(id, expired, "")
	}
}

// expireMatch ends a match that has waited too long for a game server.
func (d *draft) expireMatch(id string) {
	if match := d.matches.get(id); match != nil && !match.GetEnded() && d.now.UnixMicro() >= match.GetDeadline() {
		d.end(match, expired, "")
	}
}

func (d *draft) end(match *record.Match, state pb.TicketState, connection string) {
	match = proto.CloneOf(match)
	match.Ended, match.Match.Connection = true, connection
	d.matches.put(match.GetMatch().GetId(), match)
	d.moveAll(match.GetMatch(), state)
}

func (d *draft) moveAll(match *pb.Match, state pb.TicketState) {
	for _, id := range match.GetTicketIds() {
		d.move(id, state, match.GetId())
	}
}

func (d *draft) move(id string, state pb.TicketState, matchID string) {
	old := d.tickets.get(id)
	if old.State() == queued {
		for _, player := range old.GetTicket().GetPlayers() {
			d.holders.put(player.GetId(), "")
		}
	}
	ticket := shown(old, nil)
	ticket.State = state
	d.tickets.put(id, &record.Ticket{Ticket: ticket, MatchId: matchID, Sequence: d.sequence()})
}

// show returns a ticket as its caller sees it.
func (d *draft) show(id string) *pb.Ticket {
	ticket := d.tickets.get(id)
	return shown(ticket, d.matches.get(ticket.GetMatchId()))
}

// expiry returns when a waiting ticket expires. It follows the current definition.
func expiry(ticket *record.Ticket, queue *pb.Queue) time.Time {
	return ticket.GetTicket().GetCreatedAt().AsTime().Add(TicketTTL(queue))
}

// isFree reports whether a match can be offered.
func isFree(match *record.Match, now time.Time) bool {
	return !match.GetEnded() && match.GetOfferedUntil() <= now.UnixMicro() && now.UnixMicro() < match.GetDeadline()
}
