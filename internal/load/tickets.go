package load

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/skillserver/skillserver/client"
)

const (
	maxTickets  = 1_000_000
	maxCreators = 10_000
	// bulkShare is the part of the tickets that TicketsReport.BulkPerSecond covers.
	bulkShare = 0.95
)

// Tickets queues a crowd of rated players and waits for their matches.
type Tickets struct {
	Settings
	Queue     string
	Count     int
	Creators  int           // how many tickets are being created at once
	PartySize int           // of every fourth ticket
	MaxWait   time.Duration // for the next match, once every ticket is in
}

// TicketsReport times each ticket from when it was due until its watcher saw a match.
type TicketsReport struct {
	Summary
	// BulkPerSecond leaves out the last tickets to match, which wait for the queue's limits to widen.
	BulkPerSecond float64 `json:"bulk_per_second"`
	Matches       int     `json:"matches"`
	Unmatched     int     `json:"unmatched"`
	// MeanSpread is the mean over matches of the highest less the lowest mu.
	MeanSpread float64 `json:"mean_spread"`
	// MeanSpreadTrueSkill is the same on the scale where the crowd is N(25, 8).
	MeanSpreadTrueSkill float64 `json:"mean_spread_trueskill"`
}

// WriteText writes the report for a person.
func (r *TicketsReport) WriteText(w io.Writer) {
	r.write(w, "tickets", "create to match")
	fmt.Fprintf(w, "the first %.0f%% matched at %.0f a second\n", 100*bulkShare, r.BulkPerSecond)
	fmt.Fprintf(w, "%d matches with a mean spread of %.3f (%.3f in TrueSkill points); %d tickets left over\n",
		r.Matches, r.MeanSpread, r.MeanSpreadTrueSkill, r.Unmatched)
}

// Run creates the tickets and waits until too few are left to make a match. Then it
// cancels those and assigns the matches, which leaves the queue as it was.
func (t Tickets) Run(ctx context.Context, c *client.Client) (*TicketsReport, error) {
	if err := cmp.Or(
		t.check(),
		checkRange("--count", t.Count, 1, maxTickets),
		checkRange("--creators", t.Creators, 1, maxCreators),
		checkPositive("--max-wait", t.MaxWait),
	); err != nil {
		return nil, err
	}
	server := remote{c, t.Patience}
	queue, err := server.queue(ctx, t.Queue)
	if err != nil {
		return nil, err
	}
	if err := checkRange("--party-size", t.PartySize, 1, int(slices.Max(queue.GetTeamSizes()))); err != nil {
		return nil, err
	}
	if parties := t.Count / partyEvery; !fillsMatch(queue.GetTeamSizes(), t.Count-parties, parties, t.PartySize) {
		return nil, fmt.Errorf("--count %d is too few for teams of %v", t.Count, queue.GetTeamSizes())
	}
	crowd, err := t.gather(ctx, server, queue)
	if err != nil {
		return nil, err
	}

	// An interrupted run still cleans up, so only a dead server ends the watchers.
	alive, stop := server.whileAlive(context.WithoutCancel(ctx), t.Queue)
	running, interrupt := context.WithCancelCause(alive)
	defer interrupt(nil)
	defer context.AfterFunc(ctx, func() { interrupt(context.Cause(ctx)) })()

	l := newLobby(t, server, queue, crowd)
	l.fill(running, alive)
	gaveUp := l.await(running)
	l.meter.fail(gaveUp)
	report, elapsed := l.close()
	l.clear(alive)
	stop(nil)
	l.watchers.Wait()
	report.Summary, err = l.meter.summary(elapsed)
	return report, cmp.Or(gaveUp, err)
}
