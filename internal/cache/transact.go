package cache

import (
	"cmp"
	"context"
	"errors"
	"sync"
	"time"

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
	records  int     // for those who observe commits
	players  playerEncoder
	err      error // from encoding a record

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

func (w *writes) encodePlayer(player *Player) []byte {
	stored, err := w.players.encode(player)
	w.err = errors.Join(w.err, err)
	return stored
}

// exec runs the commands as one transaction.
func (w *writes) exec(ctx context.Context, conn redis.Cmdable) error {
	if len(w.commands) == 0 {
		return checkWatch(ctx, conn)
	}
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

// checkWatch runs an empty transaction. A refusal rests on reads as much as a write does, and
// they may have straddled another server's commit. A full Redis would refuse any command inside it.
func checkWatch(ctx context.Context, conn redis.Cmdable) error {
	pipe := conn.Pipeline()
	pipe.Do(ctx, "multi")
	pipe.Do(ctx, "exec")
	_, err := pipe.Exec(ctx)
	if errors.Is(err, redis.Nil) {
		return redis.TxFailedErr
	}
	return err
}

// plan reads through conn and decides what to write, which may be nothing.
type plan func(conn redis.Cmdable, w *writes) error

// Commit describes one update of a ladder, a queue or a classifier, however many attempts it took.
type Commit struct {
	Kind      string // "ladder", "queue" or "classifier"
	Records   int    // log entries, tickets and matches, or events
	Conflicts int    // attempts lost to other servers
	Took      time.Duration
	Err       error
}

// OnCommit has observe called after each update, in place of any earlier observer.
func (s *Store) OnCommit(observe func(Commit)) { s.observer.Store(&observe) }

// commit is transact for the observer to see.
func (s *Store) commit(ctx context.Context, kind, head string, plan plan) error {
	start, seen := time.Now(), Commit{Kind: kind}
	seen.Err = s.retry(ctx, head, plan, &seen)
	if observe := s.observer.Load(); observe != nil {
		seen.Took = time.Since(start)
		(*observe)(seen)
	}
	return seen.Err
}

// transact commits a plan if head has not moved since the plan began, and otherwise
// makes the plan again. It does that too when a reply is lost, so a plan must
// recognise its own work.
func (s *Store) transact(ctx context.Context, head string, plan plan) error {
	return s.retry(ctx, head, plan, new(Commit))
}

func (s *Store) retry(ctx context.Context, head string, plan plan, seen *Commit) error {
	for lost := 0; ; {
		w := &writes{afterLostReply: lost > 0}
		err := s.attempt(ctx, head, plan, w)
		switch {
		case errors.Is(err, redis.TxFailedErr):
			seen.Conflicts++
			s.turns.contend(head)
		case errors.Is(err, fault.StoreUnavailable) && lost < lostConnectionRetries && !isTimeout(err):
			lost++
		default:
			seen.Records = w.records
			return err
		}
	}
}

func (s *Store) attempt(ctx context.Context, head string, plan plan, w *writes) error {
	release := sync.OnceFunc(s.turns.take(ctx, s.redis, head))
	defer release()
	var planErr error
	err := s.redis.Watch(ctx, func(conn *redis.Tx) error {
		planErr = plan(conn, w)
		if planErr = cmp.Or(planErr, w.err); planErr != nil {
			if !errors.Is(planErr, fault.StoreUnavailable) && errors.Is(checkWatch(ctx, conn), redis.TxFailedErr) {
				planErr = redis.TxFailedErr
			}
			return planErr
		}
		if s.embedded != nil {
			return s.embedded.exec(ctx, conn, w)
		}
		if err := w.exec(ctx, conn); err != nil {
			return err
		}
		release() // the next server need not wait for our replicas
		return s.awaitReplicas(ctx, conn, head)
	}, head, turnKey(head)) // a server that has never lost learns from the turn that another is waiting
	return cmp.Or(planErr, unavailable(err))
}

// isTimeout tells a Redis that hangs, where a retry would only double the wait, from one that hung up.
func isTimeout(err error) bool {
	var timeout interface{ Timeout() bool }
	return errors.Is(err, errTooFewReplicas) || errors.As(err, &timeout) && timeout.Timeout()
}
