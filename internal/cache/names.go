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

// NameLadder lists a ladder. Call it before defining one, and again after.
func (s *Store) NameLadder(ctx context.Context, name string) error {
	return s.addName(ctx, laddersKey, name)
}

// UnnameLadder takes a deleted ladder off the list, unless it has been defined again.
func (s *Store) UnnameLadder(ctx context.Context, name string) error {
	return s.removeName(ctx, laddersKey, name, keysOfLadder(name).head())
}

// removeName looks afterwards for the key that shows the thing to exist. Whoever
// makes that key lists the name afterwards too, so one of the two sees the other.
func (s *Store) removeName(ctx context.Context, key, name, proof string) error {
	if err := s.apply(ctx, [][]any{{"srem", key, name}}); err != nil {
		return err
	}
	exists, err := s.redis.Exists(ctx, proof).Result()
	if err != nil || exists == 0 {
		return unavailable(err)
	}
	return s.addName(ctx, key, name)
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
