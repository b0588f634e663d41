package cache

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/redis/go-redis/v9"
)

// replicaWait is less than ioTimeout, so that Redis answers before we hang up.
const replicaWait = 2 * time.Second

var errTooFewReplicas = errors.New("too few replicas")

// awaitReplicas returns once enough replicas have all that conn has read or written.
// WAIT covers only a connection's own writes, so it makes one: a resend, which
// writes nothing else, must not vouch for a result that only the primary has.
func (s *Store) awaitReplicas(ctx context.Context, conn *redis.Tx, head string) error {
	if s.replicas == 0 {
		return nil
	}
	var wait *redis.Cmd
	err := pipeline(ctx, conn.Pipeline(), func(pipe redis.Pipeliner) {
		pipe.Set(ctx, markKey(head), "", replicaWait)
		wait = pipe.Do(ctx, "wait", s.replicas, replicaWait.Milliseconds())
	})
	if count, _ := wait.Int(); err == nil && count < s.replicas {
		return unavailable(fmt.Errorf("%w: %d of %d have the write", errTooFewReplicas, count, s.replicas))
	}
	return err
}

// confirmed reads from the node that holds head, and then waits for its replicas.
func (s *Store) confirmed(ctx context.Context, head string, read func(redis.Cmdable) error) error {
	node, err := s.primaryOf(ctx, head)
	if err != nil {
		return err
	}
	if s.replicas == 0 {
		return read(node)
	}
	// Watching nothing pins one connection, which a failover between the two steps would break.
	return node.Watch(ctx, func(conn *redis.Tx) error {
		if err := read(conn); err != nil {
			return err
		}
		return s.awaitReplicas(ctx, conn, head)
	})
}
