package load

import (
	"context"
	"fmt"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/skillserver/skillserver/client"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// lobby is a run of [Tickets] under way.
type lobby struct {
	Tickets
	server   remote
	queue    *pb.Queue
	crowd    *crowd
	meter    *meter
	referee  *referee
	schedule *schedule
	watchers sync.WaitGroup
	progress chan struct{} // signalled when a ticket stops waiting

	mu        sync.Mutex
	waiting   map[string]*pb.Ticket
	parties   int // how many of those waiting are
	matches   map[string]*pb.Match
	matchedAt []time.Duration // from the start, in order
	closed    bool            // the measurement is over
}

func newLobby(t Tickets, server remote, queue *pb.Queue, crowd *crowd) *lobby {
	m := newMeter()
	return &lobby{
		Tickets: t, server: server, queue: queue, crowd: crowd, meter: m,
		referee:  newReferee(queue, m),
		schedule: newSchedule(t.Rate, 0),
		progress: make(chan struct{}, 1),
		waiting:  map[string]*pb.Ticket{},
		matches:  map[string]*pb.Match{},
	}
}

// fill creates tickets until all are in or ctx ends. Each is watched until it has a match, or watching ends.
func (l *lobby) fill(ctx, watching context.Context) {
	creators := make(chan struct{}, l.Creators)
	var creating sync.WaitGroup
	defer creating.Wait()
	for _, ticket := range l.crowd.tickets {
		creators <- struct{}{}
		due, ok := l.schedule.next(ctx)
		if !ok {
			return
		}
		l.join(ticket)
		creating.Add(1)
		created := sync.OnceFunc(func() { <-creators; creating.Done() })
		l.watchers.Go(func() { l.watch(watching, ticket, due, created) })
	}
}

func (l *lobby) watch(ctx context.Context, ticket *pb.Ticket, due time.Time, created func()) {
	defer created()
	_, err := l.server.FindMatch(ctx, ticket, client.UntilMatched(), client.OnTicketChange(func(seen *pb.Ticket) {
		created()
		if match := seen.GetMatch(); match != nil {
			l.referee.inspect(ticket, match)
			l.seat(ticket, match, due)
		}
	}))
	l.mu.Lock()
	defer l.mu.Unlock()
	if !l.closed && ctx.Err() == nil && l.leave(ticket) {
		l.meter.fail(fmt.Errorf("ticket %s ended without a match: %w", ticket.GetId(), err))
	}
}

func (l *lobby) join(ticket *pb.Ticket) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.waiting[ticket.GetId()] = ticket
	if len(ticket.GetPlayers()) > 1 {
		l.parties++
	}
}

func (l *lobby) seat(ticket *pb.Ticket, match *pb.Match, due time.Time) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if !l.closed && l.leave(ticket) {
		l.meter.complete(due)
		l.matches[match.GetId()] = match
		l.matchedAt = append(l.matchedAt, time.Since(l.schedule.start))
	}
}

// leave reports whether the ticket was waiting until now. The caller holds mu.
func (l *lobby) leave(ticket *pb.Ticket) bool {
	if l.waiting[ticket.GetId()] == nil {
		return false
	}
	delete(l.waiting, ticket.GetId())
	if len(ticket.GetPlayers()) > 1 {
		l.parties--
	}
	select {
	case l.progress <- struct{}{}:
	default:
	}
	return true
}

// await returns once no waiting ticket can expect a match, or with why it stopped short.
func (l *lobby) await(ctx context.Context) error {
	for ctx.Err() == nil {
		waiting := l.expecting()
		if waiting == 0 {
			return nil
		}
		select {
		case <-l.progress:
		case <-ctx.Done():
		case <-time.After(l.MaxWait):
			return fmt.Errorf("%d tickets are still waiting after %v without a match", waiting, l.MaxWait)
		}
	}
	return context.Cause(ctx)
}

// expecting returns how many tickets wait, or 0 if they are only the remainder.
func (l *lobby) expecting() int {
	l.mu.Lock()
	defer l.mu.Unlock()
	if fillsMatch(l.queue.GetTeamSizes(), len(l.waiting)-l.parties, l.parties, l.PartySize) {
		return len(l.waiting)
	}
	for id := range l.waiting {
		if l.referee.matched(id) { // the rest of its match has heard already
			return len(l.waiting)
		}
	}
	return 0
}

// close ends the measurement, and returns it with the time of the last match.
func (l *lobby) close() (*TicketsReport, time.Duration) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.closed = true
	report := &TicketsReport{Matches: len(l.matches), Unmatched: l.Count - len(l.matchedAt)}
	if len(l.matches) == 0 {
		return report, time.Since(l.schedule.start)
	}
	for _, match := range l.matches {
		report.MeanSpread += l.crowd.spread(match) / float64(len(l.matches))
	}
	report.MeanSpreadTrueSkill = report.MeanSpread / l.crowd.unit
	bulk := int(bulkShare * float64(len(l.matchedAt)))
	report.BulkPerSecond = perSecond(bulk+1, l.matchedAt[bulk])
	return report, l.matchedAt[len(l.matchedAt)-1]
}

// clear cancels the tickets that wait and assigns the matches, after close. The watchers
// of those that wait must hear of it.
func (l *lobby) clear(ctx context.Context) {
	err := each(ctx, l.Creators, l.waiting, l.cancel)
	if err == nil {
		err = each(ctx, l.Creators, l.matches, l.assign)
	}
	if err != nil {
		l.meter.fail(fmt.Errorf("clean up: %w", err))
		return
	}
	ctx, heard := context.WithCancel(ctx)
	go func() { l.watchers.Wait(); heard() }()
	if sleep(ctx, l.Patience) {
		l.meter.fail(fmt.Errorf("some watchers were not told within %v that their tickets had ended", l.Patience))
	}
}

func (l *lobby) cancel(ctx context.Context, ticket *pb.Ticket) error {
	ended, err := l.server.cancelTicket(ctx, ticket)
	if match := ended.GetMatch(); match != nil {
		l.mu.Lock()
		defer l.mu.Unlock()
		l.matches[match.GetId()] = match
	}
	return err
}

func (l *lobby) assign(ctx context.Context, match *pb.Match) error {
	request := &pb.AssignMatchRequest{Queue: l.Queue, MatchId: match.GetId(), Connection: "loadgen"}
	_, err := ask(ctx, l.Patience, l.server.Matchmaking.AssignMatch, request)
	if code := status.Code(err); code == codes.FailedPrecondition || code == codes.NotFound {
		return nil // a host was first, or the run outlasted the queue's assign_timeout
	}
	return err
}

// each calls do with every item, on several goroutines, until one call fails.
func each[T any](ctx context.Context, workers int, items map[string]T, do func(context.Context, T) error) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(workers)
	for _, item := range items {
		group.Go(func() error { return do(ctx, item) })
	}
	return group.Wait()
}
