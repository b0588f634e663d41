package test

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"strconv"
	"strings"
	"testing"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/skillserver/skillserver/client"
	"github.com/skillserver/skillserver/internal/cache/redistest"
	"github.com/skillserver/skillserver/internal/sim"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
	"github.com/skillserver/skillserver/test/rig"
)

var logLength = flag.Int("log", 1_000_000, "how many results BenchmarkVoid gives the ladder")

// fives returns 5v5 results among that many players, with ids of 12 bytes.
func fives(players int) func(number int) *pb.MatchResult {
	population := sim.NewPopulation(players, 1)
	return func(number int) *pb.MatchResult {
		result, drawn := &pb.MatchResult{MatchId: fmt.Sprintf("m%011d", number)}, population.Draw(10)
		for side, rank := range population.Play([][]int{drawn[:5], drawn[5:]}) {
			team := &pb.Team{Rank: new(int32(rank))}
			for _, player := range drawn[5*side : 5*side+5] {
				team.Players = append(team.Players, &pb.Participant{Id: fmt.Sprintf("p%011d", player)})
			}
			result.Teams = append(result.Teams, team)
		}
		return result
	}
}

func fill(tb testing.TB, server *rig.Server, results int, next func(int) *pb.MatchResult) {
	tb.Helper()
	c, err := client.Dial(server.Addr)
	if err != nil {
		tb.Fatal(err)
	}
	defer c.Close()
	reporter := c.NewReporter(tb.Context())
	for i := 0; i < results && err == nil; i++ {
		err = reporter.Report(next(i), func(_ *pb.Receipt, err error) {
			if err != nil {
				tb.Error(err)
			}
		})
	}
	if err := cmp.Or(reporter.Close(), err); err != nil {
		tb.Fatal(err)
	}
}

func TestAServerKilledInAJobLeavesTheLadderWholeAndNoDebris(t *testing.T) {
	t.Parallel()
	store := redistest.Start(t)
	proxy := redistest.StartProxy(t, store)
	doomed, survivor := rig.Serve(t, "--redis", proxy.URL()), rig.Serve(t, "--redis", store.URL())
	fill(t, survivor, 1000, fives(50))
	leaderboard := rig.Skillserver("leaderboard", "--server", survivor.Addr)
	before := leaderboard.Run(t)

	// The job is stopped as it comes to write its players, with its log already stored.
	trap := proxy.Hold(func(request []byte) bool { return strings.Contains(string(request), "}:1:players") })
	rig.Skillserver("void", "m00000000001", "--server", doomed.Addr).Start(t)
	debris := func() int { return len(store.Client().Keys(t.Context(), "*{ladder:default}:1:*").Val()) }
	rig.Await(t, "the job to be under way", func() error { return unless(trap.Sprung() && debris() > 0) })
	doomed.Kill()

	if _, err := survivor.Admin.RebuildLadder(rig.Context(t), &pb.RebuildLadderRequest{}); status.Code(err) != codes.Aborted {
		t.Errorf("a second job gave %v", err)
	}
	rig.Await(t, "the debris to go", func() error { return unless(debris() == 0) })
	if after := leaderboard.Run(t); after != before {
		t.Errorf("the leaderboard changed from:\n%s\nto:\n%s", before, after)
	}
	rig.Skillserver("void", "m00000000001", "--reason", "at last", "--server", survivor.Addr).Run(t)
	if shown := rig.Skillserver("result", "m00000000001", "--server", survivor.Addr).Run(t); !strings.Contains(shown, "at last") {
		t.Errorf("the result shows as:\n%s", shown)
	}
}

func unless(holds bool) error {
	if holds {
		return nil
	}
	return errors.New("not yet")
}

// BenchmarkVoid voids an early result of a long log while a hundred results a second come in.
// It also reports what the log costs Redis.
//
//	go test ./test -run '^$' -bench Void -benchtime 1x -timeout 30m
func BenchmarkVoid(b *testing.B) {
	for b.Loop() {
		store := redistest.Start(b)
		server, next := rig.Serve(b, "--redis", store.URL()), fives(100_000)
		start := time.Now()
		fill(b, server, *logLength, next)
		taken := time.Since(start)
		used, _ := strconv.ParseFloat(store.Client().InfoMap(b.Context()).Item("Memory", "used_memory"), 64)

		ctx, voided := context.WithCancelCause(b.Context())
		start = time.Now()
		go func() {
			_, err := server.Admin.VoidResults(ctx, &pb.VoidResultsRequest{MatchIds: []string{"m00000000007"}})
			voided(cmp.Or(err, io.EOF))
		}()
		var longest time.Duration
		for number, ticker := *logLength, time.Tick(10*time.Millisecond); ctx.Err() == nil; number++ {
			<-ticker
			sent := time.Now()
			if _, err := server.Ratings.ReportResult(b.Context(), &pb.ReportResultRequest{Result: next(number)}); err != nil {
				b.Fatalf("a live report failed: %v", err)
			}
			longest = max(longest, time.Since(sent))
		}
		if err := context.Cause(ctx); !errors.Is(err, io.EOF) {
			b.Fatal(err)
		}
		peak, _ := server.PeakMemory()
		b.ReportMetric(taken.Seconds(), "take-s")
		b.ReportMetric(time.Since(start).Seconds(), "void-s")
		b.ReportMetric(float64(longest.Milliseconds()), "longest-report-ms")
		b.ReportMetric(float64(peak)/1e6, "peak-MB")
		b.ReportMetric(used/1e6, "redis-MB")
	}
}
