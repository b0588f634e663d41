package test

import (
	"flag"
	"fmt"
	"testing"
	"time"

	"github.com/redis/go-redis/v9"

	"github.com/skillserver/skillserver/internal/cache/redistest"
	"github.com/skillserver/skillserver/test/rig"
)

var loadFor = flag.Duration("load", 10*time.Second, "how long BenchmarkResults loads the baseline, and then the server")

// BenchmarkResults compares the whole server, as loadgen sees it, with bare per-match
// transactions. Each side has a fresh Redis and runs for a fixed time, so ask for one round:
//
//	go test ./test -run '^$' -bench Results -benchtime 1x -count 3
func BenchmarkResults(b *testing.B) {
	const players = 100_000
	if rig.RaceDetector() {
		b.Skip("the race detector would be most of what is measured")
	}
	for _, size := range []int{5, 1} {
		b.Run(fmt.Sprintf("%dv%d", size, size), func(b *testing.B) {
			for b.Loop() {
				baseline := measureBaseline(b, players, size)
				served := measureServer(b, players, size)
				b.ReportMetric(baseline, "baseline/s")
				b.ReportMetric(served, "server/s")
				b.ReportMetric(served/baseline, "server/baseline")
			}
			b.ReportMetric(0, "ns/op") // says only how long the load ran
		})
	}
}

func measureBaseline(b *testing.B, players, teamSize int) (perSecond float64) {
	store := redistest.Start(b)
	defer store.Kill()
	rdb := redis.NewClient(&redis.Options{Addr: store.Addr(), PoolSize: baselineWorkers})
	defer rdb.Close()
	return newBaseline(rdb, players, 2*teamSize).run(b, *loadFor)
}

// measureServer also reports the server's peak resident memory, where the system tells it.
func measureServer(b *testing.B, players, teamSize int) (perSecond float64) {
	store := redistest.Start(b)
	defer store.Kill()
	server := rig.Serve(b, "--redis", store.URL())
	defer server.Kill()

	var figures struct {
		PerSecond float64 `json:"per_second"`
	}
	rig.Loadgen("results", "--server", server.Addr, "--duration", loadFor.String(),
		"--players", fmt.Sprint(players), "--team-size", fmt.Sprint(teamSize)).RunJSON(b, &figures)

	if peak, err := server.PeakMemory(); err != nil {
		b.Logf("no figure for memory: %v", err)
	} else {
		b.ReportMetric(float64(peak)/1e6, "peak-MB")
	}
	return figures.PerSecond
}
