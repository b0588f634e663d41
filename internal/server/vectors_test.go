package server_test

import (
	"cmp"
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp/cmpopts"

	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// vector is what the library named in its source gives for one match or prediction.
type vector struct {
	ID, Source, Model  string
	Params             map[string]json.RawMessage
	Teams, Expect      [][]vectorPlayer
	Ranks              []int32
	Scores, Advantages []float64
	Coefficients       map[string]vectorPlayer
	Learnt             map[string]vectorPlayer `json:"expect_coefficients"`
	Win                []float64
	Pairwise           [][]float64
	ExpectedScores     []*float64 `json:"expected_scores"`
	Placings           []int32
	FirstWins          *bool `json:"first_wins"`
	Draw, Quality      *float64
	Tol                float64
}

type vectorPlayer struct {
	Mu, Sigma, Volatility, Peak float64
	Games                       int32
	Age                         *int32
	Weight, Lambda              *float64
	UpdateWeight                *float64 `json:"update_weight"`
	IdlePeriods                 int32    `json:"idle_periods"`
	Features                    map[string]float64
}

// eachVector runs a test for each case of a file, on one server.
func eachVector(t *testing.T, name string, test func(f *fixture, v *vector)) {
	f := onEmbedded(t)
	file, err := os.Open("../skill/testdata/" + name + ".jsonl")
	f.ok(err)
	defer func() { _ = file.Close() }()
	decoder := json.NewDecoder(file)
	decoder.DisallowUnknownFields() // a figure that is not read is not checked
	for more := true; more; more = decoder.More() {
		var v vector
		f.ok(decoder.Decode(&v))
		t.Run(v.ID, func(t *testing.T) {
			own := *f
			own.T = t
			test(&own, &v)
		})
	}
}

// params flattens the vector's lists and coefficients into a ladder's parameters.
func (v *vector) params(f *fixture) map[string]float64 {
	params := map[string]float64{}
	for name, text := range v.Params {
		var value float64
		if json.Unmarshal(text, &value) == nil {
			params[name] = value
			continue
		}
		var list []float64
		f.ok(json.Unmarshal(text, &list))
		for i, value := range list {
			params[fmt.Sprint(name, "_", i+1)] = value
		}
	}
	for name, c := range v.Coefficients {
		params["feature."+name+".mu"], params["feature."+name+".sigma"] = c.Mu, c.Sigma
	}
	return params
}

// seat makes a ladder with the vector's players, and returns their teams and ids.
func (v *vector) seat(f *fixture, params map[string]float64) (sides []*pb.Team, ids []string) {
	f.putLadder(&pb.Ladder{Name: v.ID, Model: v.Model, Params: params})
	set := &pb.SetPlayersRequest{Ladder: v.ID}
	for i, members := range v.Teams {
		team := new(pb.Team)
		if v.Ranks != nil {
			team.Rank = &v.Ranks[i]
		}
		if v.Scores != nil {
			team.Score = &v.Scores[i]
		}
		if v.Advantages != nil {
			team.Advantage = v.Advantages[i]
		}
		for _, p := range members {
			id := fmt.Sprint("p", len(ids))
			ids = append(ids, id)
			set.Players = append(set.Players, &pb.Player{
				Id: id, Rating: &pb.Rating{Mu: p.Mu, Sigma: p.Sigma, Volatility: p.Volatility}, Games: p.Games, Peak: p.Peak,
			})
			team.Players = append(team.Players, &pb.Participant{
				Id: id, Weight: p.Weight, Age: p.Age,
				Noise: p.Lambda, Importance: p.UpdateWeight, IdlePeriods: p.IdlePeriods, Features: p.Features,
			})
		}
		sides = append(sides, team)
	}
	_, err := f.Admin.SetPlayers(f.ctx, set)
	f.ok(err)
	return sides, ids
}

func (v *vector) near(f *fixture, what string, got, want any) {
	f.Helper()
	f.same(what, got, want, cmpopts.EquateApprox(0, v.Tol))
}

func (v *vector) checkOdds(f *fixture, response *pb.PredictResponse) {
	// With more teams the figures are shares of pairwise wins, not chances of first place.
	if len(v.Win) == 2 {
		v.near(f, "win", response.GetPrediction().GetWinProbabilities(), v.Win)
	}
	if v.Draw != nil {
		v.near(f, "draw", response.GetPrediction().GetDrawProbability(), *v.Draw)
	}
	if v.Quality != nil {
		v.near(f, "quality", response.GetPrediction().GetQuality(), *v.Quality)
	}
	placings := response.GetPlacings()
	for i, row := range v.Pairwise {
		v.near(f, "pairwise", placings[i].GetPairwise(), row)
	}
	for i, score := range v.ExpectedScores {
		v.near(f, "expected score", placings[i].ExpectedScore, score)
	}
	for i, place := range v.Placings {
		f.same("place", placings[i].GetPlace(), place)
	}
}

func TestMatchVectorsThroughTheAPI(t *testing.T) {
	t.Parallel()
	for _, name := range []string{
		"bayesian_bradley_terry", "dwz", "dynamic_logistic", "dynamic_logistic_covariates", "elo", "elo_fide",
		"elo_multi", "elo_points", "glicko", "glicko2", "ingo", "stephenson", "trueskill", "weng_lin",
	} {
		t.Run(name, func(t *testing.T) { eachVector(t, name, playVector) })
	}
}

func playVector(f *fixture, v *vector) {
	sides, ids := v.seat(f, v.params(f))
	response, err := f.Ratings.Predict(f.ctx, &pb.PredictRequest{Ladder: v.ID, Teams: sides, WithPlacings: true})
	f.ok(err)
	v.checkOdds(f, response)

	f.report(&pb.MatchResult{Ladder: v.ID, MatchId: "m", Teams: sides})
	after := f.players(v.ID, ids...)
	for i, want := range slices.Concat(v.Expect...) {
		got, rating := after[i], after[i].GetRating()
		v.near(f, "rating", []float64{rating.GetMu(), rating.GetSigma(), rating.GetVolatility()}, []float64{want.Mu, want.Sigma, want.Volatility})
		v.near(f, "peak", got.GetPeak(), cmp.Or(want.Peak, got.GetPeak()))
		f.same("games", got.GetGames(), cmp.Or(want.Games, got.GetGames()))
	}
	for name, want := range v.Learnt {
		ladder, err := f.Admin.GetLadder(f.ctx, &pb.GetLadderRequest{Name: v.ID})
		f.ok(err)
		learnt := ladder.GetStatus().GetLearnt()
		v.near(f, name, []float64{learnt["feature."+name+".mu"], learnt["feature."+name+".sigma"]}, []float64{want.Mu, want.Sigma})
	}
}

func TestPredictionVectorsThroughTheAPI(t *testing.T) {
	eachVector(t, "prediction", func(f *fixture, v *vector) {
		options := v.params(f)
		sides, _ := v.seat(f, nil)
		request := &pb.PredictRequest{Ladder: v.ID, Teams: sides, MinGames: int32(options["min_games"]), WithPlacings: true}
		if mu, ok := options["stand_in_mu"]; ok {
			request.StandIn = &pb.Rating{Mu: mu, Sigma: options["stand_in_sigma"]}
		}
		if threshold, ok := options["threshold"]; ok {
			request.Threshold = &threshold
		}
		response, err := f.Ratings.Predict(f.ctx, request)
		f.ok(err)
		v.checkOdds(f, response)
		f.same("first wins", response.FirstWins, v.FirstWins)
		if v.ExpectedScores == nil {
			f.same("has odds", response.GetPrediction() != nil, v.Win != nil)
		}
	})
}
