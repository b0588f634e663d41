package rig

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"google.golang.org/protobuf/types/known/durationpb"

	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// TrafficQueue is the 1v1 queue that traffic defines and uses.
const TrafficQueue = "arena"

const (
	reporters, players, hosts = 3, 8, 2

	// stride is how many receipts from each server, and how many matches, show that all is well.
	stride = 10
)

// Traffic is game servers and players who use a fleet as real ones would, resending until
// they are answered, and who remember every answer. Its methods belong to the test's goroutine.
type Traffic struct {
	League League

	tb      testing.TB
	fleet   *Fleet
	seed    uint64
	witness *Witness

	receipts           []atomic.Int64 // by the server's place
	assigned, setbacks atomic.Int64
	outcomes           [reporters][]Outcome

	// Reporters and players start nothing new once closing is set. The hosts and the
	// understudy see them out, and leave when closed is. Abort ends everyone at once.
	reporting, rest sync.WaitGroup
	playing         atomic.Int64
	closing, closed atomic.Bool
	ctx             context.Context
	abort           context.CancelFunc
	clients         uint64
}

// StartTraffic defines a league and a queue, and starts to use them.
// Players try to cancel the given share of their tickets.
func StartTraffic(tb testing.TB, fleet *Fleet, seed uint64, cancels float64) *Traffic {
	tb.Helper()
	t := &Traffic{
		League: NewLeague(fleet.Server(0)), tb: tb, fleet: fleet, seed: seed,
		witness: NewWitness(), receipts: make([]atomic.Int64, fleet.Size()),
	}
	if _, err := fleet.Server(0).Admin.PutQueue(Context(tb), &pb.PutQueueRequest{Queue: &pb.Queue{
		Name: TrafficQueue, Ladder: t.League.Ladder.GetName(), TeamSizes: []int32{1, 1},
		OfferTimeout: durationpb.New(300 * time.Millisecond),
	}}); err != nil {
		tb.Fatalf("define the queue: %v", err)
	}
	t.ctx, t.abort = context.WithCancel(tb.Context())
	tb.Cleanup(t.end)

	for i := range reporters {
		c := t.newClient()
		t.reporting.Go(func() { t.outcomes[i] = c.report(t.League.Season(seed*reporters + uint64(i))) })
	}
	for range players {
		c := t.newClient()
		t.playing.Add(1)
		t.rest.Go(func() {
			defer t.playing.Add(-1)
			c.play(&t.closing, cancels)
		})
	}
	for range hosts {
		t.rest.Go(t.newClient().host)
	}
	// With someone always in the queue, the last player has no excuse to go on waiting.
	understudy := t.newClient()
	understudy.leavesOn = &t.closed
	t.rest.Go(func() { understudy.play(&t.closed, cancels) })
	return t
}

func (t *Traffic) newClient() *client {
	t.clients++
	return &client{
		Traffic: t, name: fmt.Sprint("client ", t.clients),
		random: rand.New(rand.NewPCG(t.seed, t.clients)), leavesOn: new(atomic.Bool),
	}
}

func (t *Traffic) end() {
	t.abort()
	t.reporting.Wait()
	t.rest.Wait()
}

// Advance waits until every server has given more receipts, and more matches have been played.
func (t *Traffic) Advance() {
	t.tb.Helper()
	for place := range t.receipts {
		t.awaitMore(fmt.Sprint("receipts from server ", place), stride, t.receipts[place].Load)
	}
	t.AwaitMatches(stride)
}

// AwaitMatches waits until players have been sent to n more matches.
func (t *Traffic) AwaitMatches(n int64) {
	t.tb.Helper()
	t.awaitMore("assigned tickets", 2*n, t.assigned.Load)
}

// AwaitSetback waits until another call has failed or gone unanswered.
func (t *Traffic) AwaitSetback() {
	t.tb.Helper()
	t.awaitMore("calls to fail", 1, t.setbacks.Load)
}

// AwaitAnswers waits until as many calls have failed, or tickets been assigned, as there are clients.
func (t *Traffic) AwaitAnswers() {
	t.tb.Helper()
	t.awaitMore("answers", reporters+players+hosts, func() int64 { return t.setbacks.Load() + t.assigned.Load() })
}

// Doomed reports whether the audit is already bound to fail. From then on no wait
// blocks, so that the test ends with the audit's reasons and not with a timeout.
func (t *Traffic) Doomed() bool { return t.witness.objects() }

func (t *Traffic) awaitMore(what string, n int64, count func() int64) {
	t.tb.Helper()
	start := count()
	Await(t.tb, what, func() error {
		if more := count() - start; more < n && !t.Doomed() {
			return fmt.Errorf("there are %d of %d", more, n)
		}
		return nil
	})
}

// Audit lets the clients finish, and checks all that they were told against what the store
// now holds. It must come within five minutes of the start, while every ticket can be read.
func (t *Traffic) Audit() error {
	t.tb.Helper()
	t.close()
	ctx, server := Context(t.tb), t.fleet.Server(0)

	var streams []Outcome
	for _, outcomes := range t.outcomes {
		streams = append(streams, outcomes...)
	}
	log, resultsErr := t.League.readLog(ctx, server)
	if resultsErr == nil {
		resultsErr = log.Audit(streams...)
	}
	tickets := t.witness.tickets()
	if !t.Doomed() {
		t.witness.Complain(t.reread(ctx, server, tickets))
	}
	t.tb.Logf("%d results, %d tickets of which %d were assigned, and %d calls that failed",
		len(log.Entries), len(tickets), t.assigned.Load(), t.setbacks.Load())

	return errors.Join(label("results", resultsErr), label("tickets", t.witness.Audit()))
}

// close waits for the clients to finish. Any that outlasts Patience complains that it is stuck.
func (t *Traffic) close() {
	defer time.AfterFunc(Patience, t.abort).Stop()
	t.closing.Store(true)
	t.reporting.Wait() // even when doomed, as the log must stand still to be read
	for poll := time.Tick(pollPeriod); t.playing.Load() > 0 && !t.Doomed(); {
		<-poll
	}
	if t.closed.Store(true); t.Doomed() {
		t.abort()
	}
	t.rest.Wait()
}

// reread shows the witness each ticket as it is stored. All must have ended, and left the queue empty.
func (t *Traffic) reread(ctx context.Context, server *Server, tickets []string) error {
	for _, id := range tickets {
		got, err := server.Matchmaking.GetTicket(ctx, &pb.GetTicketRequest{Queue: TrafficQueue, TicketId: id})
		if err != nil {
			return fmt.Errorf("ticket %q is lost: %w", id, err)
		}
		t.witness.SeeTicket(got.GetTicket())
		if state := got.GetTicket().GetState(); !hasEnded(state) {
			return fmt.Errorf("ticket %q is stuck: it is stored as %v", id, state)
		}
	}
	stats, err := server.Matchmaking.GetQueueStats(ctx, &pb.GetQueueStatsRequest{Queue: TrafficQueue})
	if waiting := stats.GetStats().GetWaitingTickets(); waiting != 0 {
		return fmt.Errorf("every ticket has ended, but the queue counts %d", waiting)
	}
	return err
}

func label(part string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("the audit of %s: %w", part, err)
}
