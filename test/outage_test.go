package test

import (
	"errors"
	"net/http"
	"testing"

	"google.golang.org/grpc/codes"
	healthpb "google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/grpc/status"

	"github.com/skillserver/skillserver/internal/cache/redistest"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
	"github.com/skillserver/skillserver/test/rig"
)

func TestServiceResumesWhenRedisReturnsWithItsData(t *testing.T) {
	t.Parallel()
	o := beforeOutage(t, "--appendonly", "yes", "--appendfsync", "always")
	o.takeRedisDown()
	o.bringRedisBack()

	if o.awaitReceipt("during").GetDuplicate() {
		t.Error("the result that was refused had been counted")
	}
	if !o.awaitReceipt("before").GetDuplicate() {
		t.Error("the result from before the outage was counted again")
	}
	o.wantGames(2)
	o.join("late")
	o.wantMatch("early", "late")
}

func TestServiceResumesWhenRedisReturnsEmpty(t *testing.T) {
	t.Parallel()
	o := beforeOutage(t)
	o.takeRedisDown()
	o.bringRedisBack()
	o.wantFreshStart()
}

// A restart can fall between two of the server's health checks.
func TestServiceResumesWhenRedisRestartsEmptyAtOnce(t *testing.T) {
	t.Parallel()
	o := beforeOutage(t)
	o.redis.Restart()
	o.wantFreshStart()
}

// outage is a server whose Redis comes and goes, and one stream that stays open throughout.
type outage struct {
	t      *testing.T
	redis  *redistest.Server
	server *rig.Server
	stream pb.RatingService_StreamResultsClient
}

// beforeOutage has rated the result "before", and has the player "early" waiting for a 1v1.
func beforeOutage(t *testing.T, redisArgs ...string) *outage {
	t.Helper()
	redis := redistest.Start(t, redisArgs...)
	server := rig.Serve(t, "--redis", redis.URL())
	stream, err := server.Ratings.StreamResults(rig.Context(t))
	must(t, err)
	o := &outage{t: t, redis: redis, server: server, stream: stream}
	o.awaitReceipt("before")
	o.join("early")
	return o
}

func (o *outage) takeRedisDown() {
	o.t.Helper()
	o.redis.Kill()

	ctx, server := rig.Context(o.t), o.server
	for call, err := range map[string]error{
		"ReportResult":    errorOf(server.Ratings.ReportResult(ctx, &pb.ReportResultRequest{Result: duel("during")})),
		"GetPlayers":      errorOf(server.Ratings.GetPlayers(ctx, &pb.GetPlayersRequest{PlayerIds: []string{"ada"}})),
		"ListLeaderboard": errorOf(server.Ratings.ListLeaderboard(ctx, &pb.ListLeaderboardRequest{})),
		"ListLadders":     errorOf(server.Admin.ListLadders(ctx, &pb.ListLaddersRequest{})),
		"CreateTicket":    server.Join(ctx, "1v1", "turned away"),
	} {
		if status.Code(err) != codes.Unavailable {
			o.t.Errorf("%s without Redis: %v, want UNAVAILABLE", call, err)
		}
	}
	answer := o.send("during")
	if refusal := answer.GetRefusal(); codes.Code(refusal.GetCode()) != codes.Unavailable || refusal.GetMatchId() != "during" {
		o.t.Errorf("the stream answered %v, want a refusal with UNAVAILABLE", answer)
	}
	server.AwaitHealth(healthpb.HealthCheckResponse_NOT_SERVING)
	o.wantProbe("/readyz", http.StatusServiceUnavailable)
	o.wantProbe("/healthz", http.StatusOK)
}

func (o *outage) bringRedisBack() {
	o.t.Helper()
	o.redis.Restart()
	o.server.AwaitHealth(healthpb.HealthCheckResponse_SERVING)
	o.wantProbe("/readyz", http.StatusOK)
}

// wantFreshStart expects the built-in definitions, and no trace of what Redis has lost.
func (o *outage) wantFreshStart() {
	o.t.Helper()
	ctx, admin := rig.Context(o.t), o.server.Admin
	rig.Await(o.t, "the built-in ladder and queues", func() error {
		return errors.Join(
			errorOf(admin.GetLadder(ctx, &pb.GetLadderRequest{Name: "default"})),
			errorOf(admin.GetQueue(ctx, &pb.GetQueueRequest{Name: "1v1"})),
			errorOf(admin.GetQueue(ctx, &pb.GetQueueRequest{Name: "2v2"})),
			errorOf(admin.GetQueue(ctx, &pb.GetQueueRequest{Name: "5v5"})),
		)
	})
	if o.awaitReceipt("before").GetDuplicate() {
		o.t.Error("a result that Redis has lost was taken for a duplicate")
	}
	o.wantGames(1)
	o.join("late")
	o.join("later")
	o.wantMatch("late", "later")
}

func (o *outage) send(matchID string) *pb.StreamResultsResponse {
	o.t.Helper()
	must(o.t, o.stream.Send(&pb.StreamResultsRequest{Result: duel(matchID)}))
	answer, err := o.stream.Recv()
	must(o.t, err)
	return answer
}

// awaitReceipt resends after UNAVAILABLE, as a client should, and accepts no other refusal.
func (o *outage) awaitReceipt(matchID string) (receipt *pb.Receipt) {
	o.t.Helper()
	rig.Await(o.t, "a receipt", func() error {
		answer := o.send(matchID)
		if receipt = answer.GetReceipt(); receipt != nil {
			return nil
		}
		if codes.Code(answer.GetRefusal().GetCode()) != codes.Unavailable {
			o.t.Fatalf("the stream answered %v", answer)
		}
		return errors.New(answer.GetRefusal().GetMessage())
	})
	return receipt
}

func (o *outage) join(player string) {
	o.t.Helper()
	ctx := rig.Context(o.t)
	rig.Await(o.t, "a ticket", func() error { return o.server.Join(ctx, "1v1", player) })
}

func (o *outage) wantProbe(path string, want int) {
	o.t.Helper()
	if got := o.server.Probe(path); got != want {
		o.t.Errorf("GET %s: %d, want %d", path, got, want)
	}
}

func (o *outage) wantGames(want int32) {
	o.t.Helper()
	found, err := o.server.Ratings.GetPlayers(rig.Context(o.t), &pb.GetPlayersRequest{PlayerIds: []string{"ada"}})
	must(o.t, err)
	if got := found.GetPlayers()[0].GetGames(); got != want {
		o.t.Errorf("ada has %d games, want %d", got, want)
	}
}

func (o *outage) wantMatch(a, b string) {
	o.t.Helper()
	if ofA, ofB := o.server.AwaitMatch("1v1", a), o.server.AwaitMatch("1v1", b); ofA.GetId() != ofB.GetId() {
		o.t.Errorf("%s and %s are in different matches:\n%v\n%v", a, b, ofA, ofB)
	}
}

// duel returns a win for ada on the default ladder.
func duel(matchID string) *pb.MatchResult {
	return &pb.MatchResult{MatchId: matchID, Teams: []*pb.Team{
		{Players: []*pb.Participant{{Id: "ada"}}, Rank: new(int32(1))},
		{Players: []*pb.Participant{{Id: "bo"}}, Rank: new(int32(2))},
	}}
}

func errorOf[T any](_ T, err error) error { return err }
