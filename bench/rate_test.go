package bench

import (
	"bytes"
	"encoding/json"
	"math"
	"os"
	"os/exec"
	"testing"
	"time"

	"github.com/skillserver/skillserver/internal/skill"
)

// peers/rate.js has the same inputs and method.
const (
	rateMatches   = 256
	rateRounds    = 5
	rateRoundTime = 200 * time.Millisecond
)

type rateShape struct {
	name            string
	teams, teamSize int
}

var rateShapes = []rateShape{{"1v1", 2, 1}, {"5v5", 2, 5}, {"16_players", 16, 1}}

// rateFigures is the nanoseconds that rating one match takes, by the name of its shape.
type rateFigures map[string]float64

// These were all measured on one quiet machine. skillratings 0.28.2 is in Rust and is not
// run here: the npm libraries, which are, show how this machine compares with that one.
var (
	npmReference = map[string]rateFigures{
		"ts-trueskill": {"1v1": 77_000, "5v5": 227_000, "16_players": 1_012_000},
		"openskill":    {"1v1": 7_370, "5v5": 20_000, "16_players": 49_000},
		"glicko2-lite": {"1v1": 3_780, "5v5": 20_600, "16_players": 32_400},
	}
	skillratingsReference = map[string]rateFigures{
		"trueskill":          {"1v1": 267, "5v5": 622, "16_players": 87_600},
		"bradley_terry_full": {"1v1": 42, "5v5": 294, "16_players": 6_140},
		"glicko2":            {"1v1": 320, "5v5": 4_410, "16_players": 13_200},
	}
)

// BenchmarkRate times rating one match. A figure such as x-skillratings says how many
// times as long that peer takes, so above 1 is ahead.
func BenchmarkRate(b *testing.B) {
	npm := timeNPMPeers(b)
	slowness := slownessAgainstReference(npm)
	for _, row := range []struct{ model, npmPeer string }{
		{"trueskill", "ts-trueskill"},
		{"bradley_terry_full", ""},
		{"glicko2", "glicko2-lite"},
		{"plackett_luce", "openskill"},
		{"adaptive", ""},
	} {
		for _, shape := range rateShapes {
			b.Run(row.model+"/"+shape.name, func(b *testing.B) {
				ours := timeRating(b, row.model, shape)
				if theirs, ok := skillratingsReference[row.model]; ok {
					b.ReportMetric(theirs[shape.name]*slowness/ours, "x-skillratings")
					b.ReportMetric(slowness, "peer-scale")
				}
				if theirs, ok := npm[row.npmPeer]; ok {
					b.ReportMetric(theirs[shape.name]/ours, "x-"+row.npmPeer)
				}
			})
		}
	}
}

// BenchmarkModels times every model, without peers, on each shape that it has a rule for.
func BenchmarkModels(b *testing.B) {
	for _, spec := range skill.Specs() {
		model, err := spec.New(nil)
		if err != nil {
			b.Fatal(err)
		}
		for _, shape := range rateShapes {
			matches := drawRateMatches(model, shape)
			if model.Check(matches[0]) != nil {
				continue
			}
			for i := range matches {
				matches[i].Scored, matches[i].Teams[0].Score = true, 1 // some models need scores
			}
			b.Run(spec.Name+"/"+shape.name, func(b *testing.B) {
				var update skill.Update
				b.ReportAllocs()
				for i := 0; b.Loop(); i++ {
					if err := model.Rate(nil, matches[i%len(matches)], &update); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}

// timeNPMPeers returns each npm library's figures on this machine.
func timeNPMPeers(b *testing.B) (figures map[string]rateFigures) {
	b.Helper()
	if _, err := exec.LookPath("node"); err != nil {
		b.Skip("the peers need Node.js 20 or later")
	}
	if _, err := os.Stat("peers/node_modules"); err != nil {
		b.Skip("the peers are not installed: run npm ci --prefix bench/peers")
	}
	var complaints bytes.Buffer
	script := exec.CommandContext(b.Context(), "node", "peers/rate.js")
	script.Stderr = &complaints
	output, err := script.Output()
	if err != nil {
		b.Fatalf("%s: %v\n%s", script, err, &complaints)
	}
	if err := json.Unmarshal(output, &figures); err != nil {
		b.Fatalf("%s: %v", script, err)
	}
	return figures
}

// slownessAgainstReference returns the geometric mean of the npm libraries' times here over their times there.
func slownessAgainstReference(npm map[string]rateFigures) float64 {
	var logs, count float64
	for library, reference := range npmReference {
		for shape, there := range reference {
			logs += math.Log(npm[library][shape] / there)
			count++
		}
	}
	return math.Exp(logs / count)
}

// timeRating reports and returns the nanoseconds for one match in the best of the rounds.
func timeRating(b *testing.B, name string, shape rateShape) (best float64) {
	b.Helper()
	model, err := skill.New(name, nil)
	if err != nil {
		b.Fatal(err)
	}
	matches := drawRateMatches(model, shape)
	var update skill.Update
	rateAll := func() {
		for i := range matches {
			if err := model.Rate(nil, matches[i], &update); err != nil {
				b.Fatal(err)
			}
		}
	}
	for b.Loop() {
		best = math.Inf(1)
		for range rateRounds {
			start, rated := time.Now(), 0
			for ; time.Since(start) < rateRoundTime; rated += len(matches) {
				rateAll()
			}
			best = min(best, float64(time.Since(start))/float64(rated))
		}
	}
	b.ReportMetric(best, "ns/op")
	b.ReportMetric(testing.AllocsPerRun(1, rateAll)/rateMatches, "allocs/match")
	return best
}

// drawRateMatches draws from the MINSTD generator, which is simple enough to give a
// library in any language the same inputs. Teams are in finishing order.
func drawRateMatches(model skill.Model, shape rateShape) []skill.Match {
	const modulus = 1<<31 - 1
	state := int64(1)
	draw := func() float64 {
		state = state * 48271 % modulus
		return float64(state) / modulus
	}
	onEloScale := model.Newcomer(nil).Mu >= 1000
	matches := make([]skill.Match, rateMatches)
	for i := range matches {
		for place := range shape.teams {
			team := skill.Team{Rank: place + 1}
			for range shape.teamSize {
				a, b := draw(), draw()
				rating := skill.Rating{Mu: 20 + 10*a, Sigma: 2 + 6*b}
				if onEloScale {
					rating = skill.Rating{Mu: 1300 + 400*a, Sigma: 50 + 250*b, Volatility: 0.06}
				}
				team.Players = append(team.Players, skill.Player{Career: skill.Debut(rating), Weight: 1})
			}
			matches[i].Teams = append(matches[i].Teams, team)
		}
	}
	return matches
}
