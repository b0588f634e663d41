package server_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp/cmpopts"
	"google.golang.org/grpc/codes"
	"google.golang.org/protobuf/types/known/timestamppb"

	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// search follows every page.
func (f *fixture) search(query string, pageSize int32) (ids []string) {
	f.Helper()
	for request := (&pb.SearchPlayersRequest{Query: query, PageSize: pageSize}); ; {
		page, err := f.Ratings.SearchPlayers(f.ctx, request)
		f.ok(err)
		if len(page.GetPlayers()) > int(pageSize) {
			f.Fatalf("a page of %d has %d players", pageSize, len(page.GetPlayers()))
		}
		for _, player := range page.GetPlayers() {
			ids = append(ids, player.GetId())
		}
		if request.PageToken = page.GetNextPageToken(); request.PageToken == "" {
			return ids
		}
	}
}

func TestSearchTakesTheQueryAsText(t *testing.T) {
	onEachStore(t, func(f *fixture) {
		f.rate(map[string]float64{"Joanna": 1, "ann": 2, "ANNE": 3, "bob": 4, "a*n": 5, `x\Ey`: 6, "[ok]?": 7, "Zoë": 8, "a@b": 9, "a`b": 10})
		for query, want := range map[string][]string{
			"ann": {"ann", "ANNE", "Joanna"}, "*": {"a*n"}, `\E`: {`x\Ey`}, "[o": {"[ok]?"}, "]?": {"[ok]?"}, "oë": {"Zoë"}, "@": {"a@b"}, "cy": nil,
		} {
			f.same(query, f.search(query, 1), want)
		}
		_, err := f.Ratings.SearchPlayers(f.ctx, &pb.SearchPlayersRequest{})
		f.fails(err, codes.InvalidArgument, "query")

		_, err = f.Admin.ErasePlayers(f.ctx, &pb.ErasePlayersRequest{PlayerIds: []string{"bob"}})
		f.ok(err)
		f.same("erased players", slices.Concat(f.search("bob", 9), f.search("erased", 9)), []string(nil))
	})
}

func TestSearchPagesThroughALargeLadder(t *testing.T) {
	onEachStore(t, func(f *fixture) {
		mus, want := make(map[string]float64), []string(nil)
		for i := range 7000 {
			id := fmt.Sprintf("p%d-%d", i%10, i)
			if mus[id] = 25; i%10 == 3 {
				want = append(want, id)
			}
		}
		f.rate(mus)
		f.same("found", f.search("P3-", 90), want, cmpopts.SortSlices(func(a, b string) bool { return a < b }))
	})
}

func (f *fixture) ladderStats() *pb.GetLadderStatsResponse {
	f.Helper()
	stats, err := f.Ratings.GetLadderStats(f.ctx, &pb.GetLadderStatsRequest{})
	f.ok(err)
	return stats
}

func TestDistribution(t *testing.T) {
	onEachStore(t, func(f *fixture) {
		f.same("an empty ladder", f.ladderStats(), &pb.GetLadderStatsResponse{})
		f.rate(map[string]float64{"outlier": 1e6})
		f.same("one player", f.ladderStats().GetDistribution(), []*pb.RatingBand{{Low: 999_997, High: 999_998, Players: 1}})

		// Ordinals are 3 less: fifty players at each of 0 to 19.
		mus := make(map[string]float64)
		for i := range 1000 {
			mus[fmt.Sprint(i)] = float64(3 + i%20)
		}
		f.rate(mus)
		var want []*pb.RatingBand
		for low := range 20 {
			want = append(want, &pb.RatingBand{Low: float64(low), High: float64(low + 1), Players: 50})
		}
		want[19].Players++
		f.same("a crowd", f.ladderStats().GetDistribution(), want)
	})
}

func (f *fixture) predict(sides ...string) []float64 {
	f.Helper()
	response, err := f.Ratings.Predict(f.ctx, &pb.PredictRequest{Teams: teams(sides...), At: timestamppb.New(time.Unix(0, 0))})
	f.ok(err)
	return response.GetPrediction().GetWinProbabilities()
}

func TestCalibration(t *testing.T) {
	f := onEmbedded(t)
	f.rate(map[string]float64{"a": 29, "b": 25, "c": 29, "d": 25, "e": 29, "f": 25, "g": 25, "h": 25})
	fancied := f.predict("a", "b")[0]
	upset, draw := result("upset", "e", "f"), result("draw", "x", "y")
	upset.Teams[0].Rank, draw.Teams[0].Rank = new(int32(2)), new(int32(1))
	for _, r := range []*pb.MatchResult{result("1", "a", "b"), result("2", "c", "d"), upset, draw, result("even", "g", "h")} {
		f.report(r)
	}
	f.same("calibration", f.ladderStats().GetCalibration(), []*pb.CalibrationBand{
		{Low: 0.5, High: 0.55, Results: 1, Predicted: 0.5, Actual: 0.5},
		{Low: 0.7, High: 0.75, Results: 3, Predicted: fancied, Actual: 2.0 / 3},
	}, cmpopts.EquateApprox(0, 1e-9))
}

