package skill

import (
	"math"
	"slices"
	"testing"
	"time"
)

const newSigma = 25.0 / 3

var (
	noon     = time.Date(2024, 5, 1, 12, 0, 0, 0, time.UTC)
	noLimits = map[string]float64{"max_sigma": 0, "max_volatility": 0, "max_change": 0}
)

// failer is what *testing.T, *testing.B and *rapid.T have in common.
type failer interface {
	Helper()
	Errorf(format string, args ...any)
	Fatalf(format string, args ...any)
}

func mustNew(t failer, name string, params map[string]float64) Model {
	t.Helper()
	model, err := New(name, params)
	if err != nil {
		t.Fatalf("New: %v", err)
	}
	return model
}

func forEachModel(t *testing.T, test func(t *testing.T, spec Spec)) {
	for _, spec := range Specs() {
		t.Run(spec.Name, func(t *testing.T) { test(t, spec) })
	}
}

func rated(mu, sigma float64) Player { return playing(Rating{Mu: mu, Sigma: sigma}) }

func playing(rating Rating) Player { return Player{Career: Debut(rating), Weight: 1} }

func weighing(weight float64, player Player) Player {
	player.Weight = weight
	return player
}

func teamOf(players ...Player) Team { return Team{Players: players} }

// finishing returns a match that the teams finish in the order given.
func finishing(teams ...Team) Match {
	for i := range teams {
		teams[i].Rank = i + 1
	}
	return Match{Teams: teams, At: noon}
}

// race returns a match among copies of one player.
func race(player Player, ranks ...int) Match {
	match := Match{At: noon}
	for _, rank := range ranks {
		match.Teams = append(match.Teams, Team{Players: []Player{player}, Rank: rank})
	}
	return match
}

// scored gives the teams scores in the order of their ranks, if the model needs them.
func scored(model Model, match Match) Match {
	if _, ok := model.(eloPoints); ok && !match.Scored {
		match.Teams, match.Scored = slices.Clone(match.Teams), true
		for i := range match.Teams {
			match.Teams[i].Score = 4 * outcome(match.Teams[i].Rank, match.Teams[len(match.Teams)-1-i].Rank)
		}
	}
	return match
}

func mustRate(t failer, model Model, match Match) []Rating {
	t.Helper()
	var update Update
	if err := model.Rate(nil, scored(model, match), &update); err != nil {
		t.Fatalf("Rate: %v", err)
	}
	return update.Ratings
}

func near(t failer, what string, got, want, tolerance float64) {
	t.Helper()
	if off := math.Abs(got - want); off > tolerance || math.IsNaN(off) {
		t.Errorf("%s = %.12g, want %.12g ± %g", what, got, want, tolerance)
	}
}

func nearRatings(t failer, got, want []Rating, tolerance float64) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("got %d ratings, want %d", len(got), len(want))
	}
	for i := range want {
		near(t, "mu", got[i].Mu, want[i].Mu, tolerance)
		near(t, "sigma", got[i].Sigma, want[i].Sigma, tolerance)
		near(t, "volatility", got[i].Volatility, want[i].Volatility, 1e-6*want[i].Volatility)
	}
}
