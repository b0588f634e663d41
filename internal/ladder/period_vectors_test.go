package ladder_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/skillserver/skillserver/client"
	"github.com/skillserver/skillserver/internal/server/servertest"
	"github.com/skillserver/skillserver/internal/skill"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// periodVector is one player's period, as other implementations rate it.
type periodVector struct {
	ID, Model string
	Params    map[string]float64
	Player    struct {
		skill.Rating
		Games       int32
		Age         *int32
		IdlePeriods int64 `json:"idle_periods"`
	}
	Games  []periodGame
	Expect map[string]float64
	Tol    float64
}

type periodGame struct {
	skill.Rating
	Score, Advantage float64
}

func TestPeriodVectorsThroughTheAPI(t *testing.T) {
	server, err := client.Dial(servertest.Start(t))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = server.Close() })
	files, _ := filepath.Glob("../skill/testdata/*_period.jsonl") // the pattern is sound
	if len(files) == 0 {
		t.Fatal("there are no vectors")
	}
	for _, file := range files {
		lines, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		for line := range bytes.Lines(lines) {
			var v periodVector
			if err := json.Unmarshal(line, &v); err != nil {
				t.Fatal(err)
			}
			t.Run(v.ID, func(t *testing.T) {
				t.Parallel()
				v.check(t, server)
			})
		}
	}
}

func (v periodVector) check(t *testing.T, server *client.Client) {
	ctx := t.Context()
	ok := func(_ any, err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	set := func(id string, r skill.Rating, games int32) {
		player := &pb.Player{Id: id, Rating: &pb.Rating{Mu: r.Mu, Sigma: r.Sigma, Volatility: r.Volatility}, Games: games}
		ok(server.Admin.SetPlayers(ctx, &pb.SetPlayersRequest{Ladder: v.ID, Players: []*pb.Player{player}}))
	}

	if v.Model == "glicko2" { // the paper has no limits
		v.Params["max_sigma"], v.Params["max_volatility"], v.Params["max_change"] = 0, 0, 0
	}
	ok(server.Admin.PutLadder(ctx, &pb.PutLadderRequest{Ladder: &pb.Ladder{Name: v.ID, Model: v.Model, Params: v.Params, Periods: new(pb.PeriodRules)}}))
	set("player", v.Player.Rating, v.Player.Games)
	if idle := v.Player.IdlePeriods; idle > 0 {
		ok(server.Admin.ClosePeriod(ctx, &pb.ClosePeriodRequest{Ladder: v.ID, Name: "away", Skipped: idle - 1}))
	}
	for i, game := range v.Games {
		rival := fmt.Sprint("rival ", i)
		set(rival, game.Rating, 0)
		ok(server.Ratings.ReportResult(ctx, &pb.ReportResultRequest{Result: &pb.MatchResult{Ladder: v.ID, MatchId: rival, Teams: []*pb.Team{
			{Score: new(game.Score), Outcome: new(game.Score), Advantage: game.Advantage, Players: []*pb.Participant{{Id: "player", Age: v.Player.Age}}},
			{Score: new(1 - game.Score), Outcome: new(1 - game.Score), Players: []*pb.Participant{{Id: rival}}},
		}}}))
	}
	ok(server.Admin.ClosePeriod(ctx, &pb.ClosePeriodRequest{Ladder: v.ID, Name: "played"}))

	found, err := server.Ratings.GetPlayers(ctx, &pb.GetPlayersRequest{Ladder: v.ID, PlayerIds: []string{"player"}})
	ok(found, err)
	player := found.GetPlayers()[0]
	rating := player.GetRating()
	got := map[string]float64{"mu": rating.GetMu(), "sigma": rating.GetSigma(), "volatility": rating.GetVolatility(), "games": float64(player.GetGames())}
	for figure, want := range v.Expect {
		if !(math.Abs(got[figure]-want) <= v.Tol) {
			t.Errorf("%s is %v, want %v", figure, got[figure], want)
		}
	}
}
