package load

import (
	"context"
	"math"
	"strings"
	"testing"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/protobuf/types/known/durationpb"

	"github.com/skillserver/skillserver/client"
	"github.com/skillserver/skillserver/internal/server/servertest"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

var patient = Settings{Patience: 20 * time.Second, Seed: 1}

// someResults is exactly 20 of them.
func someResults() Results {
	settings := patient
	settings.Rate = 200
	return Results{Settings: settings, TeamSize: 2, Players: 8, Duration: 100 * time.Millisecond, Window: 64}
}

func someTickets(queue string, count int) Tickets {
	return Tickets{Settings: patient, Queue: queue, Count: count, Creators: 8, PartySize: 1, MaxWait: patient.Patience}
}

func someLoop() Loop {
	return Loop{Settings: patient, Queue: "quick", Players: 9, Duration: time.Minute, Matches: 10}
}

// serve starts a server with two more 2v2 queues: "quick" matches anyone, and "never" nobody.
func serve(t *testing.T) string {
	t.Helper()
	address := servertest.Start(t)
	admin := dial(t, address).Admin
	if _, err := admin.PutLadder(t.Context(), &pb.PutLadderRequest{Ladder: &pb.Ladder{Name: "glicko", Model: "glicko2"}}); err != nil {
		t.Fatal(err)
	}
	anyone := &pb.Schedule{Start: 1e6, End: 1e6}
	for _, queue := range []*pb.Queue{
		{Name: "quick", Ladder: "glicko", MinBalance: &pb.Schedule{}, MaxSpread: anyone},
		{Name: "never", MaxSpread: &pb.Schedule{}},
		{Name: "expiring", MaxSpread: &pb.Schedule{}, TicketTtl: durationpb.New(time.Millisecond)},
	} {
		queue.TeamSizes = []int32{2, 2}
		if _, err := admin.PutQueue(t.Context(), &pb.PutQueueRequest{Queue: queue}); err != nil {
			t.Fatal(err)
		}
	}
	return address
}

func dial(t *testing.T, address string, options ...grpc.DialOption) *client.Client {
	t.Helper()
	c, err := client.Dial(address, options...)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = c.Close() })
	return c
}

// failure drops a generator's report.
func failure[R any](run func(context.Context, *client.Client) (R, error)) func(context.Context, *client.Client) error {
	return func(ctx context.Context, c *client.Client) error {
		_, err := run(ctx, c)
		return err
	}
}

func wantError(t *testing.T, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("error = %v, want one with %q", err, text)
	}
}

func TestResultsRunsShareALadder(t *testing.T) {
	t.Parallel()
	c := dial(t, serve(t))
	for range 2 {
		t.Run("beside another", func(t *testing.T) {
			t.Parallel()
			report, err := someResults().Run(t.Context(), c)
			if err != nil || report.Count+report.Missed != 20 || report.P50 <= 0 {
				t.Errorf("Run = %+v, %v; want 20 results", report, err)
			}
		})
	}
}

func TestTicketsCancelsTheRemainder(t *testing.T) {
	t.Parallel()
	tickets := someTickets("quick", 41) // 51 players
	tickets.PartySize = 2
	// Run fails unless every watcher saw its ticket end.
	report, err := tickets.Run(t.Context(), dial(t, serve(t)))
	if err != nil {
		t.Fatal(err)
	}
	if report.Matches != 12 || report.Unmatched < 2 || report.Count+int64(report.Unmatched) != 41 {
		t.Errorf("report = %+v, want 12 matches and 3 players over", report)
	}
	if scale := report.MeanSpread / report.MeanSpreadTrueSkill; !(math.Abs(scale-350/newcomerSigma) < 1e-6) {
		t.Errorf("a TrueSkill point is %v Glicko points", scale)
	}
}

func TestLoopPlaysAndRates(t *testing.T) {
	t.Parallel()
	loop, rated := someLoop(), 0
	loop.OnRated = func(*pb.Match, *pb.Receipt) { rated++ }
	report, err := loop.Run(t.Context(), dial(t, serve(t)))
	if err != nil || rated < 10 || report.Matches != rated || report.Count != 4*int64(rated) {
		t.Errorf("Run = %+v, %v; want %d matches of 4 tickets", report, err, rated)
	}
}

func TestTicketsThatNeverMatchEndTheRun(t *testing.T) {
	t.Parallel()
	c := dial(t, serve(t))
	tickets := someTickets("never", 8)
	tickets.MaxWait = 50 * time.Millisecond
	report, err := tickets.Run(t.Context(), c)
	wantError(t, err, "8 tickets are still waiting")
	if report.Unmatched != 8 || report.Errors != 1 {
		t.Errorf("report = %+v, want 8 unmatched and a clean end", report)
	}
	_, err = someTickets("expiring", 8).Run(t.Context(), c)
	wantError(t, err, "the ticket expired")
}

func TestBadSettingsAreRefused(t *testing.T) {
	t.Parallel()
	results := func(spoil func(*Results)) func(context.Context, *client.Client) error {
		r := someResults()
		spoil(&r)
		return failure(r.Run)
	}
	parties, lonely := someTickets("quick", 8), someLoop()
	parties.PartySize, lonely.Players = 3, 3
	c := dial(t, serve(t))
	for want, run := range map[string]func(context.Context, *client.Client) error{
		"ladder nowhere":           results(func(r *Results) { r.Ladder = "nowhere" }),
		"--rate":                   results(func(r *Results) { r.Rate = math.NaN() }),
		"--team-size":              results(func(r *Results) { r.TeamSize = 0 }),
		"--duration":               results(func(r *Results) { r.Duration = 0 }),
		"--players must be from 4": failure(lonely.Run),
		"--queue nowhere":          failure(someTickets("nowhere", 8).Run),
		"--count 3 is too few":     failure(someTickets("quick", 3).Run),
		"--party-size":             failure(parties.Run),
	} {
		wantError(t, run(t.Context(), c), want)
	}
}
