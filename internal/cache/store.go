// Package cache is the only package that speaks Redis. It owns the key names, the
// record formats and the embedded store.
package cache

import (
	"context"
	"errors"
	"sync/atomic"

	"github.com/redis/go-redis/v9"

	"github.com/skillserver/skillserver/internal/fault"
)

// Store is ladders and queues in Redis. It is safe for concurrent use, and any
// number of servers may share one Redis.
type Store struct {
	redis    redis.UniversalClient
	feeds    redis.UniversalClient // for blocking reads, so that they cannot starve the rest
	embedded *embedded             // nil on a real Redis
	replicas int                   // that must have a write before it counts
	turns    turns
	observer atomic.Pointer[func(Commit)]
}

// Ping reports whether the store is in service. A Redis that is full still is, for reads.
func (s *Store) Ping(ctx context.Context) error {
	if s.embedded != nil {
		return s.embedded.settled()
	}
	return unavailable(s.eachPrimary(ctx, func(ctx context.Context, node *redis.Client) error { return node.Ping(ctx).Err() }))
}

// Close releases the store's connections and, if it is embedded, its folder.
func (s *Store) Close() error {
	err := errors.Join(s.redis.Close(), s.feeds.Close())
	if s.embedded != nil {
		err = errors.Join(err, s.embedded.close())
	}
	return err
}

// unavailable marks an error from Redis as one that is worth a retry. A missing key is no error.
func unavailable(err error) error {
	if err == nil || errors.Is(err, redis.Nil) {
		return nil
	}
	if errors.Is(err, fault.StoreUnavailable) {
		return err
	}
	return fault.StoreUnavailable.Errorf("the store is unavailable: %w", err)
}

// pipeline sends reads in one round trip. Unlike Pipelined, it does not let a
// missing key hide the failure of a later read.
func pipeline(ctx context.Context, pipe redis.Pipeliner, queue func(redis.Pipeliner)) error {
	queue(pipe)
	commands, err := pipe.Exec(ctx)
	for _, command := range commands {
		if err := unavailable(command.Err()); err != nil {
			return err
		}
	}
	return unavailable(err)
}
