package matchmaker

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/skillserver/skillserver/internal/skill"
)

func BenchmarkSplit(b *testing.B) {
	shapes := []struct {
		name  string
		teams []int
	}{
		{"5v5", fiveVsFive}, {"10v10", []int{10, 10}}, {"3x3", times(3, 3)}, {"4x5", times(4, 5)},
		{"25x4", times(25, 4)}, {"500v500", []int{500, 500}}, {"250x4", times(250, 4)}, {"1000x1", times(1000, 1)},
	}
	for _, shape := range shapes {
		for name, pooling := range map[string]skill.Pooling{"summed": skill.Summed, "averaged": skill.Averaged} {
			b.Run(shape.name+"/"+name, func(b *testing.B) {
				lobby := soloLobby(1, shape.teams)
				lobby.Pooling = pooling
				for b.Loop() {
					if _, err := Split(lobby); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}

// BenchmarkPass times one pass over a crowd that has just been added.
func BenchmarkPass(b *testing.B) {
	mixed := slices.Concat(crowd("solo", 6000, 1), crowd("duo", 2500, 2), crowd("trio", 1000, 3), crowd("quad", 500, 4))
	crowds := []struct {
		name    string
		teams   []int
		tickets []*Ticket
	}{
		{"5v5/10k", fiveVsFive, crowd("solo", 10_000, 1)},
		{"5v5/100k", fiveVsFive, crowd("solo", 100_000, 1)},
		{"1v1/10k", oneVsOne, crowd("solo", 10_000, 1)},
		{"5v5/10k_parties", fiveVsFive, mixed},
		{"25x4/10k_parties", times(25, 4), mixed},
	}
	for _, c := range crowds {
		for _, waited := range []float64{2, 60} {
			b.Run(fmt.Sprintf("%s/%vs", c.name, waited), func(b *testing.B) {
				for b.Loop() {
					b.StopTimer()
					pool := poolOf(b, Rules{TeamSizes: c.teams}, c.tickets...)
					b.StartTimer()
					b.ReportMetric(meanSpread(pool.Match(at(waited))), "spread")
					b.ReportMetric(float64(pool.Len()), "left")
				}
			})
		}
	}
}

// stuckPools hold 10,000 tickets that cannot match, each for its own reason.
func stuckPools(b *testing.B) map[string]*Pool {
	b.Helper()
	slowly := func(start, end float64) *Schedule { return &Schedule{start, end, 1000 * time.Hour} }
	newcomers := crowd("new", 10_000, 1)
	for _, t := range newcomers {
		withSigma(newcomer, t)
	}
	pools := map[string]*Pool{
		"packing": poolOf(b, Rules{TeamSizes: fiveVsFive}, crowd("trio", 10_000, 3)...),
		"spread":  poolOf(b, Rules{TeamSizes: fiveVsFive, MaxSpread: slowly(0, 1e-6)}, crowd("solo", 10_000, 1)...),
		"quality": poolOf(b, Rules{TeamSizes: fiveVsFive, MinQuality: slowly(0.9, 0.8)}, newcomers...),
	}
	for _, pool := range pools {
		pool.Match(at(1))
	}
	return pools
}

// BenchmarkIdleSecond times all the passes that a stuck pool asks for in one second.
func BenchmarkIdleSecond(b *testing.B) {
	for reason, pool := range stuckPools(b) {
		b.Run(reason, func(b *testing.B) {
			for second := 2.0; b.Loop(); second++ {
				runUntil(pool, at(second), func(Match, time.Time) { b.Fatal("a stuck ticket matched") })
			}
		})
	}
}

// BenchmarkMatchAmongStuck times two full teams arriving, with a pass after each.
func BenchmarkMatchAmongStuck(b *testing.B) {
	for reason, pool := range stuckPools(b) {
		b.Run(reason, func(b *testing.B) {
			home, away := ticket("home", 1, 25, 25, 25, 25, 25), ticket("away", 1, 25, 25, 25, 25, 25)
			for b.Loop() {
				pool.Add(home)
				pool.Match(at(1))
				pool.Add(away)
				if len(pool.Match(at(1))) != 1 {
					b.Fatal("the teams did not match")
				}
			}
		})
	}
}

// BenchmarkBurst times 10,000 arrivals over two seconds, with a pass after each.
func BenchmarkBurst(b *testing.B) {
	tickets := crowd("solo", 10_000, 1)
	for i, t := range tickets {
		t.Since = at(float64(i) / 5000)
	}
	for name, teams := range map[string][]int{"1v1": oneVsOne, "5v5": fiveVsFive} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				var matches []Match
				play(poolOf(b, Rules{TeamSizes: teams}), tickets, endOfTheDay, func(match Match, _ time.Time) { matches = append(matches, match) })
				b.ReportMetric(meanSpread(matches), "spread")
			}
		})
	}
}
