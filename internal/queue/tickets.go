package queue

import (
	"context"
	"crypto/rand"

	"github.com/skillserver/skillserver/internal/cache/record"
	"github.com/skillserver/skillserver/internal/fault"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// Create queues a ticket and returns it as it stands.
func (s *Service) Create(ctx context.Context, ticket *pb.Ticket) (*pb.Ticket, error) {
	if err := checkTicket(ticket); err != nil {
		return nil, err
	}
	return s.create(ctx, ticket)
}

// RequestBackfill queues a running game's request for players, or replaces it.
func (s *Service) RequestBackfill(ctx context.Context, request *pb.RequestBackfillRequest) (*pb.Ticket, error) {
	ticket := &pb.Ticket{Queue: request.GetQueue(), Id: request.GetTicketId(), Attributes: request.GetAttributes(), Backfill: request.GetBackfill()}
	if err := checkBackfill(ticket); err != nil {
		return nil, err
	}
	return s.create(ctx, ticket)
}

func (s *Service) create(ctx context.Context, ticket *pb.Ticket) (*pb.Ticket, error) {
	ticket = requestOf(ticket)
	if ticket.GetId() == "" {
		ticket.Id = rand.Text()
	}
	created, err := s.changeTicket(ctx, ticket.GetQueue(), ticket.GetId(), playerIDs(ticket), func(d *draft) error {
		return d.create(ticket)
	})
	if err == nil {
		s.runner(ticket.GetQueue()) // a new queue should not wait to be discovered
	}
	return created, err
}

// Cancel takes a ticket out of its queue if it still waits, and returns it as it stands.
func (s *Service) Cancel(ctx context.Context, queue, id string) (*pb.Ticket, error) {
	if err := checkTicketName(queue, id); err != nil {
		return nil, err
	}
	return s.changeTicket(ctx, queue, id, nil, func(d *draft) error { return d.cancel(id) })
}

func (s *Service) changeTicket(ctx context.Context, queue, id string, players []string, apply func(*draft) error) (*pb.Ticket, error) {
	var ticket *pb.Ticket
	err := s.do(ctx, queue, &change{tickets: []string{id}, players: players, apply: func(d *draft) error {
		err := apply(d)
		ticket = d.show(id)
		return err
	}})
	if err != nil {
		return nil, err
	}
	return ticket, nil
}

// Ticket returns a ticket as it stands and, if its players are queued, their outlook.
func (s *Service) Ticket(ctx context.Context, queue, id string) (*pb.GetTicketResponse, error) {
	if err := checkTicketName(queue, id); err != nil {
		return nil, err
	}
	current, err := s.read(ctx, queue, id)
	if err != nil {
		return nil, err
	}
	wait, err := s.runner(queue).outlook(ctx, current.ticket)
	return &pb.GetTicketResponse{Ticket: shown(current.ticket, current.match), Wait: wait}, err
}

// requestOf returns the part of a ticket that its caller chooses.
func requestOf(ticket *pb.Ticket) *pb.Ticket {
	return &pb.Ticket{Queue: ticket.GetQueue(), Id: ticket.GetId(), Players: ticket.GetPlayers(), Attributes: ticket.GetAttributes(), Backfill: ticket.GetBackfill()}
}

// shown returns a stored ticket as its caller sees it.
func shown(stored *record.Ticket, match *record.Match) *pb.Ticket {
	ticket := requestOf(stored.GetTicket())
	ticket.State, ticket.CreatedAt, ticket.Match = stored.State(), stored.GetTicket().GetCreatedAt(), match.GetMatch()
	ticket.Accepted = stored.GetTicket().GetAccepted()
	return ticket
}

func playerIDs(ticket *pb.Ticket) []string {
	ids := make([]string, len(ticket.GetPlayers()))
	for i, player := range ticket.GetPlayers() {
		ids[i] = player.GetId()
	}
	return ids
}

func ticketNotFound(id string) error {
	return fault.TicketNotFound.Errorf("there is no ticket %q", id)
}
