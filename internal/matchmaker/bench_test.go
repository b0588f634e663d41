package matchmaker

import (
	"fmt"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/skillserver/skillserver/internal/skill"
)

// BenchmarkSplitShapes times the lobbies beyond the two that package bench does.
func BenchmarkSplitShapes(b *testing.B) {
	shapes := []struct {
		name  string
		teams []int
	}{
		{"3x3", times(3, 3)}, {"4x5", times(4, 5)},
		{"25x4", times(25, 4)}, {"500v500", []int{500, 500}}, {"250x4", times(250, 4)}, {"1000x1", times(1000, 1)},
	}
	for _, shape := range shapes {
		for name, pooling := range map[string]skill.Pooling{"summed": skill.Summed, "averaged": skill.Averaged} {
			b.Run(shape.name+"/"+name, func(b *testing.B) {
				lobby := soloLobby(1, shape.teams)
				lobby.Pooling = pooling
				for b.Loop() {
					if _, err := bestSplit(lobby); err != nil {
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
					runtime.GC() // of the last round's pool
					b.StartTimer()
					b.ReportMetric(meanSpread(pool.Match(at(waited))), "spread")
					b.ReportMetric(float64(pool.Len()), "left")
				}
			})
		}
	}
}

var regions = []string{"eu", "us-east", "us-west", "asia", "oceania"}

// varied returns n tickets with parties, roles and latencies to five regions.
func varied(n int) []*Ticket {
	dice := seeded(n)
	offers := []string{"tank", "damage", "damage", "damage", "healer", "healer", "tank/damage", "damage/healer", "tank/healer", ""}
	tickets := slices.Concat(crowd("solo", n*70/100, 1), crowd("duo", n*18/100, 2), crowd("trio", n*7/100, 3), crowd("quad", n*3/100, 4), crowd("five", n*2/100, 5))
	return each(tickets, func(t *Ticket) {
		home, latency := dice.IntN(len(regions)), map[string]int{}
		for hops := range regions {
			latency[regions[(home+hops)%len(regions)]] = 10 + 45*min(hops, len(regions)-hops) + dice.IntN(40)
		}
		pinging(t, latency)
		for first := true; first || shooter.Admit(t) != nil; first = false {
			var roles []string
			for range t.Players {
				roles = append(roles, offers[dice.IntN(len(offers))])
			}
			playing(t, roles...)
		}
	})
}

var shooter = Rules{TeamSizes: fiveVsFive, Roles: trinity, MaxLatency: &Schedule{Start: 50, End: 120, Over: 30 * time.Second}}

// BenchmarkPassWithRules is BenchmarkPass with parties, roles and five regions.
func BenchmarkPassWithRules(b *testing.B) {
	for _, n := range []int{10_000, 100_000} {
		tickets := varied(n)
		for _, waited := range []float64{2, 60} {
			b.Run(fmt.Sprintf("%dk/%vs", n/1000, waited), func(b *testing.B) {
				for b.Loop() {
					b.StopTimer()
					pool := poolOf(b, shooter, tickets...)
					runtime.GC()
					b.StartTimer()
					b.ReportMetric(meanSpread(pool.Match(at(waited))), "spread")
					b.ReportMetric(float64(pool.Len()), "left")
				}
			})
		}
	}
}

func BenchmarkExplain(b *testing.B) {
	model, tickets := modelNamed(b, "trueskill"), varied(200)
	for _, waited := range []float64{2, 6, 60} {
		b.Run(fmt.Sprintf("%vs", waited), func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				Explain(shooter, model, nil, tickets[i%len(tickets)], tickets, 300, at(waited))
			}
		})
	}
}

// BenchmarkBackfill times filling three seats from 10,000 tickets that have no tank.
func BenchmarkBackfill(b *testing.B) {
	pool := poolOf(b, Rules{TeamSizes: fiveVsFive, Roles: trinity}, tankless(10_000)...)
	pool.Match(at(10))
	game := &Backfill{ID: "game", Since: opening, Teams: [][]Player{
		playing(ticket("home", 0, 24, 25, 26), "tank", "healer", "damage").Players,
		playing(ticket("away", 0, 24, 25, 26, 27), "tank", "healer", "healer", "damage").Players,
	}}
	for b.Loop() {
		pool.AddBackfill(game)
		for _, sent := range slices.Concat(pool.Match(at(10))[0].Teams...) {
			pool.Add(sent)
		}
	}
}

// stuckPools hold 10,000 tickets that cannot match, each for its own reason.
func stuckPools(b *testing.B) map[string]*Pool {
	b.Helper()
	slowly := func(start, end float64) *Schedule { return &Schedule{Start: start, End: end, Over: 1000 * time.Hour} }
	newcomers := crowd("new", 10_000, 1)
	for _, t := range newcomers {
		withSigma(newcomer, t)
	}
	pools := map[string]*Pool{
		"packing": poolOf(b, Rules{TeamSizes: fiveVsFive}, crowd("trio", 10_000, 3)...),
		"spread":  poolOf(b, Rules{TeamSizes: fiveVsFive, MaxSpread: slowly(0, 1e-6)}, crowd("solo", 10_000, 1)...),
		"quality": poolOf(b, Rules{TeamSizes: fiveVsFive, MinQuality: slowly(0.9, 0.8)}, newcomers...),
	}
	for reason, stuck := range stuckCrowds(10_000) {
		pools[reason] = poolOf(b, stuck.rules, stuck.tickets...)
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
			home, away := welcome(ticket("home", 1, 25, 25, 25, 25, 25)), welcome(ticket("away", 1, 25, 25, 25, 25, 25))
			playing(home, "tank", "damage", "damage", "healer", "healer")
			playing(away, "tank", "damage", "damage", "healer", "healer")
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