func TestAFieldIsScoredOnAllItsPairs(t *testing.T) {
	f := onEmbedded(t)
	f.putLadder(&pb.Ladder{Model: "trueskill", Params: map[string]float64{"tau": 0}})
	_, err := f.Admin.SetPlayers(f.ctx, &pb.SetPlayersRequest{Players: []*pb.Player{{Id: "last", Rating: &pb.Rating{Mu: -100, Sigma: 1}}}})
	f.ok(err)
	for i := range 90 {
		f.report(result(fmt.Sprint(i), fmt.Sprint("first", i), fmt.Sprint("second", i), "last"))
	}
	// Of the three pairs, one is even and two are foregone.
	bands := f.ladderStats().GetCalibration()
	if len(bands) != 2 || bands[0].GetResults() < 15 || bands[0].GetResults() > 45 || bands[1].GetActual() != 1 {
		t.Errorf("the calibration is %v", bands)
	}
}

func TestHistoryHasTheOddsBeforeEachMatch(t *testing.T) {
	for model, matches := range map[string][][]string{
		"adaptive":  {{"ann", "bob"}, {"bob", "ann"}, {"ann cy", "bob di"}},
		"trueskill": {{"ann", "bob"}, {"bob", "cy", "ann"}},
	} {
		t.Run(model, func(t *testing.T) {
			f := onEmbedded(t)
			f.putLadder(&pb.Ladder{Model: model})
			var want, got [][]float64
			for i, sides := range matches {
				want = append(want, f.predict(sides...))
				played := result(fmt.Sprint(i), sides...)
				played.PlayedAt = timestamppb.New(time.Unix(0, 0))
				f.report(played)
			}
			history, err := f.Ratings.ListHistory(f.ctx, &pb.ListHistoryRequest{PlayerId: "ann", WithOdds: true})
			f.ok(err)
			for _, entry := range slices.Backward(history.GetEntries()) {
				got = append(got, entry.GetWinProbabilities())
			}
			f.same("odds", got, want, cmpopts.EquateApprox(0, 1e-6))
		})
	}
}

// eventually polls, as a server's view of a queue can trail a commit by a moment.
func (f *fixture) eventually(what string, holds func() bool) {
	f.Helper()
	for ticker := time.Tick(10 * time.Millisecond); !holds(); {
		select {
		case <-ticker:
		case <-f.ctx.Done():
			f.Fatalf("gave up waiting for %s", what)
		}
	}
}

func TestListTicketsOldestFirst(t *testing.T) {
	onEachStore(t, func(f *fixture) {
		for _, id := range []string{"di", "cy", "bob", "ann"} {
			f.create(ticket("5v5", id))
		}
		f.cancel("5v5", "cy")
		f.eventually("the two oldest", func() bool {
			response, err := f.Matchmaking.ListTickets(f.ctx, &pb.ListTicketsRequest{Queue: "5v5", Limit: 2})
			f.ok(err)
			var ids []string
			for _, waiting := range response.GetTickets() {
				ids = append(ids, waiting.GetTicket().GetId())
				f.same("obstacle", waiting.GetWait().GetObstacle(), pb.Obstacle_OBSTACLE_PLAYERS)
			}
			return slices.Equal(ids, []string{"di", "bob"}) &&
				response.GetTickets()[0].GetWaited().AsDuration() > response.GetTickets()[1].GetWaited().AsDuration()
		})

		_, err := f.Matchmaking.ListTickets(f.ctx, &pb.ListTicketsRequest{Queue: "5v5", Limit: 101})
		f.fails(err, codes.InvalidArgument, "limit")
		_, err = f.Matchmaking.ListTickets(f.ctx, &pb.ListTicketsRequest{Queue: "6v6"})
		f.fails(err, codes.NotFound, "6v6")
	})
}

func TestListMatchesNewestFirstAndOnce(t *testing.T) {
	onEachStore(t, func(f *fixture) {
		listed := func() []*pb.FormedMatch {
			response, err := f.Matchmaking.ListMatches(f.ctx, &pb.ListMatchesRequest{Queue: "1v1"})
			f.ok(err)
			return response.GetMatches()
		}
		listed() // the server is now following the queue
		var want []*pb.Match
		for _, pair := range [][]string{{"ann", "bob"}, {"cy", "di"}} {
			f.create(ticket("1v1", pair[0]))
			f.create(ticket("1v1", pair[1]))
			match := f.await("1v1", pair[0], matched).GetMatch()
			f.ok(f.assign(match, "arena"))
			want = slices.Insert(want, 0, match)
		}
		f.eventually("both matches", func() bool { return len(listed()) >= 2 })
		var got []*pb.Match
		for _, formed := range listed() {
			if got = append(got, formed.GetMatch()); formed.GetLongestWait().AsDuration() <= 0 {
				f.Errorf("the longest wait is %v", formed.GetLongestWait())
			}
		}
		f.same("matches", got, want)
	})
}

func TestAQueueThatIsMadeAgainHasNoPast(t *testing.T) {
	onEachStore(t, func(f *fixture) {
		past := func() int {
			response, err := f.Matchmaking.ListMatches(f.ctx, &pb.ListMatchesRequest{Queue: "duel"})
			f.ok(err)
			return len(response.GetMatches())
		}
		duel := &pb.Queue{Name: "duel", TeamSizes: []int32{1, 1}}
		f.putQueue(duel)
		f.create(ticket("duel", "ann"))
		f.await("duel", "ann", queued)
		f.create(ticket("duel", "bob"))
		f.eventually("the match", func() bool { return past() == 1 })

		_, err := f.Admin.DeleteQueue(f.ctx, &pb.DeleteQueueRequest{Name: "duel"})
		f.ok(err)
		f.putQueue(duel)
		f.eventually("the match to be forgotten", func() bool { return past() == 0 })
	})
}
