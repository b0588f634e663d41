package cache

import (
	"context"
	"time"

	"github.com/redis/go-redis/v9"

	"github.com/skillserver/skillserver/internal/cache/record"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// Queue reads one queue.
type Queue struct {
	conn redis.Cmdable
	keys queueKeys
}

// QueueState is where a queue stands.
type QueueState struct {
	Head       *record.QueueHead // nil before the first event
	Definition *pb.Queue         // nil if the queue does not exist
	Now        time.Time         // on the store's clock, which every server shares
}

// ReadQueue gives read a view of a queue, and returns once what it saw is safe from a failover.
func (s *Store) ReadQueue(ctx context.Context, name string, read func(Queue) error) error {
	keys := keysOfQueue(name)
	return s.confirmed(ctx, keys.head(), func(conn redis.Cmdable) error { return read(Queue{conn, keys}) })
}

// QueueState reads where a queue stands.
func (s *Store) QueueState(ctx context.Context, name string) (QueueState, error) {
	keys := keysOfQueue(name)
	node, err := s.primaryOf(ctx, keys.head())
	if err != nil {
		return QueueState{}, err
	}
	return Queue{node, keys}.State(ctx)
}

// State reads where the queue stands.
func (q Queue) State(ctx context.Context) (QueueState, error) {
	return q.state(ctx, q.conn.Pipeline())
}

// state runs the reads that pipe already holds along with its own.
func (q Queue) state(ctx context.Context, pipe redis.Pipeliner) (state QueueState, err error) {
	var stored *redis.SliceCmd
	var now *redis.TimeCmd
	err = pipeline(ctx, pipe, func(pipe redis.Pipeliner) {
		stored = pipe.MGet(ctx, q.keys.head(), q.keys.definition())
		now = pipe.Time(ctx)
	})
	if err != nil {
		return state, err
	}
	state.Now = now.Val()
	if state.Head, err = decodeNew[record.QueueHead](stored.Val()[0]); err != nil {
		return state, err
	}
	state.Definition, err = decodeNew[pb.Queue](stored.Val()[1])
	return state, err
}

// Tickets returns the tickets in the order asked, with nil for one that does not exist.
func (q Queue) Tickets(ctx context.Context, ids ...string) ([]*record.Ticket, error) {
	return fetch[record.Ticket](ctx, q.conn, q.keys.tickets(), ids)
}

// Matches returns the matches in the order asked, with nil for one that does not exist.
func (q Queue) Matches(ctx context.Context, ids ...string) ([]*record.Match, error) {
	return fetch[record.Match](ctx, q.conn, q.keys.matches(), ids)
}

// Holders returns the id of the ticket on which each player waits, or "" for one who does not.
func (q Queue) Holders(ctx context.Context, playerIDs ...string) ([]string, error) {
	replies, err := fields(ctx, q.conn, q.keys.holders(), playerIDs)
	holders := make([]string, len(playerIDs))
	for i, reply := range replies {
		holders[i], _ = reply.(string)
	}
	return holders, err
}

// LastGames returns each player's last match, or nil for one who has had none lately.
func (q Queue) LastGames(ctx context.Context, playerIDs ...string) ([]*record.LastGame, error) {
	if len(playerIDs) == 0 {
		return nil, nil
	}
	replies, err := q.conn.MGet(ctx, keysOf(playerIDs, q.keys.lastGame)...).Result()
	if err != nil {
		return nil, unavailable(err)
	}
	return decodeAll[record.LastGame](replies)
}

func keysOf(ids []string, key func(id string) string) []string {
	keys := make([]string, len(ids))
	for i, id := range ids {
		keys[i] = key(id)
	}
	return keys
}

func fetch[M any, P message[M]](ctx context.Context, conn redis.Cmdable, from shelf, ids []string) ([]*M, error) {
	if len(ids) == 0 {
		return nil, nil
	}
	// Records move from live to ended, so reading in that order cannot miss one.
	var live, ended *redis.SliceCmd
	err := pipeline(ctx, conn.Pipeline(), func(pipe redis.Pipeliner) {
		live = pipe.HMGet(ctx, from.live(), ids...)
		ended = pipe.MGet(ctx, keysOf(ids, from.ended)...)
	})
	if err != nil {
		return nil, err
	}
	replies := live.Val()
	for i, reply := range ended.Val() {
		if reply != nil {
			replies[i] = reply
		}
	}
	return decodeAll[M, P](replies)
}
