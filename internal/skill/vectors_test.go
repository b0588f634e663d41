package skill

import (
	"encoding/json"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"testing"
)

// vector is one case of testdata: what the implementations named in its source give.
type vector struct {
	ID, Source, Model string
	Params            map[string]float64
	Tol               float64
}

type matchVector struct {
	vector
	Teams [][]struct {
		Rating
		Weight *float64
	}
	Ranks         []int
	Expect        [][]Rating
	Win           []float64
	Draw, Quality *float64
}

func (v matchVector) match() Match {
	var match Match
	for i, members := range v.Teams {
		team := Team{Rank: v.Ranks[i]}
		for _, member := range members {
			player := playing(member.Rating)
			if member.Weight != nil {
				player.Weight = *member.Weight
			}
			team.Players = append(team.Players, player)
		}
		match.Teams = append(match.Teams, team)
	}
	return match
}

func readVectors[V any](t *testing.T, name string) []V {
	t.Helper()
	file, err := os.Open(filepath.Join("testdata", name+".jsonl"))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = file.Close() }()
	decoder := json.NewDecoder(file)
	decoder.DisallowUnknownFields() // a figure that is not read is not checked
	var vectors []V
	for len(vectors) == 0 || decoder.More() {
		var v V
		if err := decoder.Decode(&v); err != nil {
			t.Fatal(err)
		}
		vectors = append(vectors, v)
	}
	return vectors
}

// Glicko-2's limits stay at their defaults here: they must not touch an ordinary match.
func TestMatchVectors(t *testing.T) {
	for _, name := range []string{"trueskill", "weng_lin", "glicko2"} {
		for _, v := range readVectors[matchVector](t, name) {
			t.Run(v.ID, func(t *testing.T) {
				model, match := mustNew(t, v.Model, v.Params), v.match()
				nearRatings(t, mustRate(t, model, match), slices.Concat(v.Expect...), v.Tol)

				prediction := model.Predict(nil, match)
				if v.Quality != nil {
					near(t, "quality", prediction.Quality, *v.Quality, 1e-9)
				}
				if v.Draw != nil {
					near(t, "draw", prediction.Draw, *v.Draw, 1e-9)
				}
				// With more teams the figures are shares of pairwise wins, not chances of first place.
				if len(v.Win) == 2 {
					near(t, "first win", prediction.Win[0], v.Win[0], 1e-9)
					near(t, "second win", prediction.Win[1], v.Win[1], 1e-9)
				}
			})
		}
	}
}

func TestGlicko2PeriodVectors(t *testing.T) {
	type periodVector struct {
		vector
		Player, Expect Rating
		Games          []struct {
			Rating
			Score float64
		}
	}
	for _, v := range readVectors[periodVector](t, "glicko2_period") {
		t.Run(v.ID, func(t *testing.T) {
			maps.Copy(v.Params, noLimits)
			model := mustNew(t, v.Model, v.Params).(*glicko2)
			var period glickoPeriod
			for _, game := range v.Games {
				period.add(v.Player.Mu-game.Mu, game.Sigma*game.Sigma, game.Score)
			}
			nearRatings(t, []Rating{model.closePeriod(v.Player, period)}, []Rating{v.Expect}, v.Tol)
		})
	}
}
