package rig

import (
	"context"
	"fmt"
	"slices"

	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// Join queues a solo player under a ticket of the same id, so that it may be repeated.
func (s *Server) Join(ctx context.Context, queue, player string) error {
	ticket := &pb.Ticket{Queue: queue, Id: player, Players: []*pb.TicketPlayer{{Id: player}}}
	_, err := s.Matchmaking.CreateTicket(ctx, &pb.CreateTicketRequest{Ticket: ticket})
	return err
}

// AwaitMatch watches a ticket until it has a match.
func (s *Server) AwaitMatch(queue, ticket string) *pb.Match {
	s.tb.Helper()
	ctx, cancel := context.WithCancel(Context(s.tb))
	defer cancel()
	watch, err := s.Matchmaking.WatchTicket(ctx, &pb.WatchTicketRequest{Queue: queue, TicketId: ticket})
	var news *pb.WatchTicketResponse
	for err == nil && news.GetTicket().GetMatch() == nil {
		news, err = watch.Recv()
	}
	if err != nil {
		s.tb.Fatalf("wait for the match of ticket %q: %v", ticket, err)
	}
	return news.GetTicket().GetMatch()
}

// Pairings is the match of each ticket, gathered from wherever matches were seen.
type Pairings map[string]*pb.Match

// Note takes in a match, and fails if it contradicts one seen before.
func (p Pairings) Note(match *pb.Match) error {
	tickets := match.GetTicketIds()
	for i, ticket := range tickets {
		if slices.Contains(tickets[:i], ticket) {
			return fmt.Errorf("ticket %q is twice in %v", ticket, match)
		}
		if earlier, ok := p[ticket]; ok && (earlier.GetId() != match.GetId() || !slices.Equal(earlier.GetTicketIds(), tickets)) {
			return fmt.Errorf("ticket %q is in two matches:\n%v\n%v", ticket, earlier, match)
		}
		p[ticket] = match
	}
	return nil
}
