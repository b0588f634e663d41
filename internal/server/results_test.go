package server_test

import (
	"errors"
	"fmt"
	"io"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp/cmpopts"
	"google.golang.org/genproto/googleapis/rpc/errdetails"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/types/known/timestamppb"

	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

func TestAResultMovesRatingsOnce(t *testing.T) {
	onEachStore(t, func(f *fixture) {
		f.putLadder(&pb.Ladder{Model: "trueskill"})
		first := f.report(result("m1", "ann", "bob"))
		f.same("winner", first.GetChanges()[0].GetAfter(), &pb.Rating{Mu: 29.396, Sigma: 7.171}, cmpopts.EquateApprox(0, 1e-3))
		f.report(result("m2", "ann", "cy"))

		again := f.report(result("m1", "ann", "bob"))
		first.Duplicate = true
		f.same("resend's receipt", again, first)

		_, err := f.tryReport(result("m1", "bob", "ann"))
		f.fails(err, codes.AlreadyExists, "m1")
		f.same("reason", status.Convert(err).Details()[0].(*errdetails.ErrorInfo).GetReason(), "ID_REUSED")
		bob := f.players("", "bob")[0]
		f.same("bob's games", bob.GetGames(), int32(1))
		f.same("bob's rating", bob.GetRating(), first.GetChanges()[1].GetAfter())
	})
}

func TestRanksDecideOverScores(t *testing.T) {
	f := onEmbedded(t)
	byScore, byBoth := result("score", "ann", "bob"), result("both", "cy", "di")
	for i := range 2 {
		byScore.Teams[i].Rank = nil
		byScore.Teams[i].Score, byBoth.Teams[i].Score = new(float64(i)), new(float64(i))
	}
	for result, winner := range map[*pb.MatchResult]int{byScore: 1, byBoth: 0} {
		if change := f.report(result).GetChanges()[winner]; change.GetAfter().GetMu() <= change.GetBefore().GetMu() {
			t.Errorf("%s: the winner went %v", result.GetMatchId(), change)
		}
	}
}

func TestBadResultsAreRefusedByFieldAndChangeNothing(t *testing.T) {
	f := onEmbedded(t)
	before := f.status()
	for field, spoil := range map[string]func(r *pb.MatchResult){
		"teams: a match needs":       func(r *pb.MatchResult) { r.Teams = r.Teams[:1] },
		"teams[1].players: is empty": func(r *pb.MatchResult) { r.Teams[1].Players = nil },
		"teams[1].players[0].id":     func(r *pb.MatchResult) { r.Teams[1].Players[0].Id = "ann" },
		"teams[0].players[0].id":     func(r *pb.MatchResult) { r.Teams[0].Players[0].Id = strings.Repeat("x", 257) },
		"match_id":                   func(r *pb.MatchResult) { r.MatchId = "" },
		"no outcome":                 func(r *pb.MatchResult) { r.Teams[0].Rank, r.Teams[1].Rank = nil, nil },
		"teams[1].rank":              func(r *pb.MatchResult) { r.Teams[1].Rank = nil },
		"teams[1].score":             func(r *pb.MatchResult) { r.Teams[0].Score = new(1.0) },
		"teams[0].score":             func(r *pb.MatchResult) { r.Teams[0].Score, r.Teams[1].Score = new(math.Inf(1)), new(0.0) },
		"teams[0].players[0].weight": func(r *pb.MatchResult) { r.Teams[0].Players[0].Weight = new(math.NaN()) },
		"teams[1].players[0].weight": func(r *pb.MatchResult) { r.Teams[1].Players[0].Weight = new(1.5) },
		"every weight is 0":          func(r *pb.MatchResult) { r.Teams[1].Players[0].Weight = new(0.0) },
		"played_at":                  func(r *pb.MatchResult) { r.PlayedAt = timestamppb.New(time.Now().AddDate(0, 1, 0)) },
		"the limit is 1000":          func(r *pb.MatchResult) { r.Teams = teams("ann", strings.Repeat("x ", 1000)) },
	} {
		bad := result("m", "ann", "bob")
		spoil(bad)
		_, err := f.tryReport(bad)
		f.fails(err, codes.InvalidArgument, field)
	}
	_, err := f.tryReport(nil)
	f.fails(err, codes.InvalidArgument, "result")
	_, err = f.tryReport(&pb.MatchResult{Ladder: "nowhere", MatchId: "m", Teams: teams("ann", "bob")})
	f.fails(err, codes.NotFound, "nowhere")
	f.same("ladder", f.status(), before)
}

func TestIDsAreOpaque(t *testing.T) {
	onEachStore(t, func(f *fixture) {
		// Each would be the other's key if names were pasted in.
		for _, name := range []string{"a}:0:x {b", "a", "a}", "a%7D"} {
			f.putLadder(&pb.Ladder{Name: name})
			r := result("{m}: 1", "x", "y")
			r.Ladder, r.Teams[0].Players[0].Id = name, "{a}: b\x00é"
			f.same("duplicate", f.report(r).GetDuplicate(), false)
			f.same("games", f.players(name, "{a}: b\x00é")[0].GetGames(), int32(1))
		}
	})
}

func TestAStreamAnswersInOrderAndOutlivesRefusals(t *testing.T) {
	onEachStore(t, func(f *fixture) {
		stream, err := f.Ratings.StreamResults(f.ctx)
		f.ok(err)
		const results = 1500 // several commits, and more than one segment of the log
		go func() {
			for i := range results {
				r := result(fmt.Sprint(i), "ann", fmt.Sprint("p", i%7))
				switch i % 100 {
				case 10:
					r.Teams = nil
				case 20:
					r = result(fmt.Sprint(i-1), "ann", fmt.Sprint("p", (i-1)%7))
				}
				_ = stream.Send(&pb.StreamResultsRequest{Result: r})
			}
			_ = stream.CloseSend()
		}()

		var last int64
		for i := range results {
			response, err := stream.Recv()
			f.ok(err)
			switch receipt := response.GetReceipt(); i % 100 {
			case 10:
				f.same("refusal", codes.Code(response.GetRefusal().GetCode()), codes.InvalidArgument)
				f.same("refused id", response.GetRefusal().GetMatchId(), fmt.Sprint(i))
			case 20:
				if !receipt.GetDuplicate() || receipt.GetSequence() != last {
					f.Errorf("the resend got %v", receipt)
				}
			default:
				if receipt.GetMatchId() != fmt.Sprint(i) || receipt.GetSequence() <= last || receipt.GetDuplicate() {
					f.Fatalf("response %d is %v", i, response)
				}
				last = receipt.GetSequence()
			}
		}
		if _, err := stream.Recv(); !errors.Is(err, io.EOF) {
			f.Errorf("the stream ended with %v", err)
		}
		f.same("games", f.players("", "ann")[0].GetGames(), int32(results*98/100))
	})
}

func TestAClientThatStopsReadingHoldsUpNobody(t *testing.T) {
	f := onEmbedded(t)
	stalled, err := f.Ratings.StreamResults(f.ctx)
	f.ok(err)
	crowd := make([]string, 200)
	for i := range crowd {
		crowd[i] = fmt.Sprintf("%0200d", i) // long ids fill the network's buffers sooner
	}
	sides := []string{strings.Join(crowd[:100], " "), strings.Join(crowd[100:], " ")}
	const flood = 2000
	go func() {
		for i := 0; i < flood && stalled.Send(&pb.StreamResultsRequest{Result: result(fmt.Sprint("flood", i), sides...)}) == nil; i++ {
			continue
		}
	}()

	// Once the flood is held back, another client's results have the log to themselves.
	var last int64
	for i, alone := 0, 0; alone < 200; i++ {
		sequence := f.report(result(fmt.Sprint(i), "ann", "bob")).GetSequence()
		if alone++; sequence != last+1 || sequence < int64(i)+10 {
			alone = 0
		}
		last = sequence
	}
	if taken := f.players("", crowd[0])[0].GetGames(); taken >= flood/2 {
		t.Errorf("the server took %d results from a client that read none", taken)
	}
}

func TestHistoryPagesNewestFirst(t *testing.T) {
	onEachStore(t, func(f *fixture) {
		f.putLadder(&pb.Ladder{Model: "glicko2"})
		var want []*pb.HistoryEntry
		for i := range 5 {
			r := result(fmt.Sprint(i), fmt.Sprint("p", i), "ann")
			r.Ladder, r.PlayedAt = "default", timestamppb.New(time.Date(2020, 1, 1+i, 0, 0, 0, 7, time.UTC))
			want = append([]*pb.HistoryEntry{{Result: r, Receipt: f.report(r)}}, want...)
			f.report(result(fmt.Sprint("other", i), "x", "y"))
		}

		var got []*pb.HistoryEntry
		request := &pb.ListHistoryRequest{PlayerId: "ann", PageSize: 2}
		for {
			page, err := f.Ratings.ListHistory(f.ctx, request)
			f.ok(err)
			got = append(got, page.GetEntries()...)
			if request.PageToken = page.GetNextPageToken(); request.PageToken == "" {
				break
			}
			_, err = f.Ratings.ListHistory(f.ctx, &pb.ListHistoryRequest{PlayerId: "x", PageToken: request.PageToken})
			f.fails(err, codes.InvalidArgument, "page_token")
		}
		f.same("history", got, want)
		ann := f.players("", "ann")[0]
		f.same("last played", ann.GetLastPlayedAt(), want[0].GetResult().GetPlayedAt())
		f.same("rating", ann.GetRating(), want[0].GetReceipt().GetChanges()[1].GetAfter())
	})
}

func TestLeaderboard(t *testing.T) {
	onEachStore(t, func(f *fixture) {
		f.rate(map[string]float64{"a": 50, "b": 40, "d": 30, "c": 30, "e": -20})
		list := func(request *pb.ListLeaderboardRequest) (rows, next string) {
			page, err := f.Ratings.ListLeaderboard(f.ctx, request)
			f.ok(err)
			f.same("total", page.GetTotalSize(), int32(5))
			for _, p := range page.GetPlayers() {
				rows += fmt.Sprintf("%d%s ", p.GetPosition(), p.GetId())
			}
			return rows, page.GetNextPageToken()
		}
		rows, next := list(&pb.ListLeaderboardRequest{PageSize: 3})
		f.same("first page", rows, "1a 2b 3c ")
		rows, next = list(&pb.ListLeaderboardRequest{PageSize: 3, PageToken: next})
		f.same("last page", rows+next, "4d 5e ")
		rows, _ = list(&pb.ListLeaderboardRequest{PageSize: 3, AroundPlayerId: "d"})
		f.same("around d", rows, "3c 4d 5e ")

		f.same("players", f.players("", "new", "b"), []*pb.Player{
			{Id: "new", Rating: &pb.Rating{Mu: 25, Sigma: 25.0 / 3}, Peak: 25},
			{Id: "b", Rating: &pb.Rating{Mu: 40, Sigma: 1}, Peak: 40, Ordinal: 37, Position: 2, Percentile: 80},
		}, cmpopts.EquateApprox(0, 1e-9))
		var positions []int32
		for _, player := range f.players("", "e", "new", "a", "c", "e") {
			positions = append(positions, player.GetPosition())
		}
		f.same("positions", positions, []int32{5, 0, 1, 3, 5})
		_, err := f.Ratings.ListLeaderboard(f.ctx, &pb.ListLeaderboardRequest{AroundPlayerId: "new"})
		f.fails(err, codes.NotFound, "new")
		_, err = f.Ratings.ListLeaderboard(f.ctx, &pb.ListLeaderboardRequest{PageToken: "nonsense"})
		f.fails(err, codes.InvalidArgument, "page_token")
	})
}

func TestPredict(t *testing.T) {
	f := onEmbedded(t)
	f.putLadder(&pb.Ladder{Model: "trueskill"})
	response, err := f.Ratings.Predict(f.ctx, &pb.PredictRequest{Teams: teams("ann", "bob")})
	f.ok(err)
	f.same("newcomers", response.GetPrediction(),
		&pb.Prediction{WinProbabilities: []float64{0.5, 0.5}, DrawProbability: 0.0448, Quality: 0.4472, Balance: 1}, cmpopts.EquateApprox(0, 1e-4))
	_, err = f.Ratings.Predict(f.ctx, &pb.PredictRequest{Teams: teams("ann", "ann")})
	f.fails(err, codes.InvalidArgument, "twice")
}
