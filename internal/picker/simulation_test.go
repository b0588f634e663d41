package picker_test

import (
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/skillserver/skillserver/internal/picker"
	"github.com/skillserver/skillserver/internal/skill"
)

var long = flag.Bool("long", false, "average over more seeds")

const (
	agents   = 20
	spread   = 2 // the deviation of their strengths, in beta
	crashes  = 0.10
	nonsense = 0.01
	budget   = 1000
	target   = 0.95
)

func TestInformativeNeedsFewerGames(t *testing.T) {
	seeds := 20
	if *long {
		seeds = 500
	}
	model := newModel(t, "trueskill", map[string]float64{"tau": 0})
	needed := make(map[string]int)
	t.Logf("share of pairs in the right order, over %d seeds", seeds)
	for _, name := range slices.Sorted(maps.Keys(pickers)) {
		curve := make([]float64, budget)
		for seed := range seeds {
			for game, share := range tournament(t, model, pickers[name], uint64(seed)) {
				curve[game] += share / float64(seeds)
			}
		}
		needed[name] = 1 + slices.IndexFunc(curve, func(share float64) bool { return share >= target })
		if needed[name] == 0 {
			t.Fatalf("%s is at %.3f after %d games", name, curve[budget-1], budget)
		}
		line := fmt.Sprintf("%-12s", name)
		for _, games := range []int{50, 100, 200, 400, 700, 1000} {
			line += fmt.Sprintf("  %d: %.1f%%", games, 100*curve[games-1])
		}
		t.Logf("%s  reaches %.0f%% at %d", line, 100*target, needed[name])
	}
	ratio := float64(needed["informative"]) / float64(needed["random"])
	t.Logf("informative needs %.0f%% of random's games", 100*ratio)
	if ratio > 0.7 {
		t.Error("want at most 70%")
	}
}

// tournament returns the share of pairs in the right order after each game, failed ones included.
// A seed gives every picker the same agents.
func tournament(t *testing.T, model skill.Model, pick picker.Picker, seed uint64) []float64 {
	world, chance := rand.New(rand.NewPCG(seed, 1)), rand.New(rand.NewPCG(seed, 2))
	field := newcomers(model, agents)
	strengths := make([]float64, agents)
	for i := range strengths {
		strengths[i] = spread * world.NormFloat64()
	}
	var update skill.Update
	shares := make([]float64, budget)
	for game := range shares {
		field.At = field.At.Add(time.Second)
		pair := field.Pick(pick, chance)
		if world.Float64() >= crashes+nonsense {
			if strengths[pair[0]]+world.NormFloat64() < strengths[pair[1]]+world.NormFloat64() {
				slices.Reverse(pair[:])
			}
			match := skill.Match{At: field.At}
			for rank, i := range pair {
				match.Teams = append(match.Teams, skill.Team{Rank: rank, Players: []skill.Player{{Career: field.Careers[i], Weight: 1}}})
			}
			if err := model.Rate(nil, match, &update); err != nil {
				t.Fatal(err)
			}
			for seat, i := range pair {
				field.Careers[i] = field.Careers[i].After(update.Ratings[seat], field.At)
			}
		}
		shares[game] = shareInOrder(field.Careers, strengths)
	}
	return shares
}

// shareInOrder gives no credit for equal ratings.
func shareInOrder(careers []skill.Career, strengths []float64) float64 {
	var right, all float64
	for a := range careers {
		for b := range a {
			if all++; (careers[a].Mu-careers[b].Mu)*(strengths[a]-strengths[b]) > 0 {
				right++
			}
		}
	}
	return right / all
}
