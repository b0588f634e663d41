package queue

import (
	"context"
	"slices"
	"time"

	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// sweepGap spaces out sweeps, each of which looks at everything live in the queue.
const sweepGap = 100 * time.Millisecond

// expire ends the tickets and matches that are overdue.
func (r *runner) expire(ctx context.Context, next *alarm) error {
	now, due := r.now(), &r.lease.due
	defer func() { next.by(due.at) }()
	if now.Before(due.at) {
		return nil
	}

	var tickets, matches []string
	soonest := alarm{now.Add(maxDuration)}
	for id, ticket := range r.mirror.waiting {
		at := expiry(ticket, r.mirror.definition)
		soonest.by(at)
		if !now.Before(at) {
			tickets = append(tickets, id)
		}
	}
	for match := range r.mirror.openMatches() {
		at := time.UnixMicro(match.GetDeadline())
		soonest.by(at)
		if !now.Before(at) {
			matches = append(matches, match.GetMatch().GetId())
		}
	}
	due.at = now.Add(max(soonest.at.Sub(now), sweepGap))

	for ids := range slices.Chunk(tickets, batchTickets) {
		if err := r.commitAsLeader(ctx, change{tickets: ids, apply: each(ids, (*draft).expireTicket)}); err != nil {
			return err
		}
	}
	for ids := range slices.Chunk(matches, matchesPerBatch(r.mirror.definition)) {
		if err := r.commitAsLeader(ctx, change{matches: ids, apply: each(ids, (*draft).expireMatch)}); err != nil {
			return err
		}
	}
	return nil
}

// each returns a change's apply function that takes one step per item.
func each[T any](items []T, step func(*draft, T)) func(*draft) error {
	return func(d *draft) error {
		for _, item := range items {
			step(d, item)
		}
		return nil
	}
}

// matchesPerBatch returns how many of a queue's matches fill a commit.
func matchesPerBatch(queue *pb.Queue) int {
	return max(batchTickets/max(seats(queue.GetTeamSizes()), 1), 1)
}
