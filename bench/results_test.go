package bench

import (
	"encoding/json"
	"fmt"
	"slices"
	"testing"

	"github.com/skillserver/skillserver/internal/load"
	"github.com/skillserver/skillserver/test/rig"
)

const ladderPlayers = 100_000

// BenchmarkResults compares the whole server, as loadgen sees it, with bare per-match
// transactions, and with Redis taking the server's writes from a recording.
func BenchmarkResults(b *testing.B) {
	for _, size := range []int{5, 1} {
		measure(b, fmt.Sprintf("%dv%d", size, size), func(b *testing.B) {
			baseline, limit := baselineRate(b, size), redisLimit(b, size)
			s := openSite(b, 1)
			defer s.close()
			full := sendResults(b, size, s.servers)[0].PerSecond
			b.ReportMetric(full, "results/s")
			b.ReportMetric(baseline, "baseline/s")
			b.ReportMetric(full/baseline, "x-baseline")
			b.ReportMetric(full/limit, "share-of-limit")
			b.ReportMetric(sendResults(b, size, s.servers, "--rate", fmt.Sprint(full/2))[0].P99, "half-load-p99-ms")
			b.ReportMetric(sendResults(b, size, s.servers, "--rate", "50")[0].P50, "lone-p50-ms")
			s.reportPeakMemory(b)
		})
	}
}

// BenchmarkContention has three clients report to one ladder: through one server, through a
// server each, and then with one player in every match.
func BenchmarkContention(b *testing.B) {
	const clients = 3
	rates := func(b *testing.B, servers int, flags ...string) (total, least float64) {
		s := openSite(b, servers)
		defer s.close()
		var each []float64
		for _, summary := range sendResults(b, 5, slices.Repeat(s.servers, clients/servers), flags...) {
			total, each = total+summary.PerSecond, append(each, summary.PerSecond)
		}
		return total, slices.Min(each)
	}
	measure(b, "5v5", func(b *testing.B) {
		one, _ := rates(b, 1)
		three, least := rates(b, clients)
		hot, leastHot := rates(b, clients, "--hot-player")
		b.ReportMetric(one, "one-server/s")
		b.ReportMetric(three/one, "three-x-one")
		b.ReportMetric(hot/one, "hot-player-x-one")
		b.ReportMetric(min(least/three, leastHot/hot), "least-share")
	})
}

// sendResults runs a loadgen for each server, all at once.
func sendResults(b *testing.B, teamSize int, servers []*rig.Server, flags ...string) []load.Summary {
	var generators []*rig.Process
	for i, server := range servers {
		generators = append(generators, rig.Loadgen(append([]string{
			"results", "--json", "--server", server.Addr, "--duration", loadFor.String(), "--seed", fmt.Sprint(i + 1),
			"--players", fmt.Sprint(ladderPlayers), "--team-size", fmt.Sprint(teamSize),
		}, flags...)...).Start(b))
	}
	summaries := make([]load.Summary, len(generators))
	for i, generator := range generators {
		if code := generator.Wait(); code != 0 {
			b.Fatalf("loadgen exited with %d", code)
		}
		must(b, json.Unmarshal([]byte(generator.Stdout()), &summaries[i]))
	}
	return summaries
}
