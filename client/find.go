package client

import (
	"cmp"
	"context"
	"crypto/rand"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// leaveTimeout bounds the call that takes an abandoned ticket out of its queue.
const leaveTimeout = 2 * time.Second

// A FindOption changes how [Client.FindMatch] works.
type FindOption func(*search)

// OnTicketChange has FindMatch call observe with the ticket each time its state changes,
// for instance to show "match found" before there is a game server, or to answer a ready
// check. A server that forgot the ticket sends it back to QUEUED. FindMatch waits for observe.
func OnTicketChange(observe func(*pb.Ticket)) FindOption {
	return func(s *search) { s.observe = observe }
}

// UntilMatched has FindMatch return the match as soon as it is formed, with no game server yet,
// for a caller who finds one itself. It should then call AssignMatch, or the match is offered to hosts.
func UntilMatched() FindOption {
	return func(s *search) { s.untilMatched = true }
}

// FindMatch queues a ticket, for one player or a party, and returns its match once that has
// a game server. A ticket without an id is given a random one. In a queue with a ready check,
// the caller accepts from [OnTicketChange].
//
// It waits out a server that is away for as long as ctx allows, and creates the ticket
// again if the server comes back without it. When ctx ends it tries to cancel the ticket.
// It fails with [ErrTicketExpired], [ErrTicketCancelled] or a gRPC status error.
func (c *Client) FindMatch(ctx context.Context, ticket *pb.Ticket, options ...FindOption) (*pb.Match, error) {
	s := &search{matchmaking: c.Matchmaking, ticket: &pb.Ticket{}}
	proto.Merge(s.ticket, ticket)
	if s.ticket.GetId() == "" {
		s.ticket.Id = rand.Text() // an id made by the server would be lost with its reply
	}
	for _, option := range options {
		option(s)
	}

	if err := s.pace.repeat(ctx, s.follow); err != nil {
		// gRPC can notice a deadline a moment before the context does.
		if ctx.Err() != nil || status.Code(err) == codes.DeadlineExceeded {
			s.leave(ctx)
			err = contextError(cmp.Or(ctx.Err(), context.DeadlineExceeded)) // and words it as a broken stream
		}
		return nil, err
	}
	switch s.seen.GetState() {
	case pb.TicketState_TICKET_STATE_EXPIRED:
		return nil, ErrTicketExpired
	case pb.TicketState_TICKET_STATE_CANCELLED:
		return nil, ErrTicketCancelled
	default:
		return s.seen.GetMatch(), nil
	}
}

// search is one call of FindMatch.
type search struct {
	matchmaking  pb.MatchmakingServiceClient
	ticket       *pb.Ticket // as asked for
	seen         *pb.Ticket // as the server last had it
	observe      func(*pb.Ticket)
	untilMatched bool
	pace         pacer
}

// follow creates the ticket, which is harmless if it exists, and watches it to its end.
func (s *search) follow(ctx context.Context) error {
	ctx, hangUp := context.WithCancel(ctx)
	defer hangUp()
	created, err := s.matchmaking.CreateTicket(ctx, &pb.CreateTicketRequest{Ticket: s.ticket})
	if err != nil {
		return err
	}
	if s.see(created.GetTicket()); s.ended() {
		return nil
	}
	watch, err := s.matchmaking.WatchTicket(ctx, &pb.WatchTicketRequest{Queue: s.ticket.GetQueue(), TicketId: s.ticket.GetId()})
	if err != nil {
		return err
	}
	for !s.ended() {
		change, err := watch.Recv()
		if status.Code(err) == codes.NotFound {
			return status.Error(codes.Unavailable, "the server has forgotten the ticket")
		} else if err != nil {
			return err
		}
		s.see(change.GetTicket())
	}
	return nil
}

func (s *search) see(ticket *pb.Ticket) {
	changed := ticket.GetState() != s.seen.GetState() || ticket.GetMatch().GetId() != s.seen.GetMatch().GetId()
	s.seen = ticket
	if !changed {
		return
	}
	s.pace = pacer{}
	if s.observe != nil {
		s.observe(ticket)
	}
}

func (s *search) ended() bool {
	state := s.seen.GetState()
	return state == pb.TicketState_TICKET_STATE_MATCHED && s.untilMatched ||
		state == pb.TicketState_TICKET_STATE_ASSIGNED ||
		state == pb.TicketState_TICKET_STATE_CANCELLED ||
		state == pb.TicketState_TICKET_STATE_EXPIRED
}

// leave keeps players who have gone from being matched. If it fails, the ticket expires in time.
func (s *search) leave(ctx context.Context) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), leaveTimeout)
	defer cancel()
	_, _ = s.matchmaking.CancelTicket(ctx, &pb.CancelTicketRequest{Queue: s.ticket.GetQueue(), TicketId: s.ticket.GetId()})
}
