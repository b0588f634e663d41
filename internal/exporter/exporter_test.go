package exporter_test

import (
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"google.golang.org/protobuf/testing/protocmp"
	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/skillserver/skillserver/client"
	"github.com/skillserver/skillserver/internal/exporter"
	"github.com/skillserver/skillserver/internal/importer"
	"github.com/skillserver/skillserver/internal/matchfile"
	"github.com/skillserver/skillserver/internal/server/servertest"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

var ids = []string{"=1+1", "+x", "-2", "@sum", "'=quoted", "007", " spaced ", "a,b\"c", "line\nbreak", "\ttab", "é", "plain"}

func must[T any](value T, err error) func(*testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

func newLadder(t *testing.T) exporter.Ladder {
	t.Helper()
	server := must(client.Dial(servertest.Start(t)))(t)
	t.Cleanup(func() { _ = server.Close() })
	return exporter.Ladder{Server: server, Name: "default"}
}

// play reports results that use every field, at the times that second gives.
func play(t *testing.T, l exporter.Ladder, from, to int, second func(i int) int64) {
	t.Helper()
	random := rand.New(rand.NewPCG(1, uint64(from)))
	reporter := l.Server.NewReporter(t.Context())
	for i := from; i < to; i++ {
		result := &pb.MatchResult{MatchId: fmt.Sprint("=m", i), PlayedAt: &timestamppb.Timestamp{Seconds: 1e9 + second(i), Nanos: 1}}
		order := random.Perm(len(ids))
		for side := range 2 {
			result.Teams = append(result.Teams, &pb.Team{Score: new(float64(random.IntN(5)) - 1.5), Home: side == 0, Players: []*pb.Participant{
				{Id: ids[order[2*side]], Weight: new(0.5), PartyId: "-p"},
				{Id: ids[order[2*side+1]], PartyId: "-p", Quit: random.IntN(9) == 0},
			}})
		}
		must(0, reporter.Report(result, func(_ *pb.Receipt, err error) {
			if err != nil {
				t.Error(err)
			}
		}))(t)
	}
	must(0, reporter.Close())(t)
}

// carry imports an export into a fresh server, twice, and compares the two leaderboards.
func carry(t *testing.T, from exporter.Ladder, export func(io.Writer) (int, error)) (exported string) {
	t.Helper()
	var file bytes.Buffer
	must(export(&file))(t)
	path := filepath.Join(t.TempDir(), "export")
	must(0, os.WriteFile(path, file.Bytes(), 0o600))(t)
	history := must(matchfile.Open(t.Context(), path, matchfile.Options{}))(t)
	defer history.Close()

	to := newLadder(t)
	job := importer.Job{History: history, Progress: io.Discard}
	must(job.Run(t.Context(), to.Server))(t)
	sequence := must(to.Status(t.Context()))(t).GetSequence()
	if again := must(job.Run(t.Context(), to.Server))(t); again.Refused > 0 || must(to.Status(t.Context()))(t).GetSequence() != sequence {
		t.Errorf("a second import changed something: %+v", again)
	}
	board := func(l exporter.Ladder) *pb.ListLeaderboardResponse {
		return must(l.Server.Ratings.ListLeaderboard(t.Context(), &pb.ListLeaderboardRequest{}))(t)
	}
	if diff := cmp.Diff(board(from), board(to), protocmp.Transform()); diff != "" || len(board(to).GetPlayers()) < len(ids) {
		t.Errorf("the leaderboard changed on the way:\n%s", diff)
	}
	return file.String()
}

func TestALogComesBackAsTheSameRatings(t *testing.T) {
	l, ctx := newLadder(t), t.Context()
	put := func(ladder *pb.Ladder) { must(l.Server.Admin.PutLadder(ctx, &pb.PutLadderRequest{Ladder: ladder}))(t) }
	backwards := func(i int) int64 { return -int64(i) * 3600 }
	put(&pb.Ladder{Model: "glicko2"})
	put(&pb.Ladder{Model: "adaptive"})
	play(t, l, 0, 20, backwards)
	must(l.Server.Admin.SetPlayers(ctx, &pb.SetPlayersRequest{Players: []*pb.Player{{Id: ids[0], Rating: &pb.Rating{Mu: 1900}}}}))(t)
	put(&pb.Ladder{Model: "adaptive", Params: map[string]float64{"tau": 20}})
	must(l.Server.Admin.CloseSeason(ctx, &pb.CloseSeasonRequest{Name: "one", SoftReset: &pb.SoftReset{Pull: 0.5}}))(t)
	must(l.Server.Admin.VoidResults(ctx, &pb.VoidResultsRequest{MatchIds: []string{"=m3"}}))(t)
	play(t, l, 20, 1100, backwards) // more than a page
	carry(t, l, func(w io.Writer) (int, error) {
		return exporter.ResultsJSONL(w, l.Log(ctx, must(l.Status(ctx))(t).GetSequence()))
	})
}

func TestPeriodsComeBackWithTheLog(t *testing.T) {
	l, ctx := newLadder(t), t.Context()
	must(l.Server.Admin.PutLadder(ctx, &pb.PutLadderRequest{Ladder: &pb.Ladder{Model: "glicko2", Periods: new(pb.PeriodRules)}}))(t)
	for week := range 3 {
		play(t, l, 20*week, 20*week+20, func(i int) int64 { return int64(i) })
		must(l.Server.Admin.ClosePeriod(ctx, &pb.ClosePeriodRequest{Name: fmt.Sprint("week ", week), Skipped: int64(week)}))(t)
	}
	carry(t, l, func(w io.Writer) (int, error) {
		return exporter.ResultsJSONL(w, l.Log(ctx, must(l.Status(ctx))(t).GetSequence()))
	})
}

func TestRatingsAndResultsSurviveASpreadsheet(t *testing.T) {
	l, ctx := newLadder(t), t.Context()
	play(t, l, 0, 50, func(i int) int64 { return int64(i) })
	carry(t, l, func(w io.Writer) (int, error) { return exporter.RatingsJSONL(w, l.Players(ctx)) })
	for _, sheet := range []string{
		carry(t, l, func(w io.Writer) (int, error) { return exporter.RatingsCSV(w, l.Players(ctx)) }),
		carry(t, l, func(w io.Writer) (int, error) {
			return exporter.ResultsCSV(w, l.Log(ctx, must(l.Status(ctx))(t).GetSequence()))
		}),
	} {
		for _, formula := range []string{",=1+1", ",+x", ",-2,", ",@sum", "\n=m", ",-p"} {
			if strings.Contains(sheet, formula) {
				t.Errorf("a spreadsheet would run %q", formula)
			}
		}
	}
}
