package observe_test

import (
	"context"
	"net"
	"net/http"
	"net/http/httptest"
	"strconv"
	"strings"
	"testing"
	"time"

	"go.uber.org/zap"
	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"

	"github.com/skillserver/skillserver/internal/cache"
	"github.com/skillserver/skillserver/internal/ladder"
	"github.com/skillserver/skillserver/internal/observe"
	"github.com/skillserver/skillserver/internal/queue"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// patience bounds a test that would otherwise hang.
const patience = 30 * time.Second

// fixture observes the ladder "ranked" and its queue "duel".
type fixture struct {
	*testing.T
	observe.Config
	observer *observe.Observer
}

// start fills in what the config lacks, with an embedded store by default.
func start(t *testing.T, config observe.Config) *fixture {
	t.Helper()
	f := &fixture{T: t, Config: config}
	var err error
	if f.Logger == nil {
		f.Logger = zap.NewNop()
	}
	if f.Store == nil {
		f.Store, err = cache.OpenEmbedded(t.Context(), t.TempDir(), zap.NewNop())
		f.ok(err)
	}
	f.Ladders = ladder.NewService(f.Store)
	f.Queues = queue.Start(f.Store, f.Ladders, zap.NewNop())
	t.Cleanup(func() {
		f.Queues.Stop()
		_ = f.Store.Close()
	})
	f.observer, err = observe.Start(t.Context(), f.Config)
	f.ok(err)
	t.Cleanup(func() { f.ok(f.observer.Close(context.Background())) })
	f.ok(f.Ladders.Seed(t.Context(), &pb.Ladder{Name: "ranked"}, false))
	f.ok(f.Queues.Seed(t.Context(), &pb.Queue{Name: "duel", Ladder: "ranked", TeamSizes: []int32{1, 1}}, false))
	return f
}

func (f *fixture) ok(err error) {
	f.Helper()
	if err != nil {
		f.Fatal(err)
	}
}

// report has ann beat bob.
func (f *fixture) report(id string) error {
	report, err := f.Ladders.Submit(f.Context(), &pb.MatchResult{Ladder: "ranked", MatchId: id, Teams: []*pb.Team{
		{Rank: new(int32(0)), Players: []*pb.Participant{{Id: "ann"}}},
		{Rank: new(int32(1)), Players: []*pb.Participant{{Id: "bob"}}},
	}})
	if err == nil {
		_, err = report.Receipt(f.Context())
	}
	return err
}

func (f *fixture) enqueue(player string) {
	f.Helper()
	_, err := f.Queues.Create(f.Context(), &pb.Ticket{Queue: "duel", Id: player, Players: []*pb.TicketPlayer{{Id: player}}})
	f.ok(err)
}

// ratings predicts nothing and answers each streamed result twice.
type ratings struct {
	pb.UnimplementedRatingServiceServer
}

func (ratings) Predict(context.Context, *pb.PredictRequest) (*pb.PredictResponse, error) {
	return new(pb.PredictResponse), nil
}

func (ratings) StreamResults(stream pb.RatingService_StreamResultsServer) error {
	for {
		if _, err := stream.Recv(); err != nil {
			return err
		}
		for range 2 {
			if err := stream.Send(new(pb.StreamResultsResponse)); err != nil {
				return err
			}
		}
	}
}

// serve runs an observed gRPC server and connects to it.
func (f *fixture) serve(options ...grpc.ServerOption) (*grpc.Server, *grpc.ClientConn) {
	f.Helper()
	server := grpc.NewServer(append(f.observer.ServerOptions(), options...)...)
	pb.RegisterRatingServiceServer(server, ratings{})
	conn, err := grpc.NewClient(listen(f.T, server), grpc.WithTransportCredentials(insecure.NewCredentials()))
	f.ok(err)
	f.Cleanup(func() { _ = conn.Close() })
	return server, conn
}

func listen(t *testing.T, server *grpc.Server) string {
	t.Helper()
	port, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	go func() { _ = server.Serve(port) }()
	t.Cleanup(server.Stop)
	return port.Addr().String()
}

// exchange opens a stream and sees one message through. The stream lasts until it is cancelled.
func (f *fixture) exchange(conn *grpc.ClientConn) context.CancelFunc {
	f.Helper()
	ctx, cancel := context.WithCancel(f.Context())
	stream, err := pb.NewRatingServiceClient(conn).StreamResults(ctx)
	f.ok(err)
	f.ok(stream.Send(new(pb.StreamResultsRequest)))
	_, err = stream.Recv()
	f.ok(err)
	return cancel
}

func get(handler http.Handler, path string) *httptest.ResponseRecorder {
	response := httptest.NewRecorder()
	handler.ServeHTTP(response, httptest.NewRequest(http.MethodGet, path, nil))
	return response
}

// samples has each value by its series, as written in a scrape.
type samples map[string]float64

func (f *fixture) scrape() samples {
	f.Helper()
	response := get(f.observer.Metrics(), "/metrics")
	if response.Code != http.StatusOK {
		f.Fatalf("the scrape failed with %d: %s", response.Code, response.Body)
	}
	all := make(samples)
	for line := range strings.Lines(response.Body.String()) {
		if !strings.HasPrefix(line, "#") {
			gap := strings.LastIndexByte(line, ' ')
			value, err := strconv.ParseFloat(strings.TrimSpace(line[gap:]), 64)
			f.ok(err)
			all[line[:gap]] = value
		}
	}
	return all
}

// mention reports whether any series contains all the parts.
func (s samples) mention(parts ...string) bool {
	for series := range s {
		all := true
		for _, part := range parts {
			all = all && strings.Contains(series, part)
		}
		if all {
			return true
		}
	}
	return false
}

// await returns the first scrape that agrees with want. A call is counted only after its client has the answer.
func (f *fixture) await(want samples) samples {
	f.Helper()
	for deadline := time.Now().Add(patience); ; time.Sleep(5 * time.Millisecond) {
		got, wrong := f.scrape(), ""
		for series, value := range want {
			if have, ok := got[series]; !ok || have != value {
				wrong = series
			}
		}
		if wrong == "" {
			return got
		} else if time.Now().After(deadline) {
			f.Fatalf("%s is %v (present: %t), want %v", wrong, got[wrong], got.mention(wrong), want[wrong])
		}
	}
}
