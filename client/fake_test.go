package client_test

import (
	"context"
	"net"
	"testing"

	"go.uber.org/goleak"
	"google.golang.org/grpc"
	"google.golang.org/grpc/test/bufconn"

	"github.com/skillserver/skillserver/client"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

// fake is a server whose calls are the test's own functions.
type fake struct {
	pb.UnimplementedRatingServiceServer
	pb.UnimplementedMatchmakingServiceServer

	results func(pb.RatingService_StreamResultsServer) error
	create  func(*pb.Ticket) (*pb.Ticket, error)
	watch   func(pb.MatchmakingService_WatchTicketServer) error
	cancel  func(id string)
	claim   func(pb.MatchmakingService_ClaimMatchesServer) error
	assign  func(*pb.AssignMatchRequest) error
}

func (f *fake) StreamResults(stream pb.RatingService_StreamResultsServer) error {
	return f.results(stream)
}

func (f *fake) CreateTicket(_ context.Context, r *pb.CreateTicketRequest) (*pb.CreateTicketResponse, error) {
	ticket, err := f.create(r.GetTicket())
	return &pb.CreateTicketResponse{Ticket: ticket}, err
}

func (f *fake) WatchTicket(_ *pb.WatchTicketRequest, stream pb.MatchmakingService_WatchTicketServer) error {
	return f.watch(stream)
}

func (f *fake) CancelTicket(_ context.Context, r *pb.CancelTicketRequest) (*pb.CancelTicketResponse, error) {
	f.cancel(r.GetTicketId())
	return &pb.CancelTicketResponse{}, nil
}

func (f *fake) ClaimMatches(_ *pb.ClaimMatchesRequest, stream pb.MatchmakingService_ClaimMatchesServer) error {
	return f.claim(stream)
}

func (f *fake) AssignMatch(_ context.Context, r *pb.AssignMatchRequest) (*pb.AssignMatchResponse, error) {
	return &pb.AssignMatchResponse{}, f.assign(r)
}

// connect serves the fake in memory until the test ends.
func (f *fake) connect(t *testing.T) *client.Client {
	t.Helper()
	port := bufconn.Listen(1 << 16)
	server := grpc.NewServer()
	pb.RegisterRatingServiceServer(server, f)
	pb.RegisterMatchmakingServiceServer(server, f)
	go func() { _ = server.Serve(port) }()
	t.Cleanup(server.Stop)
	return dial(t, port.DialContext)
}

func dial(t *testing.T, open func(context.Context) (net.Conn, error)) *client.Client {
	t.Helper()
	c, err := client.Dial("passthrough:///fake",
		grpc.WithContextDialer(func(ctx context.Context, _ string) (net.Conn, error) { return open(ctx) }))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = c.Close() })
	return c
}
