package matchfile

import (
	"bufio"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"testing"
	"time"
)

// writeSeason writes 5v5 matches among 50,000 players in the long form, in the given order.
func writeSeason(tb testing.TB, order []int) string {
	tb.Helper()
	file, err := os.Create(filepath.Join(tb.TempDir(), "season.csv"))
	if err != nil {
		tb.Fatal(err)
	}
	defer file.Close()
	w, random := bufio.NewWriter(file), rand.New(rand.NewPCG(1, 2))
	fmt.Fprintln(w, "match_id,time,team,player,rank,score,home")
	for _, match := range order {
		at, winner := time.Unix(1_600_000_000+int64(match)*30, 0).UTC().Format(time.RFC3339), random.IntN(2)
		for seat := range 10 {
			lost := seat/5 ^ winner
			fmt.Fprintf(w, "%d,%s,%d,player-%d,%d,%d,\n", match+1, at, 1+seat/5, seat*5000+random.IntN(5000), 1+lost, 13-6*lost)
		}
	}
	if err := w.Flush(); err != nil {
		tb.Fatal(err)
	}
	return file.Name()
}

// BenchmarkRead times Open and one pass over the results.
func BenchmarkRead(b *testing.B) {
	for _, size := range []struct {
		results  int
		shuffled bool
	}{{100_000, false}, {1_000_000, false}, {1_000_000, true}} {
		b.Run(fmt.Sprintf("results=%d/shuffled=%t", size.results, size.shuffled), func(b *testing.B) {
			order := rand.New(rand.NewPCG(3, 4)).Perm(size.results)
			if !size.shuffled {
				for i := range order {
					order[i] = i
				}
			}
			path := writeSeason(b, order)
			var memory runtime.MemStats
			for b.Loop() {
				history, err := Open(b.Context(), path, Options{})
				if err != nil {
					b.Fatal(err)
				}
				for _, err := range history.Results() {
					if err != nil {
						b.Fatal(err)
					}
				}
				runtime.GC()
				runtime.ReadMemStats(&memory)
				if err := history.Close(); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(memory.HeapAlloc)/(1<<20), "MiB-held")
		})
	}
}
