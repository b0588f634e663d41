package server_test

import (
	"bytes"
	"testing"

	"github.com/redis/go-redis/v9"
	"go.uber.org/zap"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/health/grpc_health_v1"

	"github.com/skillserver/skillserver/internal/cache/redistest"
	"github.com/skillserver/skillserver/internal/server"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

func TestALostReplyChangesNothingTwice(t *testing.T) {
	t.Parallel()
	cutter := redistest.StartProxy(t, redistest.Start(t))
	f := serve(t, redisStore(t, cutter.URL()))
	lose := func(call func()) {
		t.Helper()
		trap := cutter.CutReply(func(request []byte) bool { return bytes.Contains(request, []byte("xadd")) })
		call()
		f.same("a reply was cut", trap.Sprung(), true)
	}

	first := f.putLadder(&pb.Ladder{Model: "glicko2"})
	start := f.status().GetSequence()
	lose(func() { f.putLadder(&pb.Ladder{Model: "trueskill", Etag: first.GetEtag()}) })
	lose(func() { f.rate(map[string]float64{"ann": 30}) })
	lose(func() { f.same("duplicate", f.report(result("m", "ann", "bob")).GetDuplicate(), false) })
	f.same("entries logged", f.status().GetSequence()-start, int64(3))
	lose(func() { f.same("state", f.create(ticket("1v1", "", "ann")).GetState(), queued) })
}

func TestAStoppedServerHandsOverItsQueue(t *testing.T) {
	onEachStore(t, func(f *fixture) {
		for _, id := range []string{"a", "b", "c"} {
			f.create(ticket("1v1", id))
		}
		f.await("1v1", "a", matched)
		watch := f.watch("1v1", "c")
		_, err := watch.Recv()
		f.ok(err)

		next := serve(f.T, f.store)
		f.server.Stop()
		_, err = watch.Recv()
		f.fails(err, codes.Unavailable, "stopping")
		next.create(ticket("1v1", "d"))
		f.same("teams", sides(next.await("1v1", "c", matched).GetMatch().GetTeams()), []string{"[c]", "[d]"})
	})
}

func TestTheEmbeddedStoreReopensWhole(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	f := serve(t, embeddedStore(t, dir))
	queue := f.putQueue(&pb.Queue{Name: "1v1", TeamSizes: []int32{1, 1}, MinBalance: &pb.Schedule{}})
	receipt := f.report(result("m", "ann", "bob"))
	players, status := f.players("", "ann", "bob"), f.status()
	f.server.Stop()
	f.ok(f.store.Close())

	f = serve(t, embeddedStore(t, dir))
	receipt.Duplicate = true
	f.same("receipt", f.report(result("m", "ann", "bob")), receipt)
	f.same("players", f.players("", "ann", "bob"), players)
	f.same("status", f.status(), status)
	got, err := f.Admin.GetQueue(f.ctx, &pb.GetQueueRequest{Name: "1v1"})
	f.ok(err)
	f.same("a changed built-in queue", got.GetQueue(), queue)
}

func TestAFullRedisRefusesWritesWithTheReasonAndServesReads(t *testing.T) {
	t.Parallel()
	running := redistest.Start(t)
	f := serve(t, redisStore(t, running.URL()))
	f.report(result("m1", "ann", "bob"))

	admin := redis.NewClient(&redis.Options{Addr: running.Addr()})
	defer admin.Close()
	f.ok(admin.ConfigSet(f.ctx, "maxmemory", "1").Err())
	_, err := f.tryReport(result("m2", "ann", "bob"))
	f.fails(err, codes.Unavailable, "OOM")
	f.same("games", f.players("", "ann")[0].GetGames(), int32(1))

	f.ok(admin.ConfigSet(f.ctx, "maxmemory", "0").Err())
	f.same("duplicate", f.report(result("m2", "ann", "bob")).GetDuplicate(), false)
}

func TestAStartThatFailsAppliesNoDefinition(t *testing.T) {
	f := onEmbedded(t)
	f.report(result("m", "ann", "bob"))
	for _, definitions := range []*pb.Config{
		{Ladders: []*pb.Ladder{{Name: "half"}, {Model: "glicko2"}}},
		{Ladders: []*pb.Ladder{{Name: "half"}}, Queues: []*pb.Queue{{Name: "q", Ladder: "typo", TeamSizes: []int32{1, 1}}}},
	} {
		if _, err := server.Start(f.ctx, f.store, server.Config{Listen: "127.0.0.1:0", Definitions: definitions, Logger: zap.NewNop()}); err == nil {
			t.Fatalf("started with %v", definitions)
		}
		_, err := f.Admin.GetLadder(f.ctx, &pb.GetLadderRequest{Name: "half"})
		f.fails(err, codes.NotFound, "half")
	}
}

func TestAStopEndsHealthWatches(t *testing.T) {
	f := onEmbedded(t)
	conn, err := grpc.NewClient(f.server.Addr(), grpc.WithTransportCredentials(insecure.NewCredentials()))
	f.ok(err)
	defer conn.Close()
	watch, err := grpc_health_v1.NewHealthClient(conn).Watch(f.ctx, &grpc_health_v1.HealthCheckRequest{})
	f.ok(err)
	_, err = watch.Recv()
	f.ok(err)
	for f.server.Stop(); err == nil; {
		_, err = watch.Recv()
	}
	f.fails(err, codes.Unavailable, "stopping")
}

func TestAFlushedRedisLeavesNoTicketBehind(t *testing.T) {
	t.Parallel()
	running := redistest.Start(t)
	f := serve(t, redisStore(t, running.URL()))
	f.create(ticket("1v1", "old"))
	watch := f.watch("1v1", "old")
	_, err := watch.Recv()
	f.ok(err)

	admin := redis.NewClient(&redis.Options{Addr: running.Addr()})
	defer admin.Close()
	f.ok(admin.FlushAll(f.ctx).Err())
	_, err = f.Matchmaking.GetTicket(f.ctx, &pb.GetTicketRequest{Queue: "1v1", TicketId: "old"})
	f.fails(err, codes.NotFound, "old")
	_, err = watch.Recv()
	f.fails(err, codes.NotFound, "old")

	// The old ticket would be first in line, had any of it survived.
	f.create(ticket("1v1", "a"))
	f.create(ticket("1v1", "b"))
	f.same("teams", sides(f.await("1v1", "a", matched).GetMatch().GetTeams()), []string{"[a]", "[b]"})
}
