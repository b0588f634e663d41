package cache

import (
	"context"

	"github.com/redis/go-redis/v9"
)

// The lists of names are on other Cluster shards than the things they name, so no
// transaction covers both. A name is listed first, and may be of nothing.

// LadderNames returns the names that have been given to [Store.NameLadder], in no order.
func (s *Store) LadderNames(ctx context.Context) ([]string, error) { return s.names(ctx, laddersKey) }

// QueueNames returns the names that have been given to [Store.UpdateQueueDefinition], in no order.
func (s *Store) QueueNames(ctx context.Context) ([]string, error) { return s.names(ctx, queuesKey) }

// NameLadder lists a ladder that is about to be defined.
func (s *Store) NameLadder(ctx context.Context, name string) error {
	return s.addName(ctx, laddersKey, name)
}

func (s *Store) names(ctx context.Context, key string) ([]string, error) {
	names, err := s.redis.SMembers(ctx, key).Result()
	return names, unavailable(err)
}

func (s *Store) addName(ctx context.Context, key, name string) error {
	return s.transact(ctx, key, func(conn redis.Cmdable, w *writes) error {
		listed, err := conn.SIsMember(ctx, key, name).Result()
		if !listed {
			w.durable = true
			w.add("sadd", key, name)
		}
		return unavailable(err)
	})
}
