package simulate

import (
	"context"
	"time"

	"github.com/skillserver/skillserver/internal/matchmaker"
	"github.com/skillserver/skillserver/internal/queue"
)

// shortestPass moves the clock on when the pool asks for a pass that is already due.
const shortestPass = time.Millisecond

// Steps is the number of steps that a run reports to its progress function.
const Steps = 100

// matcher is what a run needs of a [matchmaker.Pool].
type matcher interface {
	Add(*matchmaker.Ticket)
	Remove(id string)
	Match(now time.Time) []matchmaker.Match
	NextPass() (time.Time, bool)
}

// Run plays the scenario out. It measures the tickets that arrive and the matches
// that form in the Duration after the warm-up. Players keep coming until those
// tickets have all ended, so that the last meet as busy a queue as the first.
func Run(ctx context.Context, s Scenario, progress func(steps int)) (*Outcome, error) {
	if err := s.check(); err != nil {
		return nil, err
	}
	for {
		o, err := play(ctx, s, matchmaker.NewPool(queue.Rules(s.Queue), s.Model), progress)
		if err != nil || !s.Rewarm || s.WarmUp >= patience(s.Queue) || o.Waits.All.P99 <= s.WarmUp.Seconds() {
			return o, err
		}
		s.WarmUp, progress = patience(s.Queue), func(int) {}
	}
}

// run is a queue in mid-simulation.
type run struct {
	pool     matcher
	ttl      time.Duration
	capacity int
	arrivals *arrivals
	tally    *tally

	now     time.Time
	waiting map[string]*visit
	line    []*visit // oldest first; only the first is sure to be still waiting
}

func play(ctx context.Context, s Scenario, pool matcher, progress func(steps int)) (*Outcome, error) {
	r := &run{
		pool:     pool,
		ttl:      queue.TicketTTL(s.Queue),
		capacity: queue.Capacity(s.Queue),
		arrivals: newArrivals(s),
		tally:    newTally(s),
		now:      opening,
		waiting:  map[string]*visit{},
	}
	closing := r.tally.until.Add(patience(s.Queue))
	for reported := 0; ; {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		r.now = r.nextEvent()
		if steps := int(Steps * min(r.now.Sub(opening).Seconds()/(s.WarmUp+s.Duration).Seconds(), 1)); steps > reported {
			progress(steps - reported)
			reported = steps
		}
		if r.now.After(closing) || r.served() {
			break
		}
		r.expire()
		r.admit()
		r.match()
	}
	for _, v := range r.line {
		if r.waiting[v.ID] != nil {
			r.tally.ticket(v, stillWaiting, closing)
		}
	}
	return r.tally.outcome(), nil
}

// served reports whether the measuring is over and every measured ticket has ended.
func (r *run) served() bool {
	return !r.now.Before(r.tally.until) && (len(r.line) == 0 || !r.line[0].Since.Before(r.tally.until))
}

// nextEvent returns when a server would next wake: for an arrival, an expiry or a pass.
func (r *run) nextEvent() time.Time {
	next := r.arrivals.due
	by := func(at time.Time) {
		if at.Before(next) {
			next = at
		}
	}
	if len(r.line) > 0 {
		by(r.line[0].Since.Add(r.ttl))
	}
	if at, ok := r.pool.NextPass(); ok {
		by(r.now.Add(max(at.Sub(r.now), shortestPass)))
	}
	return next
}

func (r *run) expire() {
	for len(r.line) > 0 && r.now.Sub(r.line[0].Since) >= r.ttl {
		r.pool.Remove(r.line[0].ID)
		r.end(r.line[0], expired)
	}
}

func (r *run) admit() {
	for !r.arrivals.due.After(r.now) {
		switch v := r.arrivals.next(); {
		case !v.admitted:
			r.tally.ticket(v, unfit, r.now)
		case len(r.waiting) >= r.capacity:
			r.tally.ticket(v, overCapacity, r.now)
		default:
			r.waiting[v.ID], r.line = v, append(r.line, v)
			r.pool.Add(v.Ticket)
		}
	}
}

func (r *run) match() {
	for _, match := range r.pool.Match(r.now) {
		teams := make([][]*visit, len(match.Teams))
		for t, tickets := range match.Teams {
			for _, ticket := range tickets {
				v := r.waiting[ticket.ID]
				teams[t] = append(teams[t], v)
				r.end(v, matched)
			}
		}
		r.tally.match(teams, match.Spread, r.now)
	}
}

func (r *run) end(v *visit, f fate) {
	r.tally.ticket(v, f, r.now)
	delete(r.waiting, v.ID)
	for len(r.line) > 0 && r.waiting[r.line[0].ID] == nil {
		r.line = r.line[1:]
	}
}
