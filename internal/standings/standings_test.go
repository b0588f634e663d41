package standings_test

import (
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/skillserver/skillserver/client"
	"github.com/skillserver/skillserver/internal/server/servertest"
	"github.com/skillserver/skillserver/internal/standings"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

const ladder = "arena"

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// start returns a client of a server that has an empty TrueSkill ladder.
func start(t *testing.T) *client.Client {
	t.Helper()
	server, err := client.Dial(servertest.Start(t))
	must(t, err)
	t.Cleanup(func() { must(t, server.Close()) })
	_, err = server.Admin.PutLadder(t.Context(), &pb.PutLadderRequest{Ladder: &pb.Ladder{Name: ladder, Model: "trueskill"}})
	must(t, err)
	return server
}

func team(score float64, ids ...string) *pb.Team {
	side := &pb.Team{Score: &score}
	for _, id := range ids {
		side.Players = append(side.Players, &pb.Participant{Id: id})
	}
	return side
}

func play(t *testing.T, server *client.Client, id string, hour int, teams ...*pb.Team) {
	t.Helper()
	at := timestamppb.New(time.Date(2024, 3, 9, hour, 0, 0, 0, time.UTC))
	_, err := server.Ratings.ReportResult(t.Context(), &pb.ReportResultRequest{
		Result: &pb.MatchResult{Ladder: ladder, MatchId: id, PlayedAt: at, Teams: teams},
	})
	must(t, err)
}

func printed(view interface{ Print(io.Writer) }) string {
	var page strings.Builder
	view.Print(&page)
	return page.String()
}

func TestLeaderboardTable(t *testing.T) {
	server := start(t)
	play(t, server, "final", 18, team(3, "ada"), team(1, "bo"))
	board, err := standings.FetchLeaderboard(t.Context(), server.Ratings, &pb.ListLeaderboardRequest{Ladder: ladder, AroundPlayerId: "bo"}, 5)
	must(t, err)
	const want = `#    PLAYER  ORDINAL  RATING ± σ    GAMES  LAST PLAYED (UTC)
1    ada     7.88     29.40 ± 7.17  1      2024-03-09 18:00
2 *  bo      -0.91    20.60 ± 7.17  1      2024-03-09 18:00

2 of 2 on ladder "arena", by ordinal, which allows for any uncertainty in a rating.
`
	if diff := cmp.Diff(want, printed(board)); diff != "" {
		t.Error(diff)
	}
}

func TestLeaderboardPages(t *testing.T) {
	const total = standings.MaxPage + 50
	server := start(t)
	seeded := &pb.SetPlayersRequest{Ladder: ladder}
	for position := 1; position <= total; position++ {
		seeded.Players = append(seeded.Players, &pb.Player{Id: fmt.Sprint("p", position), Rating: &pb.Rating{Mu: 50 - float64(position)/100}})
	}
	_, err := server.Admin.SetPlayers(t.Context(), seeded)
	must(t, err)

	for _, test := range []struct {
		around             string
		limit, first, last int
	}{
		{"", 3, 1, 3},
		{"", total - 10, 1, total - 10},
		{"", total + 10, 1, total},
		{"p500", 5, 498, 502},
	} {
		board, err := standings.FetchLeaderboard(t.Context(), server.Ratings, &pb.ListLeaderboardRequest{Ladder: ladder, AroundPlayerId: test.around}, test.limit)
		must(t, err)
		if len(board.Players) != test.last-test.first+1 || board.Total != total {
			t.Fatalf("%+v: got %d of %d players", test, len(board.Players), board.Total)
		}
		for i, player := range board.Players {
			if want := fmt.Sprint("p", test.first+i); player.GetId() != want {
				t.Fatalf("%+v: %s is where %s belongs", test, player.GetId(), want)
			}
		}
	}
}

func TestProfile(t *testing.T) {
	server := start(t)
	play(t, server, "opener", 0, team(1, "bo"), team(3, "ada"))
	play(t, server, "brawl", 18, team(5, "cy", "ada"), team(2, "di", "ed"), team(9, "flo", "gus"))

	profile, err := standings.FetchProfile(t.Context(), server.Ratings, ladder, "ada", 10)
	must(t, err)
	page := strings.Join(strings.Fields(printed(profile)), " ")
	for _, want := range []string{
		`ada on ladder "arena" Position 1st`,
		"Games 2",
		"CHANGE 2024-03-09 18:00 brawl 2nd of 3 cy flo, gus +2 29.40",
		"2024-03-09 opener won 3-1 - bo 25.00 29.40 +4.40",
	} {
		if !strings.Contains(page, want) {
			t.Errorf("%q is not in:\n%s", want, printed(profile))
		}
	}

	for limit := range 2 {
		profile, err := standings.FetchProfile(t.Context(), server.Ratings, ladder, "ada", limit)
		must(t, err)
		if len(profile.History) != limit {
			t.Errorf("a limit of %d gave %d matches", limit, len(profile.History))
		}
	}
}

func TestEmptyLadder(t *testing.T) {
	server := start(t)
	board, err := standings.FetchLeaderboard(t.Context(), server.Ratings, &pb.ListLeaderboardRequest{Ladder: ladder, AroundPlayerId: ""}, 5)
	must(t, err)
	profile, err := standings.FetchProfile(t.Context(), server.Ratings, ladder, "ada", 5)
	must(t, err)
	encoded, err := json.Marshal([]any{board, profile})
	must(t, err)

	got := printed(board) + printed(profile) + string(encoded)
	for _, want := range []string{
		"has no players listed",
		"would start at 25.00 ± 8.33",
		`{"ladder":"arena","players":[],"total_size":0}`,
		`{"history":[],"ladder":"arena","player":{"id":"ada","rating":{"mu":25,`,
	} {
		if !strings.Contains(got, want) {
			t.Errorf("%q is not in:\n%s", want, got)
		}
	}
}
