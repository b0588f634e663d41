package server_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp/cmpopts"
	"github.com/redis/go-redis/v9"
	"google.golang.org/protobuf/types/known/durationpb"

	"github.com/skillserver/skillserver/internal/cache/redistest"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

func TestHoweverATicketEndsAllThatItLeavesExpires(t *testing.T) {
	t.Parallel()
	running := redistest.Start(t)
	f := serve(t, redisStore(t, running.URL()))
	brief := durationpb.New(500 * time.Millisecond)
	queue := openQueue(1, 1)
	queue.TicketTtl, queue.AssignTimeout, queue.AvoidRematch = brief, brief, brief
	f.putQueue(queue)

	f.create(ticket("q", "quitter"))
	f.cancel("q", "quitter")
	for _, id := range []string{"a", "b", "c", "d", "lonely"} {
		f.create(ticket("q", id))
	}
	for _, id := range []string{"a", "b", "c", "d", "lonely"} {
		f.await("q", id, expired)
	}
	f.backfill("game", "a", "")
	f.await("q", "game", expired)

	admin := redis.NewClient(&redis.Options{Addr: running.Addr()})
	defer admin.Close()
	keys, err := admin.Keys(f.ctx, "*{queue:q}*").Result()
	f.ok(err)
	var lasting []string
	for _, key := range keys {
		if admin.TTL(f.ctx, key).Val() == -1 {
			lasting = append(lasting, key[strings.Index(key, "}")+2:])
		}
	}
	f.same("lasting keys", lasting, []string{"definition", "head"}, cmpopts.SortSlices(strings.Compare))
}

func TestIdleWatchersCostRedisNothing(t *testing.T) {
	t.Parallel()
	running := redistest.Start(t)
	f := serve(t, redisStore(t, running.URL()))
	queue := openQueue(1, 1)
	queue.TicketTtl = durationpb.New(time.Hour)
	f.putQueue(queue)
	f.create(ticket("q", "ann"))
	var watches []pb.MatchmakingService_WatchTicketClient
	for range 50 {
		watch := f.watch("q", "ann")
		_, err := watch.Recv()
		f.ok(err)
		watches = append(watches, watch)
	}

	admin := redis.NewClient(&redis.Options{Addr: running.Addr()})
	defer admin.Close()
	f.ok(admin.ConfigResetStat(f.ctx).Err())
	f.create(ticket("q", "bob"))
	for _, watch := range watches {
		response, err := watch.Recv()
		f.ok(err)
		f.same("state", response.GetTicket().GetState(), matched)
	}
	var reads int
	_, err := fmt.Sscanf(admin.InfoMap(f.ctx, "commandstats").Item("Commandstats", "cmdstat_hmget"), "calls=%d", &reads)
	if f.ok(err); reads >= len(watches)/2 {
		t.Errorf("%d watchers heard of a match at the cost of %d reads", len(watches), reads)
	}
}
