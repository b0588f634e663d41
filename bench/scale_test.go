package bench

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"io"
	"math/rand/v2"
	"testing"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
	"github.com/skillserver/skillserver/test/rig"
)

var scale = flag.Int("scale", 1_000_000, "the players, and the results, of BenchmarkScale's larger ladder")

// BenchmarkScale compares a ladder of a million players and results with one of a tenth of each.
// Then it voids an early result of the larger.
func BenchmarkScale(b *testing.B) {
	measure(b, "5v5", func(b *testing.B) {
		small, large := growLadder(b, *scale/10), growLadder(b, *scale)
		defer small.close()
		defer large.close()
		b.ReportMetric(large.bytesPerPlayer, "redis-B/player")
		b.ReportMetric(large.bytesPerResult, "redis-B/result")

		// Turn and turn about, so that a drift in the machine's speed falls on both.
		slowdown := func(rounds int, work func(*grownLadder)) float64 {
			var took [2]time.Duration
			for range rounds {
				for i, ladder := range []*grownLadder{small, large} {
					start := time.Now()
					work(ladder)
					took[i] += time.Since(start)
				}
			}
			return took[1].Seconds() / took[0].Seconds()
		}
		b.ReportMetric(slowdown(1000, (*grownLadder).readLeaderboard), "leaderboard-x-tenth")
		b.ReportMetric(slowdown(1000, (*grownLadder).readHistory), "history-x-tenth")
		b.ReportMetric(slowdown(1000, (*grownLadder).readStats), "stats-x-tenth")
		const rounds = 4
		each, smallBefore, largeBefore := *scale/100, small.redisSeconds(), large.redisSeconds()
		b.ReportMetric(slowdown(rounds, func(l *grownLadder) { l.play(each) }), "results-x-tenth")
		b.ReportMetric((small.redisSeconds()-smallBefore)*1e6/float64(rounds*each), "tenth-redis-us/result")
		b.ReportMetric((large.redisSeconds()-largeBefore)*1e6/float64(rounds*each), "redis-us/result")
		large.reportPeakMemory(b)
		large.void()
	})
}

// grownLadder has as many results as players.
type grownLadder struct {
	*site
	b                              *testing.B
	players, results               int
	next                           func(number int) *pb.MatchResult
	random                         *rand.Rand
	filledIn                       time.Duration
	bytesPerPlayer, bytesPerResult float64
}

func growLadder(b *testing.B, size int) *grownLadder {
	l := &grownLadder{site: openSite(b, 1), b: b, players: size, next: rig.Fives(size), random: rand.New(rand.NewPCG(1, 0))}
	before, start := l.redisFigure(b, "Memory", "used_memory"), time.Now()
	l.play(size)
	l.filledIn = time.Since(start)

	// All that is not the players' records and the leaderboard is charged to the results.
	var ofPlayers float64
	for _, key := range []string{"players", "board:0"} {
		bytes, err := l.redis.Client().MemoryUsage(b.Context(), "skillserver:{ladder:default}:0:"+key, 0).Result()
		must(b, err)
		ofPlayers += float64(bytes)
	}
	ladder, err := l.Admin.GetLadder(b.Context(), &pb.GetLadderRequest{})
	must(b, err)
	l.bytesPerPlayer = ofPlayers / float64(ladder.GetStatus().GetPlayers())
	l.bytesPerResult = (l.redisFigure(b, "Memory", "used_memory") - before - ofPlayers) / float64(size)
	return l
}

func (l *grownLadder) play(results int) {
	l.Fill(l.results, l.results+results, l.next)
	l.results += results
}

func (l *grownLadder) redisSeconds() float64 {
	return l.redisFigure(l.b, "CPU", "used_cpu_user") + l.redisFigure(l.b, "CPU", "used_cpu_sys")
}

func (l *grownLadder) anyone() string { return rig.PlayerID(l.random.IntN(l.players)) }

// readLeaderboard reads the page around a player, which unlike the top is in no cache.
func (l *grownLadder) readLeaderboard() {
	_, err := l.Ratings.ListLeaderboard(l.b.Context(), &pb.ListLeaderboardRequest{AroundPlayerId: l.anyone()})
	if status.Code(err) != codes.NotFound { // the rare player who has not been drawn
		must(l.b, err)
	}
}

func (l *grownLadder) readHistory() {
	_, err := l.Ratings.ListHistory(l.b.Context(), &pb.ListHistoryRequest{PlayerId: l.anyone()})
	must(l.b, err)
}

func (l *grownLadder) readStats() {
	_, err := l.Ratings.GetLadderStats(l.b.Context(), &pb.GetLadderStatsRequest{})
	must(l.b, err)
}

// void undoes an early result while a hundred results a second come in.
func (l *grownLadder) void() {
	b, start := l.b, time.Now()
	ctx, voided := context.WithCancelCause(b.Context())
	go func() {
		_, err := l.Admin.VoidResults(ctx, &pb.VoidResultsRequest{MatchIds: []string{"m00000000007"}})
		voided(cmp.Or(err, io.EOF))
	}()
	var took []time.Duration
	for ticker := time.Tick(10 * time.Millisecond); ctx.Err() == nil; l.results++ {
		<-ticker
		sent := time.Now()
		_, err := l.Ratings.ReportResult(b.Context(), &pb.ReportResultRequest{Result: l.next(l.results)})
		must(b, err)
		took = append(took, time.Since(sent))
	}
	if err := context.Cause(ctx); !errors.Is(err, io.EOF) {
		b.Fatal(err)
	}
	b.ReportMetric(l.filledIn.Seconds(), "fill-s")
	b.ReportMetric(time.Since(start).Seconds(), "void-s")
	b.ReportMetric(percentile(took, 100), "void-pause-ms")
	if peak, err := l.PeakMemory(); err == nil {
		b.ReportMetric(float64(peak)/1e6, "void-server-MB")
	}
}
