package bench

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"github.com/redis/go-redis/v9"
	"golang.org/x/sync/errgroup"

	"github.com/skillserver/skillserver/internal/cache/redistest"
	"github.com/skillserver/skillserver/test/rig"
)

const (
	baselineWorkers   = 32
	recordBytes       = 56
	logBytesPerPlayer = 50
)

// baseline is the usual way to keep ratings in Redis: one optimistic transaction per match.
// It has every advantage: no gRPC, no maths, two round trips a match and one command a job.
type baseline struct {
	rdb     *redis.Client
	players []string
	seats   int // in a match
}

// baselineRate runs the baseline on a fresh Redis.
func baselineRate(b *testing.B, teamSize int) (perSecond float64) {
	store := redistest.Start(b)
	defer store.Kill()
	rdb := redis.NewClient(&redis.Options{Addr: store.Addr(), PoolSize: baselineWorkers})
	defer rdb.Close()
	return newBaseline(rdb, ladderPlayers, 2*teamSize).run(b, *loadFor)
}

func newBaseline(rdb *redis.Client, players, seats int) baseline {
	b := baseline{rdb: rdb, players: make([]string, players), seats: seats}
	for i := range b.players {
		b.players[i] = rig.PlayerID(i)
	}
	return b
}

// run commits random matches for the given time, checks them, and returns how many a second.
func (b baseline) run(tb testing.TB, duration time.Duration) float64 {
	tb.Helper()
	var matches atomic.Int64
	workers, ctx := errgroup.WithContext(tb.Context())
	start := time.Now()
	for worker := range uint64(baselineWorkers) {
		workers.Go(func() error {
			conn, random := b.rdb.Conn(), rand.New(rand.NewPCG(worker, 0))
			defer conn.Close()
			for time.Since(start) < duration {
				match, players := fmt.Sprint("m", matches.Add(1)), b.draw(random)
				err := error(redis.TxFailedErr)
				for errors.Is(err, redis.TxFailedErr) {
					err = commitMatch(ctx, conn, random, match, players)
				}
				if err != nil {
					return err
				}
			}
			return nil
		})
	}
	must(tb, workers.Wait())
	elapsed := time.Since(start)
	b.check(tb, matches.Load())
	return float64(matches.Load()) / elapsed.Seconds()
}

func (b baseline) draw(random *rand.Rand) []string {
	players := make([]string, 0, b.seats)
	for len(players) < b.seats {
		if player := b.players[random.IntN(len(b.players))]; !slices.Contains(players, player) {
			players = append(players, player)
		}
	}
	return players
}

func commitMatch(ctx context.Context, conn *redis.Conn, random *rand.Rand, match string, players []string) error {
	watch := append(make([]any, 0, 1+len(players)), "watch")
	for _, player := range players {
		watch = append(watch, player)
	}
	read := conn.Pipeline()
	read.Do(ctx, watch...)
	found := read.MGet(ctx, append(slices.Clip(players), match)...)
	if _, err := read.Exec(ctx); err != nil {
		return err
	}
	if found.Val()[len(players)] != nil {
		return fmt.Errorf("match %s is already rated", match)
	}

	records := append(make([]any, 0, 2+2*len(players)), match, 1)
	scores := make([]redis.Z, len(players))
	for i, player := range players {
		record := binary.BigEndian.AppendUint64(make([]byte, 0, recordBytes), gamesIn(found.Val()[i])+1)
		records = append(records, player, record[:recordBytes])
		scores[i] = redis.Z{Member: player, Score: random.NormFloat64()}
	}
	write := conn.TxPipeline()
	write.MSet(ctx, records...)
	write.ZAdd(ctx, "leaderboard", scores...)
	write.XAdd(ctx, &redis.XAddArgs{Stream: "log", Values: []any{"r", make([]byte, logBytesPerPlayer*len(players))}})
	_, err := write.Exec(ctx)
	return err
}

// gamesIn reads the count that a record starts with. A newcomer has no record.
func gamesIn(reply any) uint64 {
	record, ok := reply.(string)
	if !ok {
		return 0
	}
	return binary.BigEndian.Uint64([]byte(record[:8]))
}

// check makes sure that the rate was not bought with lost updates.
func (b baseline) check(tb testing.TB, matches int64) {
	tb.Helper()
	var games uint64
	for players := range slices.Chunk(b.players, 1000) {
		records, err := b.rdb.MGet(tb.Context(), players...).Result()
		must(tb, err)
		for _, record := range records {
			games += gamesIn(record)
		}
	}
	logged, err := b.rdb.XLen(tb.Context(), "log").Result()
	must(tb, err)
	if logged != matches || games != uint64(matches)*uint64(b.seats) {
		tb.Fatalf("%d matches of %d players left %d log entries and %d games", matches, b.seats, logged, games)
	}
}
