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
	proposed  = pb.TicketState_TICKET_STATE_PROPOSED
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

	tickets   ledger[*record.Ticket]
	matches   ledger[*record.Match]
	holders   ledger[string]           // by player: the ticket that they wait on
	lastGames ledger[*record.LastGame] // by player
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
		lastGames:  newLedger[*record.LastGame](),
	}
}

// sequence returns that of the event which the draft will become.
func (d *draft) sequence() int64 { return d.before.GetSequence() + 1 }

// create queues a ticket, unless it repeats one that exists. A backfill request replaces its namesake.
func (d *draft) create(ticket *pb.Ticket) error {
	id, first := ticket.GetId(), d.tickets.get(ticket.GetId())
	switch replaces := ticket.GetBackfill() != nil && first.GetTicket().GetBackfill() != nil; {
	case first == nil:
	case proto.Equal(ticket, requestOf(first.GetTicket())), replaces && first.Ended():
		return nil
	case !replaces:
		return fault.IDReused.Errorf("ticket %q was created before with other content", id)
	case isFull(ticket.GetBackfill(), d.definition):
		return d.cancel(id) // left live, the old request would send players to a full game
	}
	if err := admit(ticket, d.definition); err != nil {
		return err
	}
	next := &record.Ticket{Ticket: requestOf(ticket)}
	for _, player := range ticket.GetPlayers() {
		if holder := d.holders.get(player.GetId()); holder != "" {
			return fault.PlayerQueued.Errorf("player %q already waits in this queue on ticket %q", player.GetId(), holder)
		}
		if d.avoidsRematches() {
			next.LastGames = append(next.LastGames, cmp.Or(d.lastGames.get(player.GetId()), new(record.LastGame)))
		}
	}
	// A backfill request makes room, so it is never turned away.
	if capacity := Capacity(d.definition); int(d.head.GetTickets()) >= capacity && ticket.GetBackfill() == nil {
		return fault.QueueFull.Errorf("queue %q is at its capacity of %d tickets", d.definition.GetName(), capacity)
	}
	next.Ticket.State, next.Ticket.CreatedAt = queued, cmp.Or(first.GetTicket().GetCreatedAt(), timestamppb.New(d.now))
	d.put(next)
	return nil
}

func isFull(backfill *pb.Backfill, queue *pb.Queue) bool {
	return slices.EqualFunc(backfill.GetTeams(), queue.GetTeamSizes(), func(team *pb.Team, size int32) bool {
		return len(team.GetPlayers()) == int(size)
	})
}

// cancel ends a ticket that still waits.
func (d *draft) cancel(id string) error {
	ticket := d.tickets.get(id)
	if ticket == nil {
		return ticketNotFound(id)
	}
	if ticket.Waiting() {
		d.move(id, cancelled, "")
	}
	if ticket.State() == proposed {
		d.decline(ticket.GetMatchId())
	}
	return nil
}

// form makes a match if its tickets are still as the matchmaker saw them.
func (d *draft) form(found found) {
	for id, sequence := range found.sequences {
		if ticket := d.tickets.get(id); ticket.State() != queued || ticket.GetSequence() != sequence {
			return
		}
	}
	match := &record.Match{Match: proto.CloneOf(found.match)}
	match.Match.CreatedAt = timestamppb.New(d.now)
	switch backfill := match.Match.GetBackfillId(); {
	case backfill != "":
		d.remember(match.Match)
		d.end(match, assigned, d.tickets.get(backfill).GetTicket().GetBackfill().GetConnection())
		d.move(backfill, assigned, match.Match.GetId())
	case d.definition.GetReadyCheck() != nil:
		d.propose(match)
	default:
		d.confirm(match)
	}
}

// confirm has a match wait for a game server.
func (d *draft) confirm(match *record.Match) {
	d.matches.put(match.GetMatch().GetId(), &record.Match{Match: match.GetMatch(), Deadline: d.now.Add(assignTimeout(d.definition)).UnixMicro()})
	d.moveAll(match.GetMatch(), matched)
	d.remember(match.GetMatch())
}

func (d *draft) avoidsRematches() bool { return d.definition.GetAvoidRematch() != nil }

// remember notes who met whom, if the queue cares.
func (d *draft) remember(match *pb.Match) {
	if !d.avoidsRematches() {
		return
	}
	for i, team := range match.GetTeams() {
		for _, player := range team.GetPlayers() {
			d.lastGames.put(player.GetId(), &record.LastGame{MatchId: match.GetId(), Team: int32(i)})
		}
	}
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
	case match.GetProposed():
		return fault.MatchNotReady.Errorf("match %q has not passed its ready check", id)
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

// expireMatch ends a match that has waited too long for its players or for a game server.
func (d *draft) expireMatch(id string) {
	switch match := d.matches.get(id); {
	case match == nil || match.GetEnded() || d.now.UnixMicro() < match.GetDeadline():
	case match.GetProposed():
		d.timeOut(match)
	default:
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
	d.put(d.moved(id, state, matchID))
}

func (d *draft) moved(id string, state pb.TicketState, matchID string) *record.Ticket {
	old := d.tickets.get(id)
	ticket := shown(old, nil)
	ticket.State, ticket.Accepted = state, false
	return &record.Ticket{Ticket: ticket, MatchId: matchID, LastGames: old.GetLastGames(), TimeProposed: old.GetTimeProposed()}
}

// put stores a ticket, and keeps the holders and the counts in step with it.
func (d *draft) put(ticket *record.Ticket) {
	id, players := ticket.GetTicket().GetId(), ticket.GetTicket().GetPlayers()
	if ticket.Waiting() != d.tickets.get(id).Waiting() {
		holder, change := "", int32(-1)
		if ticket.Waiting() {
			holder, change = id, 1
		}
		for _, player := range players {
			d.holders.put(player.GetId(), holder)
		}
		d.head.Tickets += change
		d.head.Players += change * int32(len(players))
	}
	ticket.Sequence = d.sequence()
	d.tickets.put(id, ticket)
}

// show returns a ticket as its caller sees it.
func (d *draft) show(id string) *pb.Ticket {
	ticket := d.tickets.get(id)
	return shown(ticket, d.matches.get(ticket.GetMatchId()))
}

// expiry returns when a waiting ticket expires. It follows the current definition.
func expiry(ticket *record.Ticket, queue *pb.Queue) time.Time {
	return ticket.GetTicket().GetCreatedAt().AsTime().Add(TicketTTL(queue) + time.Duration(ticket.GetTimeProposed())*time.Microsecond)
}

// isFree reports whether a match can be offered.
func isFree(match *record.Match, now time.Time) bool {
	return !match.GetEnded() && !match.GetProposed() && match.GetOfferedUntil() <= now.UnixMicro() && now.UnixMicro() < match.GetDeadline()
}
