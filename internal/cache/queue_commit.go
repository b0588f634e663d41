package cache

import (
	"context"
	"strconv"
	"time"

	"github.com/redis/go-redis/v9"
	"google.golang.org/protobuf/proto"

	"github.com/skillserver/skillserver/internal/cache/record"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

const (
	// Linger is how long a ticket or a match can still be read after it ends.
	Linger = 5 * time.Minute
	// lastGameLife outlasts a game, after which its players queue again.
	lastGameLife = 2 * time.Hour
	// eventLife is how long the events of a quiet queue are kept.
	eventLife = time.Minute
	// A reader that falls further behind than this starts again from a snapshot.
	// The embedded store keeps fewer, because each read scans them all.
	eventsKept, eventsKeptEmbedded = "4096", "512"
)

// QueueCommit is one step of a queue from head to head.
type QueueCommit struct {
	Event *record.Event // nil to write nothing
	// Holders has the ticket on which each player now waits, or "" for one who has stopped.
	Holders   map[string]string
	LastGames map[string]*record.LastGame // by player
}

// UpdateQueue is [Store.UpdateLadder] for a queue's tickets, matches and lease.
func (s *Store) UpdateQueue(ctx context.Context, name string, decide func(Queue) (QueueCommit, error)) error {
	keys, kept := keysOfQueue(name), eventsKept
	if s.embedded != nil {
		kept = eventsKeptEmbedded
		defer s.embedded.bells.ring(keys.events())
	}
	return s.commit(ctx, "queue", keys.head(), func(conn redis.Cmdable, w *writes) error {
		commit, err := decide(Queue{conn, keys})
		if err == nil && commit.Event != nil {
			w.records = len(commit.Event.GetTickets()) + len(commit.Event.GetMatches())
			commit.write(w, keys, kept)
		}
		return err
	})
}

func (c *QueueCommit) write(w *writes, keys queueKeys, eventsKept string) {
	tickets := shelving{shelf: keys.tickets()}
	for _, t := range c.Event.GetTickets() {
		tickets.put(w, t.GetTicket().GetId(), t, t.Ended())
	}
	tickets.finish(w)
	matches := shelving{shelf: keys.matches()}
	for _, m := range c.Event.GetMatches() {
		matches.put(w, m.GetMatch().GetId(), m, m.GetEnded())
	}
	matches.finish(w)

	var held, freed []any
	for player, ticket := range c.Holders {
		if ticket == "" {
			freed = append(freed, player)
		} else {
			held = append(held, player, ticket)
		}
	}
	w.addEach("hset", keys.holders(), held)
	w.addEach("hdel", keys.holders(), freed)
	for player, game := range c.LastGames {
		w.add("set", keys.lastGame(player), w.encode(game), "px", milliseconds(lastGameLife))
	}

	head := c.Event.GetHead()
	w.add("xadd", keys.events(), "maxlen", "~", eventsKept, streamID(head.GetSequence()), recordField, w.encode(c.Event))
	w.add("pexpire", keys.events(), milliseconds(eventLife))
	w.add("set", keys.head(), w.encode(head))
}

// shelving gathers a commit's writes to one shelf.
type shelving struct {
	shelf       shelf
	live, ended []any
}

func (s *shelving) put(w *writes, id string, message proto.Message, ended bool) {
	if ended {
		w.add("set", s.shelf.ended(id), w.encode(message), "px", milliseconds(Linger))
		s.ended = append(s.ended, id)
	} else {
		s.live = append(s.live, id, w.encode(message))
	}
}

func (s *shelving) finish(w *writes) {
	w.addEach("hset", s.shelf.live(), s.live)
	w.addEach("hdel", s.shelf.live(), s.ended)
}

func milliseconds(d time.Duration) string { return strconv.FormatInt(d.Milliseconds(), 10) }

// UpdateQueueDefinition stores what decide makes of a queue's current definition, which
// is nil for a new queue. If decide returns that same definition, nothing is written.
// Like [Store.UpdateLadder], it may call decide more than once.
func (s *Store) UpdateQueueDefinition(ctx context.Context, name string, decide func(current *pb.Queue) (*pb.Queue, error)) error {
	if err := s.addName(ctx, queuesKey, name); err != nil {
		return err
	}
	keys := keysOfQueue(name)
	err := s.transact(ctx, keys.definition(), func(conn redis.Cmdable, w *writes) error {
		w.durable = true
		state, err := Queue{conn, keys}.State(ctx)
		if err != nil {
			return err
		}
		next, err := decide(state.Definition)
		if err == nil && next != state.Definition {
			w.add("set", keys.definition(), w.encode(next))
		}
		return err
	})
	if err != nil {
		return err
	}
	return s.addName(ctx, queuesKey, name) // in case a deletion came between
}

// DeleteQueue removes a queue and all that is live in it. What has ended expires by itself.
func (s *Store) DeleteQueue(ctx context.Context, name string) error {
	keys := keysOfQueue(name)
	if s.embedded != nil {
		defer s.embedded.bells.ring(keys.events())
	}
	unlink := []any{"unlink", keys.definition(), keys.head(), keys.events(), keys.holders(), keys.tickets().live(), keys.matches().live()}
	if err := s.apply(ctx, [][]any{unlink}); err != nil {
		return err
	}
	return s.removeName(ctx, queuesKey, name, keys.definition())
}
