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
// The other models' match vectors are run through the API, in package server.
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

type periodVector struct {
	vector
	Player, Expect struct {
		Rating
		Games       int
		Age         *int32
		IdlePeriods int `json:"idle_periods"`
	}
	Games []struct {
		Rating
		Score, Advantage float64
	}
}

func TestPeriodVectors(t *testing.T) {
	for _, name := range []string{"dwz", "elo", "glicko", "glicko2", "ingo", "stephenson"} {
		for _, v := range readVectors[periodVector](t, name+"_period") {
			t.Run(v.ID, func(t *testing.T) {
				if name == "glicko2" {
					maps.Copy(v.Params, noLimits)
				}
				model := mustNew(t, v.Model, v.Params).(Periodic)
				player := playing(model.Idle(v.Player.Rating, v.Player.IdlePeriods))
				player.Games, player.Age = v.Player.Games, v.Player.Age
				tallies := make([]Tally, 2)
				for _, game := range v.Games {
					match := finishing(
						Team{Players: []Player{player}, Outcome: &game.Score, Advantage: game.Advantage},
						Team{Players: []Player{playing(game.Rating)}, Outcome: new(1 - game.Score)},
					)
					if err := model.Gather(match, tallies); err != nil {
						t.Fatal(err)
					}
				}
				got := model.Idle(player.Rating, 1)
				if len(v.Games) > 0 {
					got = model.Settle(player, tallies[0])
				}
				nearRatings(t, []Rating{got}, []Rating{v.Expect.Rating}, v.Tol)
				if games := player.Games + GamesCounted(model, len(v.Games)); v.Expect.Games != 0 && games != v.Expect.Games {
					t.Errorf("games = %d, want %d", games, v.Expect.Games)
				}
			})
		}
	}
}
