package queue

import (
	"context"
	"errors"
	"math/rand/v2"
	"time"

	"github.com/skillserver/skillserver/internal/cache/record"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

const (
	// leaseLength is how long a queue stands still when its leader dies.
	leaseLength = 3 * time.Second
	// renewalMargin is what is left of a lease when it is renewed.
	renewalMargin = 2 * time.Second
	resignTimeout = time.Second
)

var errDeposed = errors.New("another server holds the queue's lease")

// lease is what a server keeps while it leads a queue. The methods that take in
// news do nothing on a nil lease.
type lease struct {
	token   uint64   // fences its commits
	matcher *matcher // nil until built from the mirror
	due     alarm    // when something may next be overdue; unset means unknown
}

// forget drops what was worked out from the mirror.
func (l *lease) forget() {
	if l != nil {
		*l = lease{token: l.token}
	}
}

// note takes in an event that the mirror has had.
func (l *lease) note(event *record.Event, definition *pb.Queue) {
	if l == nil || l.matcher == nil {
		return
	}
	if event.GetDefinition() != nil {
		l.forget()
		return
	}
	for _, ticket := range event.GetTickets() {
		l.matcher.recheck(ticket.GetTicket().GetId())
		l.due.by(expiry(ticket, definition))
	}
	for _, match := range event.GetMatches() {
		l.due.by(time.UnixMicro(match.GetDeadline()))
	}
}

// lead takes or keeps the lease and does the leader's work. An idle queue needs no leader.
func (r *runner) lead(ctx context.Context, next *alarm) error {
	head := r.mirror.head
	if r.lease != nil && r.lease.token != head.GetLease() {
		r.lease = nil
	}
	if r.mirror.isIdle() {
		r.lease.forget()
		return nil
	}

	takeAt := time.UnixMicro(head.GetLeaseUntil())
	if r.lease != nil {
		takeAt = takeAt.Add(-renewalMargin)
	}
	if !r.now().Before(takeAt) {
		next.by(r.now()) // carry on once the mirror shows who won
		return r.takeLease(ctx)
	}
	next.by(takeAt)
	if r.lease == nil {
		return nil
	}

	if r.lease.matcher == nil {
		r.lease.matcher = newMatcher(r.mirror)
		r.lease.due = alarm{r.now()}
	}
	err := r.expire(ctx, next)
	if err == nil {
		err = r.match(ctx, next)
	}
	if errors.Is(err, errDeposed) {
		r.lease = nil
	}
	return err
}

func (r *runner) takeLease(ctx context.Context) error {
	if r.lease == nil {
		r.lease = &lease{token: rand.Uint64() | 1}
	}
	token := r.lease.token
	return r.commit(ctx, change{apply: func(d *draft) error {
		if d.head.GetLease() == token || d.head.GetLeaseUntil() <= d.now.UnixMicro() {
			d.head.Lease, d.head.LeaseUntil = token, d.now.Add(leaseLength).UnixMicro()
		}
		return nil
	}})
}

// commitAsLeader is commit behind the lease's fence.
func (r *runner) commitAsLeader(ctx context.Context, c change) error {
	token, apply := r.lease.token, c.apply
	c.apply = func(d *draft) error {
		if d.head.GetLease() != token {
			return errDeposed
		}
		// Renewing here keeps the lease through a run of commits, however long.
		d.head.LeaseUntil = d.now.Add(leaseLength).UnixMicro()
		return apply(d)
	}
	return r.commit(ctx, c)
}

// resign spares the next leader the wait for this one's lease to lapse.
func (r *runner) resign(ctx context.Context) {
	if r.lease == nil {
		return
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), resignTimeout)
	defer cancel()
	_ = r.commitAsLeader(ctx, change{apply: func(d *draft) error { // failing that, it lapses
		d.head.Lease, d.head.LeaseUntil = 0, 0
		return nil
	}})
}
