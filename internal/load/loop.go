package load

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"sync"
	"time"

	"github.com/skillserver/skillserver/client"
	"github.com/skillserver/skillserver/internal/sim"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// Loop sends simulated players round a game's whole cycle: they queue, a host claims and
// assigns their match, they play it by hidden skill, it is reported, and they queue again.
type Loop struct {
	Settings
	Queue    string
	Players  int
	Duration time.Duration
	Matches  int // if above 0, ends the queueing once this many are rated
	// Name, if set, gives each player an id that is new to the ladder.
	Name func(player int) string
	// OnRated, if set, is called for one match at a time. The match's teams have their ranks.
	OnRated func(*pb.Match, *pb.Receipt)
}

// LoopReport times each ticket from when it was due to the receipt for its match.
type LoopReport struct {
	Summary
	Matches          int     `json:"matches"`
	MatchesPerSecond float64 `json:"matches_per_second"`
	MeanBalance      float64 `json:"mean_balance"`
	// RankCorrelation is between the players' last ratings and their hidden skills.
	RankCorrelation float64 `json:"rank_correlation"`
	// Skills are the hidden ones by player id, in standard deviations above the average.
	Skills map[string]float64 `json:"-"`
}

// WriteText writes the report for a person.
func (r *LoopReport) WriteText(w io.Writer) {
	r.write(w, "tickets", "queue to receipt")
	fmt.Fprintf(w, "%d matches, %.0f a second, with a mean balance of %.2f\n", r.Matches, r.MatchesPerSecond, r.MeanBalance)
	fmt.Fprintf(w, "rank correlation of ratings with hidden skills: %.3f\n", r.RankCorrelation)
}

// Run keeps the players queueing for the duration. Then it cancels the tickets that wait,
// lets the other players finish, and checks the ladder against the receipts.
func (l Loop) Run(ctx context.Context, c *client.Client) (*LoopReport, error) {
	if err := cmp.Or(l.check(), checkPositive("--duration", l.Duration), checkRange("--matches", l.Matches, 0, math.MaxInt32)); err != nil {
		return nil, err
	}
	server := remote{c, l.Patience}
	queue, err := server.queue(ctx, l.Queue)
	if err != nil {
		return nil, err
	}
	if err := checkRange("--players", l.Players, seats(queue), maxTickets); err != nil {
		return nil, err
	}
	r := &round{Loop: l, server: server, run: newRunID(), meter: newMeter()}
	r.referee = newReferee(queue, r.meter)
	for player := range l.Players {
		r.ids = append(r.ids, r.name(player))
	}
	ledger, err := openLedger(ctx, server, r.meter, queue.GetLadder(), r.ids[:min(l.Players, maxWitnesses)])
	if err != nil {
		return nil, err
	}
	r.venue = newVenue(r, sim.NewPopulation(l.Players, l.Seed), ledger)

	elapsed, gaveUp := r.play(ctx)
	if gaveUp == nil {
		ledger.audit(ctx)
	}
	r.meter.fail(gaveUp)
	report := r.venue.report(elapsed)
	if gaveUp == nil && report.Matches == 0 {
		r.meter.fail(fmt.Errorf("no match was played in %v", l.Duration))
	}
	report.Summary, err = r.meter.summary(elapsed)
	return report, cmp.Or(gaveUp, err)
}

// round is the players' side of a run of [Loop].
type round struct {
	Loop
	server   remote
	run      string
	ids      []string
	meter    *meter
	referee  *referee
	venue    *venue
	lastCall func() // ends the queueing
}

func (r *round) name(player int) string {
	if r.Name != nil {
		return r.Name(player)
	}
	return fmt.Sprintf("%s-%d", r.run, player)
}

// play runs the players and their host, and returns for how long and why it stopped short.
func (r *round) play(ctx context.Context) (time.Duration, error) {
	ctx, abort := r.server.whileAlive(ctx, r.Queue)
	defer abort(nil)
	schedule := newSchedule(r.Rate, r.Duration)
	queueing, lastCall := context.WithDeadline(ctx, schedule.deadline())
	r.lastCall = lastCall
	closeVenue := r.venue.open(ctx, abort)

	idle := make(chan int, r.Players)
	for player := range r.Players {
		idle <- player
	}
	var playing sync.WaitGroup
	for {
		var player int
		select {
		case player = <-idle:
		case <-queueing.Done():
		}
		due, ok := schedule.next(queueing)
		if !ok {
			break
		}
		ticket := &pb.Ticket{
			Queue:   r.Queue,
			Id:      fmt.Sprintf("%s-t%d", r.run, schedule.issued),
			Players: []*pb.TicketPlayer{{Id: r.ids[player]}},
		}
		playing.Go(func() {
			if err := r.turn(ctx, queueing, ticket, due); err == nil {
				idle <- player
			} else if ctx.Err() == nil {
				r.meter.fail(fmt.Errorf("ticket %s: %w", ticket.GetId(), err))
			}
		})
	}
	lastCall()
	r.meter.miss(schedule, schedule.issued)

	overtime := time.AfterFunc(r.Patience, func() { abort(fmt.Errorf("some tickets had not ended %v after the run", r.Patience)) })
	playing.Wait()
	overtime.Stop()
	elapsed := time.Since(schedule.start)
	err := closeVenue()
	return elapsed, cmp.Or(context.Cause(ctx), err)
}

// turn takes one ticket from the queue to the end of its match. A ticket that
// still waits when queueing ends is cancelled.
func (r *round) turn(ctx, queueing context.Context, ticket *pb.Ticket, due time.Time) error {
	stay := func() bool { return false }
	match, err := r.server.FindMatch(ctx, ticket, client.OnTicketChange(func(seen *pb.Ticket) {
		stay()
		if seen.GetState() == pb.TicketState_TICKET_STATE_QUEUED {
			// The watcher hears whether the cancel or a match won; if neither, the run overruns.
			stay = context.AfterFunc(queueing, func() { _, _ = r.server.cancelTicket(ctx, ticket) })
		}
	}))
	stay()
	if errors.Is(err, client.ErrTicketCancelled) && queueing.Err() != nil {
		return nil
	} else if err != nil {
		return err
	}
	r.referee.inspect(ticket, match)
	if match.GetConnection() != r.venue.connection {
		return nil // another host took the match, and its result is that host's business
	}
	select {
	case <-r.venue.fixture(match.GetId()).rated:
		r.meter.complete(due)
	case <-ctx.Done():
	}
	return nil
}
