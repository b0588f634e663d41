package test

import (
	"bufio"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/skillserver/skillserver/internal/sim"
	"github.com/skillserver/skillserver/test/rig"
)

// writeSeason writes a history of 5v5 matches in the long form.
func writeSeason(tb testing.TB, matches, players int) string {
	tb.Helper()
	file, err := os.Create(filepath.Join(tb.TempDir(), "season.csv"))
	if err != nil {
		tb.Fatal(err)
	}
	rows, population := bufio.NewWriter(file), sim.NewPopulation(players, 1)
	fmt.Fprintln(rows, "match_id,time,team,player,rank,score,home")
	for i := range matches {
		at, drawn := time.Unix(int64(1.5e9+60*i), 0).UTC().Format(time.RFC3339), population.Draw(10)
		ranks := population.Play([][]int{drawn[:5], drawn[5:]})
		for seat, player := range drawn {
			rank := ranks[seat/5]
			fmt.Fprintf(rows, "%d,%s,%d,player%06d,%d,%d,\n", i+1, at, seat/5+1, player, rank, 13-(rank-1)*(1+i%13))
		}
	}
	if err := errors.Join(rows.Flush(), file.Close()); err != nil {
		tb.Fatal(err)
	}
	return file.Name()
}

func TestATunedDefinitionScoresAsPromisedAndServes(t *testing.T) {
	t.Parallel()
	season := writeSeason(t, 400, 30)
	tune := []string{"tune", season, "--model", "trueskill", "--grid", "initial_sigma=2,6", "--ladder", "tuned"}
	var fit struct {
		LogLoss float64 `json:"log_loss"`
	}
	rig.Skillserver(tune...).RunJSON(t, &fit)
	definition, report := writeFile(t, "tuned.yaml", rig.Skillserver(tune...).Run(t)), filepath.Join(t.TempDir(), "out.html")

	var outcome struct {
		Models []struct {
			Model   string
			LogLoss float64 `json:"log_loss"`
		}
	}
	rig.Skillserver("backtest", season, "--model", "glicko2", "--config", definition, "--report", report).RunJSON(t, &outcome)
	if got := fmt.Sprint(outcome.Models); len(outcome.Models) != 2 || !strings.Contains(got, fmt.Sprint("ladder tuned ", fit.LogLoss)) {
		t.Errorf("tune promised %v, and backtest gave %s", fit.LogLoss, got)
	}
	if page, err := os.ReadFile(report); err != nil || !strings.Contains(string(page), "ladder tuned") {
		t.Errorf("the report is missing or incomplete: %v", err)
	}

	server := rig.Serve(t, "--data", t.TempDir(), "--config", definition)
	rig.Skillserver("import", season, "--ladder", "tuned", "--server", server.Addr).Run(t)
	if ratings := rig.Skillserver("export", "--ladder", "tuned", "--server", server.Addr).Run(t); strings.Count(ratings, "player0") != 30 {
		t.Errorf("exported:\n%s", ratings)
	}
}

// BenchmarkBacktest times the whole command, from CSV to table.
//
//	go test ./test -run '^$' -bench Backtest -benchtime 1x
func BenchmarkBacktest(b *testing.B) {
	for _, size := range []struct{ matches, players int }{{100_000, 10_000}, {1_000_000, 10_000}, {100_000, 100_000}, {1_000_000, 100_000}} {
		b.Run(fmt.Sprintf("results=%d/players=%d", size.matches, size.players), func(b *testing.B) {
			season := writeSeason(b, size.matches, size.players)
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
