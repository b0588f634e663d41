package cache

import (
	"context"
	"errors"
	"time"

	"github.com/redis/go-redis/v9"

	"github.com/skillserver/skillserver/internal/cache/record"
)

const (
	// feedWait is short because cancelling a context does not interrupt a blocking read.
	feedWait = 500 * time.Millisecond
	// noWait is how go-redis spells an XREAD without BLOCK.
	noWait = -1
)

// ErrGap means that events have been trimmed or lost, and the reader needs a snapshot.
var ErrGap = errors.New("the queue's events do not follow on")

// Snapshot returns all that is live in a queue as one event, and the store's time.
func (s *Store) Snapshot(ctx context.Context, name string) (snapshot *record.Event, now time.Time, err error) {
	err = s.ReadQueue(ctx, name, func(q Queue) error {
		pipe := q.conn.TxPipeline()
		tickets := pipe.HVals(ctx, q.keys.tickets().live())
		matches := pipe.HVals(ctx, q.keys.matches().live())
		state, err := q.state(ctx, pipe)
		if err != nil {
			return err
		}
		snapshot, now = &record.Event{Head: state.Head, Definition: state.Definition}, state.Now
		if snapshot.Tickets, err = decodeAll[record.Ticket](tickets.Val()); err != nil {
			return err
		}
		snapshot.Matches, err = decodeAll[record.Match](matches.Val())
		return err
	})
	return snapshot, now, err
}

// Follow returns the events that came after a head. It waits a moment for one, and may return none.
func (s *Store) Follow(ctx context.Context, name string, after *record.QueueHead) ([]*record.Event, error) {
	keys := keysOfQueue(name)
	events, err := s.nextEvents(ctx, keys, after)
	if len(events) == 0 || err != nil || s.replicas == 0 {
		return events, err
	}
	// Nobody may hear of a match that a failover could undo, so read them again, and wait.
	err = s.confirmed(ctx, keys.head(), func(conn redis.Cmdable) (err error) {
		events, err = readEvents(ctx, conn, keys, after, noWait)
		return err
	})
	return events, err
}

func (s *Store) nextEvents(ctx context.Context, keys queueKeys, after *record.QueueHead) ([]*record.Event, error) {
	if events, err := s.awaitEvents(ctx, keys, after); len(events) > 0 || err != nil {
		return events, err
	}

	// Silence is also what a store sounds like that has lost its data and begun again.
	stored, err := s.redis.Get(ctx, keys.head()).Result()
	if err := unavailable(err); err != nil {
		return nil, err
	}
	head, err := decodeNew[record.QueueHead](stored)
	if err != nil || head.GetStamp() == after.GetStamp() {
		return nil, err
	}
	events, err := readEvents(ctx, s.feeds, keys, after, noWait)
	if len(events) == 0 && err == nil {
		return nil, ErrGap
	}
	return events, err
}

func (s *Store) awaitEvents(ctx context.Context, keys queueKeys, after *record.QueueHead) ([]*record.Event, error) {
	if s.embedded == nil {
		return readEvents(ctx, s.feeds, keys, after, feedWait)
	}
	bell := s.embedded.bells.next(keys.events())
	if events, err := readEvents(ctx, s.feeds, keys, after, noWait); len(events) > 0 || err != nil {
		return events, err
	}
	select {
	case <-bell:
		return readEvents(ctx, s.feeds, keys, after, noWait)
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

func readEvents(ctx context.Context, conn redis.Cmdable, keys queueKeys, after *record.QueueHead, wait time.Duration) ([]*record.Event, error) {
	streams, err := conn.XRead(ctx, &redis.XReadArgs{
		Streams: []string{keys.events(), streamID(after.GetSequence())},
		Block:   wait,
	}).Result()
	if len(streams) == 0 {
		return nil, unavailable(err)
	}
	events := make([]*record.Event, len(streams[0].Messages))
	for i, entry := range streams[0].Messages {
		if events[i], err = decodeNew[record.Event](entry.Values[recordField]); err != nil {
			return nil, err
		}
		if events[i].GetPreviousStamp() != after.GetStamp() {
			return nil, ErrGap
		}
		after = events[i].GetHead()
	}
	return events, nil
}
