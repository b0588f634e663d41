package server_test

import (
	"errors"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp/cmpopts"
	"google.golang.org/grpc/codes"
	"google.golang.org/protobuf/encoding/protojson"

	"github.com/skillserver/skillserver/internal/matchfile"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

func TestAShapeWithoutARuleIsRefused(t *testing.T) {
	f := onEmbedded(t)
	f.putLadder(&pb.Ladder{Model: "dwz"})
	const advice = "more than two sides; elo"
	_, err := f.tryReport(result("m", "ann", "bob", "cat"))
	f.fails(err, codes.InvalidArgument, advice)
	_, err = f.Ratings.Predict(f.ctx, &pb.PredictRequest{Teams: teams("ann", "bob", "cat")})
	f.fails(err, codes.InvalidArgument, advice)
	_, err = f.tryPutQueue(&pb.Queue{Name: "race", TeamSizes: []int32{1, 1, 1}})
	f.fails(err, codes.InvalidArgument, advice)
}

func TestBadControlsAreRefused(t *testing.T) {
	f := onEmbedded(t)
	for mention, spoil := range map[string]func(*pb.MatchResult, *pb.Participant){
		"importance: must":   func(r *pb.MatchResult, _ *pb.Participant) { r.Importance = new(-1.0) },
		"teams[1].advantage": func(r *pb.MatchResult, _ *pb.Participant) { r.Teams[1].Advantage = math.NaN() },
		"both need one":      func(r *pb.MatchResult, _ *pb.Participant) { r.Teams[0].Outcome = new(1.0) },
		"sum to 1": func(r *pb.MatchResult, _ *pb.Participant) {
			r.Teams[0].Outcome, r.Teams[1].Outcome = new(0.7), new(0.7)
		},
		"[0].importance":   func(_ *pb.MatchResult, p *pb.Participant) { p.Importance = new(101.0) },
		"[0].noise":        func(_ *pb.MatchResult, p *pb.Participant) { p.Noise = new(0.0) },
		"[0].idle_periods": func(_ *pb.MatchResult, p *pb.Participant) { p.IdlePeriods = -1 },
		"features.ping":    func(_ *pb.MatchResult, p *pb.Participant) { p.Features = map[string]float64{"ping": math.Inf(1)} },
		"the limit is 48": func(_ *pb.MatchResult, p *pb.Participant) {
			p.Features = map[string]float64{strings.Repeat("x", 49): 1}
		},
		"dynamic_logistic has": func(_ *pb.MatchResult, p *pb.Participant) { p.Features = map[string]float64{"ping": 1} },
	} {
		bad := result("m", "ann", "bob")
		spoil(bad, bad.GetTeams()[0].GetPlayers()[0])
		_, err := f.tryReport(bad)
		f.fails(err, codes.InvalidArgument, mention)
	}
}

func (f *fixture) readResults(path string) (results []*pb.MatchResult) {
	history, err := matchfile.Open(f.ctx, path, matchfile.Options{})
	f.ok(err)
	defer func() { f.ok(history.Close()) }()
	for result, err := range history.Results() {
		f.ok(err)
		results = append(results, result)
	}
	return results
}

func TestJSONLinesKeepEachControl(t *testing.T) {
	f := onEmbedded(t)
	for _, set := range []func(*pb.MatchResult, *pb.Participant){
		func(r *pb.MatchResult, _ *pb.Participant) { r.Importance = new(0.0) },
		func(r *pb.MatchResult, _ *pb.Participant) { r.Teams[1].Advantage = -3 },
		func(r *pb.MatchResult, _ *pb.Participant) {
			r.Teams[0].Outcome, r.Teams[1].Outcome = new(0.75), new(0.25)
		},
		func(_ *pb.MatchResult, p *pb.Participant) { p.Importance = new(2.0) },
		func(_ *pb.MatchResult, p *pb.Participant) { p.Noise = new(1.5) },
		func(_ *pb.MatchResult, p *pb.Participant) { p.IdlePeriods = 4 },
		func(_ *pb.MatchResult, p *pb.Participant) { p.Features = map[string]float64{"side=red": 1} },
	} {
		want, path := result("m", "ann", "bob"), filepath.Join(t.TempDir(), "results.jsonl")
		set(want, want.GetTeams()[0].GetPlayers()[0])
		line, err := protojson.Marshal(want)
		f.ok(err)
		f.ok(os.WriteFile(path, line, 0o600))
		f.same("results", f.readResults(path), []*pb.MatchResult{want})
	}
}

// The table, from the documentation of ratingslib, comes with the histories and is not in the repository.
func TestTwentyPremierLeagueGames(t *testing.T) {
	const data = "../../../shared/data/"
	notes, err := os.ReadFile(data + "README.md")
	if errors.Is(err, fs.ErrNotExist) {
		t.Skip("needs the real histories")
	}
	f := onEmbedded(t)
	f.ok(err)
	_, table, _ := strings.Cut(string(notes), "| team | by wins | by points |\n|---|---|---|\n")
	table, _, _ = strings.Cut(strings.TrimSpace(table), "\n\n")
	for column, model := range []string{"elo", "elo_points"} {
		f.putLadder(&pb.Ladder{Name: model, Model: model, Params: map[string]float64{"k": 40, "initial_mu": 0}})
		for _, result := range f.readResults(data + "raw/2018-2019EPL20games.csv") {
			result.Ladder = model
			f.report(result)
		}
		for row := range strings.SplitSeq(table, "\n") {
			cells := strings.Split(strings.Trim(row, "| "), " | ")
			want, err := strconv.ParseFloat(cells[1+column], 64)
			f.ok(err)
			f.same(model+" of "+cells[0], f.players(model, cells[0])[0].GetRating().GetMu(), want, cmpopts.EquateApprox(0, 1e-6))
		}
	}
}
