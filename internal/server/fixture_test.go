package server_test

import (
	"context"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"go.uber.org/zap"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/testing/protocmp"

	"github.com/skillserver/skillserver/client"
	"github.com/skillserver/skillserver/internal/cache"
	"github.com/skillserver/skillserver/internal/cache/redistest"
	"github.com/skillserver/skillserver/internal/server"
	"github.com/skillserver/skillserver/internal/server/servertest"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// patience bounds a test that would otherwise hang.
const patience = 60 * time.Second

// fixture is a client of a running server, with helpers that fail the test on an error.
type fixture struct {
	*testing.T
	*client.Client
	ctx    context.Context
	store  *cache.Store
	server *server.Server
}

// onEachStore runs a test on the embedded store and on a real Redis.
func onEachStore(t *testing.T, test func(f *fixture)) {
	t.Helper()
	t.Parallel()
	t.Run("embedded", func(t *testing.T) {
		t.Parallel()
		test(serve(t, embeddedStore(t, t.TempDir())))
	})
	t.Run("redis", func(t *testing.T) {
		t.Parallel()
		test(serve(t, redisStore(t, redistest.Start(t).URL())))
	})
}

// onEmbedded starts a server for a test that does not depend on the store.
func onEmbedded(t *testing.T) *fixture {
	t.Helper()
	t.Parallel()
	return serve(t, embeddedStore(t, t.TempDir()))
}

func embeddedStore(t *testing.T, dir string) *cache.Store {
	t.Helper()
	store, err := cache.OpenEmbedded(t.Context(), dir, zap.NewNop())
	return closing(t, store, err)
}

func redisStore(t *testing.T, url string) *cache.Store {
	t.Helper()
	store, err := cache.Open(t.Context(), cache.Config{URL: url}, zap.NewNop())
	return closing(t, store, err)
}

func closing(t *testing.T, store *cache.Store, err error) *cache.Store {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = store.Close() })
	return store
}

func serve(t *testing.T, store *cache.Store) *fixture {
	t.Helper()
	running := servertest.StartOn(t, store)
	c, err := client.Dial(running.Addr())
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	t.Cleanup(func() {
		cancel()
		_ = c.Close()
	})
	return &fixture{T: t, Client: c, ctx: ctx, store: store, server: running}
}

func (f *fixture) ok(err error) {
	f.Helper()
	if err != nil {
		f.Fatal(err)
	}
}

func (f *fixture) fails(err error, code codes.Code, mentioning string) {
	f.Helper()
	if s := status.Convert(err); s.Code() != code || !strings.Contains(s.Message(), mentioning) {
		f.Errorf("got %v, want %v mentioning %q", err, code, mentioning)
	}
}

