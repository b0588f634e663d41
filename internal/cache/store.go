// Package cache is the only package that speaks Redis. It owns the key names, the
// record formats and the embedded store.
package cache

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/url"
	"time"

	"github.com/redis/go-redis/v9"

	"github.com/skillserver/skillserver/internal/fault"
)

const (
	// commandConnections serves reads and commits; a commit holds one from WATCH to EXEC.
	commandConnections = 64
	// feedConnections bounds the queues that one server follows: each blocks a connection.
	feedConnections = 4096
	ioTimeout       = 3 * time.Second
)

// Store is ladders and queues in Redis. It is safe for concurrent use, and any
// number of servers may share one Redis.
type Store struct {
	redis    redis.UniversalClient
	feeds    redis.UniversalClient // for blocking reads, so that they cannot starve the rest
	embedded *embedded             // nil on a real Redis
	turns    turns
}

// Open connects to the Redis at a redis:// or rediss:// URL.
func Open(ctx context.Context, rawURL string) (*Store, error) {
	options, err := redis.ParseURL(rawURL)
	if malformed, ok := errors.AsType[*url.Error](err); ok {
		err = malformed.Err // the whole error repeats the URL, password and all
	}
	if err != nil {
		return nil, fmt.Errorf("read the Redis URL: %w", err)
	}
	options.DialTimeout = cmp.Or(options.DialTimeout, ioTimeout)
	options.ReadTimeout = cmp.Or(options.ReadTimeout, ioTimeout)

	s := connect(*options)
	if err := s.Ping(ctx); err != nil {
		return nil, errors.Join(fmt.Errorf("connect to Redis at %s: %w", options.Addr, err), s.Close())
	}
	return s, nil
}

func connect(options redis.Options) *Store {
	// go-redis would resend a write whose reply was lost; transact reads again instead.
	options.MaxRetries = -1
	options.DialerRetries = 1
	options.ContextTimeoutEnabled = true
	options.PoolSize = cmp.Or(options.PoolSize, commandConnections)
	feeds := options
	feeds.PoolSize = feedConnections
	return &Store{redis: redis.NewClient(&options), feeds: redis.NewClient(&feeds)}
}

// Ping reports whether the store is in service. A Redis that is full still is, for reads.
func (s *Store) Ping(ctx context.Context) error {
	if s.embedded != nil {
		return s.embedded.settled()
	}
	return unavailable(s.redis.Ping(ctx).Err())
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
