package importer_test

import (
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/skillserver/skillserver/client"
	"github.com/skillserver/skillserver/internal/importer"
	"github.com/skillserver/skillserver/internal/matchfile"
	"github.com/skillserver/skillserver/internal/server/servertest"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func dial(t *testing.T, addr string) *client.Client {
	t.Helper()
	server, err := client.Dial(addr)
	must(t, err)
	t.Cleanup(func() { must(t, server.Close()) })
	return server
}

// duels returns the rows of matches m1 to mN, in which ada beats loser.
func duels(n int, loser string) string {
	var rows strings.Builder
	for i := 1; i <= n; i++ {
		fmt.Fprintf(&rows, "m%d,1,ada,1\nm%d,2,%s,2\n", i, i, loser)
	}
	return rows.String()
}

func job(t *testing.T, ladder, rows string) importer.Job {
	t.Helper()
	path := filepath.Join(t.TempDir(), "history.csv")
	must(t, os.WriteFile(path, []byte("match_id,team,player,rank\n"+rows), 0o600))
	history, err := matchfile.Open(t.Context(), path, matchfile.Options{})
	must(t, err)
	t.Cleanup(func() { must(t, history.Close()) })
	return importer.Job{History: history, Ladder: ladder, Progress: io.Discard}
}

func history(t *testing.T, server *client.Client, ladder string) []*pb.HistoryEntry {
	t.Helper()
	page, err := server.Ratings.ListHistory(t.Context(), &pb.ListHistoryRequest{Ladder: ladder, PlayerId: "ada", PageSize: 1000})
	must(t, err)
	return page.GetEntries()
}

func printed(summary importer.Summary) string {
	var page strings.Builder
	summary.Print(&page)
	return page.String()
}

func TestImportRatesInOrderAndOnce(t *testing.T) {
	server := dial(t, servertest.Start(t))
	_, err := server.Admin.PutLadder(t.Context(), &pb.PutLadderRequest{Ladder: &pb.Ladder{Name: "duels"}})
	must(t, err)

	var progress strings.Builder
	history100 := job(t, "duels", duels(100, "bo"))
	history100.Progress = &progress
	for _, want := range []string{
		"Ladder \"duels\": 100 rated, 0 already there, 0 refused.\n",
		"Ladder \"duels\": 0 rated, 100 already there, 0 refused.\n",
	} {
		summary, err := history100.Run(t.Context(), server)
		must(t, err)
		must(t, summary.Err())
		if got := printed(summary); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}

	entries := history(t, server, "duels")
	if len(entries) != 100 {
		t.Fatalf("the ladder has %d matches", len(entries))
	}
	for i, entry := range entries {
		if got, want := entry.GetResult().GetMatchId(), fmt.Sprint("m", 100-i); got != want {
			t.Fatalf("%s was rated where %s belongs", got, want)
		}
	}
	if progress.Len() != 0 {
		t.Errorf("drew %q on what is not a terminal", progress.String())
	}
}

func TestRefusalsAreListedAndTheRestRated(t *testing.T) {
	server := dial(t, servertest.Start(t))
	_, err := job(t, "default", duels(22, "bo")).Run(t.Context(), server)
	must(t, err)
	summary, err := job(t, "default", duels(25, "cy")).Run(t.Context(), server)
	must(t, err)

	if summary.Rated != 3 || summary.Refused != 22 || summary.Err() == nil {
		t.Fatalf("got %+v", summary)
	}
	second := summary.Refusals[1]
	if second.Line != 4 || second.MatchID != "m2" || second.Reason != "ID_REUSED" {
		t.Errorf("got %+v", second)
	}
	if page := printed(summary); !strings.Contains(page, second.Message) || !strings.Contains(page, "And 2 more") {
		t.Errorf("printed:\n%s", page)
	}
}

func TestAnUnknownLadderFailsAtOnce(t *testing.T) {
	summary, err := job(t, "missing", duels(3, "bo")).Run(t.Context(), dial(t, servertest.Start(t)))
	if status.Code(err) != codes.NotFound || summary.Refused != 0 {
		t.Errorf("got %+v and %v", summary, err)
	}
}

// quitter is a server that answers one result and then fails the stream for good.
type quitter struct {
	pb.UnimplementedRatingServiceServer
}

func (quitter) StreamResults(stream pb.RatingService_StreamResultsServer) error {
	request, err := stream.Recv()
	if err != nil {
		return err
	}
	receipt := &pb.Receipt{MatchId: request.GetResult().GetMatchId()}
	if err := stream.Send(&pb.StreamResultsResponse{Reply: &pb.StreamResultsResponse_Receipt{Receipt: receipt}}); err != nil {
		return err
	}
	return status.Error(codes.Internal, "out of order")
}

func TestUnansweredMatchesAreNotCalledRefused(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	failing := grpc.NewServer()
	pb.RegisterRatingServiceServer(failing, quitter{})
	go func() { _ = failing.Serve(listener) }()
	defer failing.Stop()
	server := dial(t, listener.Addr().String())
	server.Admin = dial(t, servertest.Start(t)).Admin

	summary, err := job(t, "default", duels(5, "bo")).Run(t.Context(), server)
	if summary.Refused != 0 || status.Code(err) != codes.Internal || !strings.Contains(err.Error(), "after 1 of 5") {
		t.Errorf("got %+v and %v", summary, err)
	}
}