func (f *fixture) same(what string, got, want any, options ...cmp.Option) {
	f.Helper()
	if diff := cmp.Diff(want, got, append(options, protocmp.Transform())...); diff != "" {
		f.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

// teams reads sides such as "ann bob", ranked in the order given.
func teams(sides ...string) []*pb.Team {
	all := make([]*pb.Team, len(sides))
	for i, side := range sides {
		all[i] = &pb.Team{Rank: new(int32(i))}
		for id := range strings.FieldsSeq(side) {
			all[i].Players = append(all[i].Players, &pb.Participant{Id: id})
		}
	}
	return all
}

func result(id string, sides ...string) *pb.MatchResult {
	return &pb.MatchResult{MatchId: id, Teams: teams(sides...)}
}

func (f *fixture) tryReport(result *pb.MatchResult) (*pb.Receipt, error) {
	response, err := f.Ratings.ReportResult(f.ctx, &pb.ReportResultRequest{Result: result})
	return response.GetReceipt(), err
}

func (f *fixture) report(result *pb.MatchResult) *pb.Receipt {
	f.Helper()
	receipt, err := f.tryReport(result)
	f.ok(err)
	return receipt
}

func (f *fixture) players(ladder string, ids ...string) []*pb.Player {
	f.Helper()
	response, err := f.Ratings.GetPlayers(f.ctx, &pb.GetPlayersRequest{Ladder: ladder, PlayerIds: ids})
	f.ok(err)
	return response.GetPlayers()
}

func (f *fixture) status() *pb.LadderStatus {
	f.Helper()
	response, err := f.Admin.GetLadder(f.ctx, &pb.GetLadderRequest{})
	f.ok(err)
	return response.GetStatus()
}

func (f *fixture) tryPutLadder(ladder *pb.Ladder) (*pb.Ladder, error) {
	response, err := f.Admin.PutLadder(f.ctx, &pb.PutLadderRequest{Ladder: ladder})
	return response.GetLadder(), err
}

func (f *fixture) putLadder(ladder *pb.Ladder) *pb.Ladder {
	f.Helper()
	stored, err := f.tryPutLadder(ladder)
	f.ok(err)
	return stored
}

// rate makes the default ladder TrueSkill, with settled players at the given means.
func (f *fixture) rate(mus map[string]float64) {
	f.Helper()
	f.putLadder(&pb.Ladder{Model: "trueskill"})
	request := new(pb.SetPlayersRequest)
	for id, mu := range mus {
		request.Players = append(request.Players, &pb.Player{Id: id, Rating: &pb.Rating{Mu: mu, Sigma: 1}})
	}
	_, err := f.Admin.SetPlayers(f.ctx, request)
	f.ok(err)
}

func (f *fixture) tryPutQueue(queue *pb.Queue) (*pb.Queue, error) {
	response, err := f.Admin.PutQueue(f.ctx, &pb.PutQueueRequest{Queue: queue})
	return response.GetQueue(), err
}

func (f *fixture) putQueue(queue *pb.Queue) *pb.Queue {
	f.Helper()
	stored, err := f.tryPutQueue(queue)
	f.ok(err)
	return stored
}

// ticket is for the given players or, if there are none, for one who has the ticket's id.
func ticket(queue, id string, players ...string) *pb.Ticket {
	if len(players) == 0 {
		players = []string{id}
	}
	t := &pb.Ticket{Queue: queue, Id: id}
	for _, player := range players {
		t.Players = append(t.Players, &pb.TicketPlayer{Id: player})
	}
	return t
}

func (f *fixture) tryCreate(ticket *pb.Ticket) (*pb.Ticket, error) {
	response, err := f.Matchmaking.CreateTicket(f.ctx, &pb.CreateTicketRequest{Ticket: ticket})
	return response.GetTicket(), err
}

func (f *fixture) create(ticket *pb.Ticket) *pb.Ticket {
	f.Helper()
	created, err := f.tryCreate(ticket)
	f.ok(err)
	return created
}

func (f *fixture) get(queue, id string) *pb.Ticket {
	f.Helper()
	response, err := f.Matchmaking.GetTicket(f.ctx, &pb.GetTicketRequest{Queue: queue, TicketId: id})
	f.ok(err)
	return response.GetTicket()
}

func (f *fixture) cancel(queue, id string) *pb.Ticket {
	f.Helper()
	response, err := f.Matchmaking.CancelTicket(f.ctx, &pb.CancelTicketRequest{Queue: queue, TicketId: id})
	f.ok(err)
	return response.GetTicket()
}

func (f *fixture) watch(queue, id string) pb.MatchmakingService_WatchTicketClient {
	f.Helper()
	stream, err := f.Matchmaking.WatchTicket(f.ctx, &pb.WatchTicketRequest{Queue: queue, TicketId: id})
	f.ok(err)
	return stream
}

// await watches a ticket until it is in the given state.
func (f *fixture) await(queue, id string, state pb.TicketState) *pb.Ticket {
	f.Helper()
	for stream := f.watch(queue, id); ; {
		response, err := stream.Recv()
		if err != nil {
			f.Fatalf("ticket %s never became %v: %v", id, state, err)
		}
		if response.GetTicket().GetState() == state {
			return response.GetTicket()
		}
	}
}

func (f *fixture) claim(request *pb.ClaimMatchesRequest) (next func() *pb.Match) {
	f.Helper()
	stream, err := f.Matchmaking.ClaimMatches(f.ctx, request)
	f.ok(err)
	return func() *pb.Match {
		f.Helper()
		response, err := stream.Recv()
		f.ok(err)
		return response.GetMatch()
	}
}

func (f *fixture) assign(match *pb.Match, connection string) error {
	_, err := f.Matchmaking.AssignMatch(f.ctx, &pb.AssignMatchRequest{Queue: match.GetQueue(), MatchId: match.GetId(), Connection: connection})
	return err
}

const (
	queued    = pb.TicketState_TICKET_STATE_QUEUED
	proposed  = pb.TicketState_TICKET_STATE_PROPOSED
	matched   = pb.TicketState_TICKET_STATE_MATCHED
	assigned  = pb.TicketState_TICKET_STATE_ASSIGNED
	cancelled = pb.TicketState_TICKET_STATE_CANCELLED
	expired   = pb.TicketState_TICKET_STATE_EXPIRED
)
