package server_test

import (
	"math"
	"testing"

	"google.golang.org/grpc/codes"
	"google.golang.org/protobuf/types/known/durationpb"

	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

func TestParametersChangeButTheModelDoesNot(t *testing.T) {
	onEachStore(t, func(f *fixture) {
		f.putLadder(&pb.Ladder{Model: "glicko2"})
		first := f.putLadder(&pb.Ladder{Model: "trueskill"})
		f.same("an unchanged put", f.putLadder(&pb.Ladder{Model: "trueskill"}), first)
		before := f.report(result("m1", "ann", "bob"))

		f.putLadder(&pb.Ladder{Model: "trueskill", Params: map[string]float64{"initial_mu": 100}, Etag: first.GetEtag()})
		after := f.report(result("m2", "ann", "cy"))
		f.same("the change's place in the log", after.GetSequence(), before.GetSequence()+2)
		f.same("ann", after.GetChanges()[0].GetBefore(), before.GetChanges()[0].GetAfter())
		f.same("cy's start", after.GetChanges()[1].GetBefore().GetMu(), 100.0)

		_, err := f.tryPutLadder(first)
		f.fails(err, codes.Aborted, "etag")
		_, err = f.tryPutLadder(&pb.Ladder{Model: "glicko2"})
		f.fails(err, codes.FailedPrecondition, "2 results")
		_, err = f.tryPutLadder(&pb.Ladder{Name: "new", Model: "oracle"})
		f.fails(err, codes.InvalidArgument, "trueskill")
		_, err = f.tryPutLadder(&pb.Ladder{Name: "new", Model: "trueskill", Params: map[string]float64{"gamma": 1}})
		f.fails(err, codes.InvalidArgument, "beta")
		_, err = f.tryPutLadder(&pb.Ladder{Name: "new", Etag: "of nothing"})
		f.fails(err, codes.Aborted, "etag")

		list, err := f.Admin.ListLadders(f.ctx, &pb.ListLaddersRequest{})
		f.ok(err)
		f.same("ladders", len(list.GetLadders()), 1)
	})
}

func TestSetPlayersIsWholeAndResendable(t *testing.T) {
	onEachStore(t, func(f *fixture) {
		f.putLadder(&pb.Ladder{Model: "glicko2"})
		set := func(id string, players ...*pb.Player) error {
			_, err := f.Admin.SetPlayers(f.ctx, &pb.SetPlayersRequest{RequestId: id, Players: players})
			return err
		}
		ann := &pb.Player{Id: "ann", Rating: &pb.Rating{Mu: 1800, Sigma: 60}, Games: 40}
		f.ok(set("m1", ann))
		receipt := f.report(result("m1", "ann", "bob"))
		f.same("ann before", receipt.GetChanges()[0].GetBefore(), &pb.Rating{Mu: 1800, Sigma: 60, Volatility: 0.06})

		f.ok(set("m1", ann))
		f.fails(set("m1", &pb.Player{Id: "ann", Rating: &pb.Rating{Mu: 1}}), codes.AlreadyExists, "request_id")
		f.fails(set("", ann, &pb.Player{Id: "bob", Rating: &pb.Rating{Mu: math.NaN()}}), codes.InvalidArgument, "players[1].rating.mu")
		f.fails(set("", ann, &pb.Player{Id: "bob", Rating: &pb.Rating{Sigma: -1}}), codes.InvalidArgument, "players[1].rating.sigma")
		f.fails(set("", ann, ann), codes.InvalidArgument, "twice")
		f.same("games", f.players("", "ann")[0].GetGames(), int32(41))
	})
}

func TestQueueDefinitions(t *testing.T) {
	onEachStore(t, func(f *fixture) {
		first := f.putQueue(&pb.Queue{Name: "duel", TeamSizes: []int32{1, 1}})
		second := f.putQueue(&pb.Queue{Name: "duel", TeamSizes: []int32{1, 4}, Etag: first.GetEtag()})
		_, err := f.tryPutQueue(first)
		f.fails(err, codes.Aborted, "etag")
		got, err := f.Admin.GetQueue(f.ctx, &pb.GetQueueRequest{Name: "duel"})
		f.ok(err)
		f.same("queue", got.GetQueue(), second)

		for field, spoil := range map[string]func(q *pb.Queue){
			"name":             func(q *pb.Queue) { q.Name = "" },
			"team_sizes:":      func(q *pb.Queue) { q.TeamSizes = []int32{5} },
			"team_sizes[1]":    func(q *pb.Queue) { q.TeamSizes[1] = 0 },
			"min_balance.end":  func(q *pb.Queue) { q.MinBalance = &pb.Schedule{End: 2} },
			"max_spread.start": func(q *pb.Queue) { q.MaxSpread = &pb.Schedule{Start: math.NaN()} },
			"max_spread.over":  func(q *pb.Queue) { q.MaxSpread = &pb.Schedule{End: 2} },
			"max_spread.curve": func(q *pb.Queue) { q.MaxSpread = &pb.Schedule{Curve: math.NaN()} },
			"ticket_ttl":       func(q *pb.Queue) { q.TicketTtl = durationpb.New(-1) },
			"roles":            func(q *pb.Queue) { q.Roles = map[string]int32{"tank": 9} },
		} {
			bad := &pb.Queue{Name: "bad", TeamSizes: []int32{1, 1}}
			spoil(bad)
			_, err := f.tryPutQueue(bad)
			f.fails(err, codes.InvalidArgument, field)
		}
		_, err = f.tryPutQueue(&pb.Queue{Name: "bad", Ladder: "nowhere", TeamSizes: []int32{1, 1}})
		f.fails(err, codes.NotFound, "nowhere")

		list, err := f.Admin.ListQueues(f.ctx, &pb.ListQueuesRequest{})
		f.ok(err)
		var names []string
		for _, queue := range list.GetQueues() {
			names = append(names, queue.GetName())
		}
		f.same("queues", names, []string{"1v1", "2v2", "5v5", "duel"})
	})
}

func TestDeletingAQueueEndsItsCallsAndFreesItsLadder(t *testing.T) {
	onEachStore(t, func(f *fixture) {
		queue := openQueue(1, 1)
		queue.Ladder = f.putLadder(&pb.Ladder{Name: "own"}).GetName()
		f.putQueue(queue)
		f.create(ticket("q", "ann"))
		watch := f.watch("q", "ann")
		_, err := watch.Recv()
		f.ok(err)
		claims, err := f.Matchmaking.ClaimMatches(f.ctx, &pb.ClaimMatchesRequest{Queue: "q"})
		f.ok(err)
		_, err = f.Admin.DeleteLadder(f.ctx, &pb.DeleteLadderRequest{Name: "own"})
		f.fails(err, codes.FailedPrecondition, `queue "q"`)
		_, err = f.Admin.DeleteQueue(f.ctx, &pb.DeleteQueueRequest{Name: "1v1"})
		f.fails(err, codes.FailedPrecondition, "built in")

		_, err = f.Admin.DeleteQueue(f.ctx, &pb.DeleteQueueRequest{Name: "q"})
		f.ok(err)
		_, err = watch.Recv()
		f.fails(err, codes.NotFound, "no queue")
		_, err = claims.Recv()
		f.fails(err, codes.NotFound, "no queue")
		_, err = f.Admin.DeleteLadder(f.ctx, &pb.DeleteLadderRequest{Name: "own"})
		f.ok(err)

		f.putQueue(openQueue(1, 1))
		f.create(ticket("q", "ann"))
		f.create(ticket("q", "bob"))
		f.await("q", "ann", matched)
	})
}

func TestAQueueCarriesOnThroughARebuild(t *testing.T) {
	f := onEmbedded(t)
	f.putLadder(&pb.Ladder{Model: "trueskill"})
	f.report(result("m", "ann", "bob"))
	queue := openQueue(1, 1)
	queue.MaxSpread = fixed(0.1)
	f.putQueue(queue)
	f.create(ticket("q", "ann"))
	f.create(ticket("q", "bob"))
	f.awaitObstacle("ann", pb.Obstacle_OBSTACLE_SPREAD)
	_, err := f.Admin.VoidResults(f.ctx, &pb.VoidResultsRequest{MatchIds: []string{"m"}})
	f.ok(err)
	f.await("q", "ann", matched)
}
