package bench

import (
	"fmt"
	"testing"

	"github.com/skillserver/skillserver/test/rig"
)

// BenchmarkBacktest times the whole command, from CSV to table.
func BenchmarkBacktest(b *testing.B) {
	for _, size := range []struct{ matches, players int }{{100_000, 100_000}, {1_000_000, 100_000}} {
		b.Run(fmt.Sprintf("results=%d/players=%d", size.matches, size.players), func(b *testing.B) {
			season := rig.WriteSeason(b, size.matches, size.players)
			for b.Loop() {
				process := rig.Skillserver("backtest", season, "--model", "adaptive").Start(b)
				peak := process.WaitForPeakMemory()
				if code := process.Wait(); code != 0 {
					b.Fatalf("exit %d: %s", code, process.Stderr())
				}
				b.ReportMetric(float64(peak)/1e6, "peak-MB")
			}
		})
	}
}
