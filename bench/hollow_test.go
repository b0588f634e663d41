package bench

import (
	"context"
	"net"
	"sync"
	"testing"
	"time"

	"google.golang.org/grpc"

	"github.com/skillserver/skillserver/client"
	"github.com/skillserver/skillserver/internal/cli"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
	"github.com/skillserver/skillserver/test/rig"
)

// hollow answers a ticket's calls at once with a ready-made match: no store, no matching and no wait.
type hollow struct {
	pb.UnimplementedMatchmakingServiceServer
	match *pb.Match
}

func (hollow) CreateTicket(_ context.Context, request *pb.CreateTicketRequest) (*pb.CreateTicketResponse, error) {
	return &pb.CreateTicketResponse{Ticket: request.GetTicket()}, nil
}

func (h hollow) WatchTicket(_ *pb.WatchTicketRequest, stream pb.MatchmakingService_WatchTicketServer) error {
	// A failed send shows at the client.
	_ = stream.Send(&pb.WatchTicketResponse{Ticket: &pb.Ticket{State: pb.TicketState_TICKET_STATE_QUEUED}})
	_ = stream.Send(&pb.WatchTicketResponse{Ticket: &pb.Ticket{State: pb.TicketState_TICKET_STATE_MATCHED, Match: h.match}})
	<-stream.Context().Done()
	return nil
}

// hollowRate returns how many tickets a second gRPC alone can carry, with both ends in this process.
func hollowRate(b *testing.B, teamSize int32) float64 {
	defer cli.CollectSparingly()()
	match := &pb.Match{Teams: []*pb.Team{{}, {}}}
	for seat := range 2 * int(teamSize) {
		team := match.Teams[seat%2]
		team.Players = append(team.Players, &pb.Participant{Id: rig.PlayerID(seat)})
		match.TicketIds = append(match.TicketIds, rig.PlayerID(seat))
	}
	port, err := net.Listen("tcp", "127.0.0.1:0")
	must(b, err)
	server := grpc.NewServer()
	pb.RegisterMatchmakingServiceServer(server, hollow{match: match})
	go func() { _ = server.Serve(port) }() // ends with Stop
	defer server.Stop()
	c, err := client.Dial(port.Addr().String())
	must(b, err)
	defer c.Close()

	var players sync.WaitGroup
	ctx, start := rig.Context(b), time.Now()
	for range creators {
		players.Go(func() {
			for range crowdTickets / creators {
				if _, err := c.FindMatch(ctx, &pb.Ticket{Queue: "crowd"}, client.UntilMatched()); err != nil {
					b.Error(err)
					return
				}
			}
		})
	}
	players.Wait()
	return crowdTickets / creators * creators / time.Since(start).Seconds()
}
