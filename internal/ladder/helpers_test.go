package ladder_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"sync"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"go.uber.org/zap"
	"go.uber.org/zap/zaptest"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/testing/protocmp"
	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/skillserver/skillserver/internal/cache"
	"github.com/skillserver/skillserver/internal/cache/redistest"
	"github.com/skillserver/skillserver/internal/ladder"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// club is the default ladder of one store, with its upkeep running.
type club struct {
	*testing.T
	*ladder.Service
	ctx   context.Context
	store *cache.Store
	dir   string            // of the embedded store
	redis *redistest.Server // or this
}

func embeddedClub(t *testing.T, definition *pb.Ladder) *club {
	t.Helper()
	c := &club{T: t, dir: t.TempDir()}
	c.store = must(cache.OpenEmbedded(t.Context(), c.dir, zap.NewNop()))(t)
	return c.open(definition)
}

func redisClub(t *testing.T, definition *pb.Ladder) *club {
	t.Helper()
	c := &club{T: t, redis: redistest.Start(t)}
	c.store = must(cache.Open(t.Context(), cache.Config{URL: c.redis.URL()}, zap.NewNop()))(t)
	return c.open(definition)
}

func (c *club) open(definition *pb.Ladder) *club {
	ctx, cancel := context.WithTimeout(c.Context(), 2*time.Minute)
	c.ctx, c.Service = ctx, ladder.NewService(c.store)
	var upkeep sync.WaitGroup
	upkeep.Go(func() { c.KeepUp(ctx, zaptest.NewLogger(c.T)) })
	c.Cleanup(func() {
		cancel()
		upkeep.Wait()
		c.Flush()
		_ = c.store.Close()
	})
	if definition != nil {
		c.put(definition)
	}
	return c
}

func onEachStore(t *testing.T, definition *pb.Ladder, test func(c *club)) {
	t.Parallel()
	for name, open := range map[string]func(*testing.T, *pb.Ladder) *club{"embedded": embeddedClub, "redis": redisClub} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(open(t, definition))
		})
	}
}

type failer interface {
	Helper()
	Fatal(args ...any)
}

func must[T any](value T, err error) func(failer) T {
	return func(tb failer) T {
		tb.Helper()
		if err != nil {
			tb.Fatal(err)
		}
		return value
	}
}

func (c *club) ok(err error) {
	c.Helper()
	must(0, err)(c)
}

func (c *club) same(what string, got, want any, options ...cmp.Option) {
	c.Helper()
	if diff := cmp.Diff(want, got, append(options, protocmp.Transform())...); diff != "" {
		c.Errorf("%s (-want +got):\n%.3000s", what, diff)
	}
}

// await polls for what upkeep does in its own time.
func (c *club) await(what string, holds func() bool) {
	c.Helper()
	for ticker := time.Tick(20 * time.Millisecond); !holds(); {
		select {
		case <-ticker:
		case <-c.ctx.Done():
			c.Fatalf("gave up waiting for %s", what)
		}
	}
}

func (c *club) put(definition *pb.Ladder) {
	c.Helper()
	must(c.Put(c.ctx, &pb.PutLadderRequest{Ladder: definition}))(c)
}

func (c *club) status() *pb.LadderStatus {
	c.Helper()
	_, status, err := c.Get(c.ctx, "")
	return must(status, err)(c)
}

func (c *club) try(result *pb.MatchResult) (*pb.Receipt, error) {
	report, err := c.Submit(c.ctx, proto.CloneOf(result))
	if err != nil {
		return nil, err
	}
	return report.Receipt(c.ctx)
}

func (c *club) report(results ...*pb.MatchResult) (last *pb.Receipt) {
	c.Helper()
	for _, result := range results {
		last = must(c.try(result))(c)
	}
	return last
}

func (c *club) player(id string) *pb.Player {
	c.Helper()
	return must(c.Players(c.ctx, "", []string{id}))(c)[0]
}

func (c *club) board(season int32) []*pb.Player {
	c.Helper()
	return must(c.Leaderboard(c.ctx, &pb.ListLeaderboardRequest{Season: season, PageSize: 1000}))(c).GetPlayers()
}

func (c *club) listed() (ids string) {
	c.Helper()
	for _, player := range c.board(0) {
		ids += player.GetId() + " "
	}
	return ids
}

func (c *club) history(id string) []*pb.HistoryEntry {
	c.Helper()
	return must(c.History(c.ctx, &pb.ListHistoryRequest{PlayerId: id, PageSize: 1000}))(c).GetEntries()
}

// ratings returns all that a ladder has worked out from its log, for the players of randomResult.
func (c *club) ratings() []any {
	c.Helper()
	status := c.status()
	all := []any{status.GetResults(), status.GetPlayers(), status.GetLearnt(), status.GetLogLoss(), must(c.Stats(c.ctx, ""))(c)}
	for season := range len(status.GetSeasons()) + 1 {
		all = append(all, c.board(int32(season+1)))
	}
	for i := range members {
		all = append(all, c.player(member(i)))
	}
	return all
}

var epoch = time.Date(2024, 1, 1, 0, 0, 0, 0, time.UTC)

func day(n int) *timestamppb.Timestamp { return timestamppb.New(epoch.AddDate(0, 0, n)) }

// duel is a win for the first player.
func duel(id, winner, loser string) *pb.MatchResult {
	return &pb.MatchResult{MatchId: id, Teams: []*pb.Team{
		{Rank: new(int32(1)), Players: []*pb.Participant{{Id: winner}}},
		{Rank: new(int32(2)), Players: []*pb.Participant{{Id: loser}}},
	}}
}

const members = 24

func member(i int) string { return fmt.Sprintf("member-%02d", i) }

func randomResult(random *rand.Rand, id string) *pb.MatchResult {
	result := &pb.MatchResult{MatchId: id, PlayedAt: day(random.IntN(300))}
	// Some play far more often than others, so that some have only void results.
	seats := random.Perm(6 + random.IntN(members-5))
	for range 2 + random.IntN(2) {
		team := &pb.Team{Score: new(float64(random.IntN(4))), Home: random.IntN(3) == 0}
		for range 1 + random.IntN(2) {
			team.Players, seats = append(team.Players, &pb.Participant{Id: member(seats[0])}), seats[1:]
		}
		result.Teams = append(result.Teams, team)
	}
	return result
}
