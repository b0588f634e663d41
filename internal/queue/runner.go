package queue

import (
	"context"
	"errors"
	"time"

	"go.uber.org/zap"

	"github.com/skillserver/skillserver/internal/cache"
	"github.com/skillserver/skillserver/internal/cache/record"
)

const (
	// retryDelay is the pause after the store fails.
	retryDelay = 250 * time.Millisecond
	// newsBuffer lets watchers go on hearing events while the runner is in a long pass.
	newsBuffer = 1024
)

// runner is one server's part in one queue. Its follow goroutine reads events and its
// run goroutine acts on them; only run touches the fields below news.
type runner struct {
	service   *Service
	name      string
	log       *zap.Logger
	started   time.Time
	life      context.Context // its cause is what open calls end with
	retire    context.CancelCauseFunc
	watchers  watchers
	claimers  claimers
	surveyor  surveyor
	questions chan func() // run runs them, so that they may read its fields
	news      chan news

	mirror  *mirror
	recent  recent
	awaited int64         // the mirror is stale until it has this sequence
	skew    time.Duration // the store's clock less ours
	lease   *lease        // nil unless this server leads the queue
}

// news is either the next events or a fresh start.
type news struct {
	events   []*record.Event
	snapshot *record.Event
	skew     time.Duration
}

func newRunner(s *Service, name string) *runner {
	life, retire := context.WithCancelCause(s.life)
	return &runner{
		started:   time.Now(),
		life:      life,
		retire:    retire,
		service:   s,
		name:      name,
		log:       s.log.With(zap.String("queue", name)),
		claimers:  claimers{changed: newSignal()},
		news:      make(chan news, newsBuffer),
		questions: make(chan func()),
		mirror:    newMirror(nil),
	}
}

// follow reads the queue's events until ctx ends.
func (r *runner) follow(ctx context.Context) {
	for failing := false; ; {
		snapshot, now, err := r.service.store.Snapshot(ctx, r.name)
		if err == nil {
			failing = false
			r.watchers.doubt()
			r.pass(ctx, news{snapshot: snapshot, skew: time.Until(now)})
			err = r.followFrom(ctx, snapshot.GetHead())
		}
		if errors.Is(err, cache.ErrGap) {
			continue
		}
		if !failing && ctx.Err() == nil {
			r.log.Warn("cannot follow the queue; retrying", zap.Error(err))
		}
		if failing = true; !pause(ctx, retryDelay) {
			return
		}
	}
}

func (r *runner) followFrom(ctx context.Context, head *record.QueueHead) error {
	for {
		events, err := r.service.store.Follow(ctx, r.name, head)
		if err != nil {
			return err
		}
		for _, event := range events {
			r.watchers.tell(event)
			head = event.GetHead()
		}
		if len(events) > 0 {
			r.pass(ctx, news{events: events})
		}
	}
}

func (r *runner) pass(ctx context.Context, n news) {
	select {
	case r.news <- n:
	case <-ctx.Done():
	}
}

// run does what the queue needs of this server, whenever something changes or falls due.
func (r *runner) run(ctx context.Context) {
	defer r.resign(ctx)
	timer := time.NewTimer(0)
	defer timer.Stop()
	for {
		select {
		case n := <-r.news:
			r.absorb(n)
		case question := <-r.questions:
			question()
			continue
		case <-r.claimers.changed:
		case <-timer.C:
		case <-ctx.Done():
			return
		}
		for range len(r.news) {
			r.absorb(<-r.news)
		}
		if r.mirror.head.GetSequence() < r.awaited {
			continue // acting now would repeat what was just committed
		}

		var next alarm
		if err := errors.Join(r.lead(ctx, &next), r.offer(ctx, &next)); err != nil && ctx.Err() == nil {
			r.log.Warn("a queue step failed; retrying", zap.Error(err))
			pause(ctx, retryDelay)
			next.by(r.now())
		}
		if !next.at.IsZero() {
			timer.Reset(next.at.Sub(r.now()))
		}
	}
}

func (r *runner) absorb(n news) {
	if n.snapshot != nil {
		if n.snapshot.GetHead().GetSequence() < r.mirror.head.GetSequence() {
			r.recent = recent{} // the queue has been deleted, or the store has gone back in time
		}
		r.mirror, r.awaited, r.skew = newMirror(n.snapshot), 0, n.skew
		r.lease.forget()
	}
	for _, event := range n.events {
		r.mirror.apply(event)
		r.recent.note(event, r.now())
		r.lease.note(event, r.mirror.definition)
	}
}

// ask runs a function on the runner's goroutine.
func (r *runner) ask(ctx context.Context, question func()) error {
	answered := make(chan struct{})
	select {
	case r.questions <- func() { question(); close(answered) }:
		<-answered
		return nil
	case <-ctx.Done():
		return ctx.Err()
	case <-r.life.Done():
		return context.Cause(r.life)
	}
}

// now returns the time on the store's clock.
func (r *runner) now() time.Time { return time.Now().Add(r.skew).Round(0) }

// commit makes a change, and holds the runner back until the mirror has caught up with it.
func (r *runner) commit(ctx context.Context, c change) error {
	var last *draft
	apply := c.apply
	c.apply = func(d *draft) error {
		last = d
		return apply(d)
	}
	if err := r.service.submit(ctx, r.name, &c); err != nil {
		return err
	}
	r.awaited, r.skew = last.head.GetSequence(), time.Until(last.now)
	return nil
}

// alarm is the earliest of several times.
type alarm struct{ at time.Time }

// by makes the alarm go off no later than at.
func (a *alarm) by(at time.Time) {
	if a.at.IsZero() || at.Before(a.at) {
		a.at = at
	}
}
