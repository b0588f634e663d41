package queue

import (
	"cmp"
	"context"
	"crypto/rand"
	"slices"

	"google.golang.org/protobuf/proto"

	"github.com/skillserver/skillserver/internal/cache/record"
	"github.com/skillserver/skillserver/internal/fault"
	"github.com/skillserver/skillserver/internal/game"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// maxTicketBytes bounds what every server keeps of each waiting ticket.
const maxTicketBytes = 64 << 10

// Create queues a ticket and returns it as it stands.
func (s *Service) Create(ctx context.Context, ticket *pb.Ticket) (*pb.Ticket, error) {
	if err := checkTicket(ticket); err != nil {
		return nil, err
	}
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

// Ticket returns a ticket as it stands.
func (s *Service) Ticket(ctx context.Context, queue, id string) (*pb.Ticket, error) {
	if err := checkTicketName(queue, id); err != nil {
		return nil, err
	}
	current, err := s.read(ctx, queue, id)
	if err != nil {
		return nil, err
	}
	return shown(current.ticket, current.match), nil
}

// sighting is a ticket with its match, if it has one.
type sighting struct {
	ticket *record.Ticket
	match  *record.Match
}

func (s *Service) read(ctx context.Context, queue, id string) (sighting, error) {
	stored := s.store.Queue(queue)
	for {
		tickets, err := stored.Tickets(ctx, id)
		if err != nil {
			return sighting{}, err
		}
		ticket := tickets[0]
		if ticket == nil {
			_, err := s.Get(ctx, queue)
			return sighting{}, cmp.Or(err, ticketNotFound(id))
		}
		if ticket.GetMatchId() == "" {
			return sighting{ticket: ticket}, nil
		}
		matches, err := stored.Matches(ctx, ticket.GetMatchId())
		if err != nil {
			return sighting{}, err
		}
		// If the match ended between the two reads then so did the ticket: read it again.
		if ticket.Ended() || !matches[0].GetEnded() {
			return sighting{ticket, matches[0]}, nil
		}
	}
}

// requestOf returns the part of a ticket that its caller chooses.
func requestOf(ticket *pb.Ticket) *pb.Ticket {
	return &pb.Ticket{Queue: ticket.GetQueue(), Id: ticket.GetId(), Players: ticket.GetPlayers(), Attributes: ticket.GetAttributes()}
}

// shown returns a stored ticket as its caller sees it.
func shown(stored *record.Ticket, match *record.Match) *pb.Ticket {
	ticket := requestOf(stored.GetTicket())
	ticket.State, ticket.CreatedAt, ticket.Match = stored.State(), stored.GetTicket().GetCreatedAt(), match.GetMatch()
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

func checkTicketName(queue, id string) error {
	return cmp.Or(game.CheckID("queue", queue), game.CheckID("ticket_id", id))
}

func checkTicket(ticket *pb.Ticket) error {
	if ticket == nil {
		return fault.Invalid("ticket", "is required")
	}
	party := make([]*pb.Participant, len(ticket.GetPlayers()))
	for i, player := range ticket.GetPlayers() {
		if len(player.GetAvoid()) > 0 {
			return fault.Within(unsupported("avoid"), "players[%d]", i)
		}
		party[i] = &pb.Participant{Id: player.GetId()}
	}
	if size := proto.Size(requestOf(ticket)); size > maxTicketBytes {
		return fault.Invalid("ticket", "has %d bytes; the limit is %d", size, maxTicketBytes)
	}
	return cmp.Or(game.CheckID("queue", ticket.GetQueue()), game.CheckText("id", ticket.GetId()), game.CheckLobby(party))
}

// checkFit refuses a ticket that no match of the queue could take.
func checkFit(ticket *pb.Ticket, queue *pb.Queue) error {
	if size, largest := len(ticket.GetPlayers()), int(slices.Max(queue.GetTeamSizes())); size > largest {
		return fault.Invalid("players", "a party of %d fits no team of queue %q, whose largest has %d", size, queue.GetName(), largest)
	}
	return nil
}
