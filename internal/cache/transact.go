package cache

import (
	"cmp"
	"context"
	"errors"

	"github.com/redis/go-redis/v9"
	"google.golang.org/protobuf/proto"

	"github.com/skillserver/skillserver/internal/fault"
)

// lostConnectionRetries is enough to learn the fate of a commit whose reply was lost,
// and few enough to fail at once when Redis is down.
const lostConnectionRetries = 2

// writes is the commands of one transaction. MULTI does not roll back, so none
// may be able to fail by itself.
type writes struct {
	commands [][]any // arguments are strings or bytes, as the journal needs
	durable  bool    // must outlive a restart of the embedded store
	err      error   // from encoding a record

	afterLostReply bool // an earlier attempt may have been committed
}

func (w *writes) add(command ...any) { w.commands = append(w.commands, command) }

// addEach adds a command that takes any number of items, unless there are none.
func (w *writes) addEach(name, key string, items []any) {
	if len(items) > 0 {
		w.add(append([]any{name, key}, items...)...)
	}
}

func (w *writes) encode(message proto.Message) []byte {
	stored, err := encode(message)
	w.err = errors.Join(w.err, err)
	return stored
}

// exec runs the commands as one transaction.
func (w *writes) exec(ctx context.Context, conn redis.Cmdable) error {
	pipe := conn.TxPipeline()
	for _, command := range w.commands {
		pipe.Do(ctx, command...)
	}
	commands, err := pipe.Exec(ctx)
	if redis.IsExecAbortError(err) {
		// Only the command that Redis refused says why, such as that it is full.
		for _, command := range commands {
			if !redis.IsExecAbortError(command.Err()) {
				return cmp.Or(command.Err(), err)
			}
		}
	}
	return err
}

// plan reads through conn and decides what to write, which may be nothing.
type plan func(conn redis.Cmdable, w *writes) error

// transact commits a plan if head has not moved since the plan began, and otherwise
// makes the plan again. It does that too when a reply is lost, so a plan must
// recognise its own work.
func (s *Store) transact(ctx context.Context, head string, plan plan) error {
	for lost := 0; ; {
		release := s.turns.take(ctx, s.redis, head)
		err := s.attempt(ctx, head, plan, &writes{afterLostReply: lost > 0})
		release()
		switch {
		case errors.Is(err, redis.TxFailedErr):
			s.turns.contend(head)
		case errors.Is(err, fault.StoreUnavailable) && lost < lostConnectionRetries && !isTimeout(err):
			lost++
		default:
			return err
		}
	}
}

func (s *Store) attempt(ctx context.Context, head string, plan plan, w *writes) error {
	var planErr error
	err := s.redis.Watch(ctx, func(conn *redis.Tx) error {
		planErr = plan(conn, w)
		if planErr = cmp.Or(planErr, w.err); planErr != nil {
			return planErr
		}
		if s.embedded != nil {
			return s.embedded.exec(ctx, conn, w)
		}
		return w.exec(ctx, conn)
	}, head)
	return cmp.Or(planErr, unavailable(err))
}

// isTimeout tells a Redis that hangs, where a retry would only double the wait, from one that hung up.
func isTimeout(err error) bool {
	var timeout interface{ Timeout() bool }
	return errors.As(err, &timeout) && timeout.Timeout()
}
