package cache

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strconv"

	"github.com/redis/go-redis/v9"

	"github.com/skillserver/skillserver/internal/cache/record"
)

// Ladder reads one ladder.
type Ladder struct {
	// Head is nil if the ladder does not exist.
	Head *record.LadderHead
	// AfterLostReply is set within an update whose last attempt may have been committed.
	AfterLostReply bool

	conn     redis.Cmdable
	keys     ladderKeys
	embedded bool
}

// EntryKey makes the resend of a log entry recognisable.
type EntryKey string

// MatchKey returns the key of a result.
func MatchKey(matchID string) EntryKey { return EntryKey(matchID) }

// RequestKey returns the key of any other request. No match id can clash with it, as it is not UTF-8.
func RequestKey(requestID string) EntryKey { return EntryKey("\xff" + requestID) }

// KeyOf returns an entry's key, which is empty if no request can repeat it.
func KeyOf(entry *record.Entry) EntryKey {
	if id := cmp.Or(entry.GetRequestId(), entry.GetSetPlayers().GetRequestId()); id != "" {
		return RequestKey(id)
	}
	return MatchKey(entry.GetResult().GetResult().GetMatchId())
}

// Ladder reads a ladder's head. Later reads through it may see later commits.
func (s *Store) Ladder(ctx context.Context, name string) (*Ladder, error) {
	return s.readLadder(ctx, s.redis, keysOfLadder(name))
}

func (s *Store) readLadder(ctx context.Context, conn redis.Cmdable, keys ladderKeys) (*Ladder, error) {
	stored, err := conn.Get(ctx, keys.head()).Result()
	if err := unavailable(err); err != nil {
		return nil, err
	}
	head, err := decodeNew[record.LadderHead](stored)
	keys.generation = head.GetGeneration()
	return &Ladder{Head: head, conn: conn, keys: keys, embedded: s.embedded != nil}, err
}

// Players returns the players' records, in the order asked.
func (l *Ladder) Players(ctx context.Context, ids []string) ([]Player, error) {
	replies, err := fields(ctx, l.conn, l.keys.players(), ids)
	if err != nil {
		return nil, err
	}
	return decodePlayers(ids, replies)
}

// Sequences returns the place in the log of each entry, or 0 for one that is not there.
func (l *Ladder) Sequences(ctx context.Context, keys []EntryKey) ([]int64, error) {
	names := make([]string, len(keys))
	for i, key := range keys {
		names[i] = string(key)
	}
	replies, err := fields(ctx, l.conn, l.keys.logged(), names)
	if err != nil {
		return nil, err
	}
	sequences := make([]int64, len(keys))
	for i, reply := range replies {
		if text, ok := reply.(string); ok {
			if sequences[i], err = strconv.ParseInt(text, 10, 64); err != nil {
				return nil, fmt.Errorf("the stored sequence of %q is damaged: %w", keys[i], err)
			}
		}
	}
	return sequences, nil
}

// Entries returns the log's entries at the given sequences, which must exist.
func (l *Ladder) Entries(ctx context.Context, sequences ...int64) ([]*record.Entry, error) {
	var reads []*redis.XMessageSliceCmd
	err := pipeline(ctx, l.conn.Pipeline(), func(pipe redis.Pipeliner) {
		// A resent file asks for long runs, and each read costs the embedded store a scan.
		for rest := sequences; len(rest) > 0; {
			first, run := rest[0], 1
			for run < len(rest) && rest[run] == first+int64(run) && rest[run]%logSegment != 0 {
				run++
			}
			reads = append(reads, pipe.XRange(ctx, l.keys.log(first), streamID(first), streamID(rest[run-1])))
			rest = rest[run:]
		}
	})
	if err != nil {
		return nil, err
	}
	entries := make([]*record.Entry, 0, len(sequences))
	for _, read := range reads {
		for _, found := range read.Val() {
			stored, _ := found.Values[recordField].(string)
			entry, err := decodeEntry(stored)
			if err != nil {
				return nil, fmt.Errorf("log entry %s: %w", found.ID, err)
			}
			entries = append(entries, entry)
		}
	}
	if len(entries) != len(sequences) {
		return nil, fmt.Errorf("the log lacks %d of the entries from %d on", len(sequences)-len(entries), sequences[0])
	}
	return entries, nil
}

// Stretch returns the log's entries after one sequence, up to and including another.
func (l *Ladder) Stretch(ctx context.Context, after, until int64) ([]LogEntry, error) {
	var sequences []int64
	for sequence := after + 1; sequence <= until; sequence++ {
		sequences = append(sequences, sequence)
	}
	entries, err := l.Entries(ctx, sequences...)
	stretch := make([]LogEntry, len(entries))
	for i, entry := range entries {
		stretch[i] = LogEntry{sequences[i], entry}
	}
	return stretch, err
}

// Board returns up to count ids from the leaderboard, skipping the top offset, and its size.
func (l *Ladder) Board(ctx context.Context, offset, count int) (ids []string, size int, err error) {
	var page *redis.StringSliceCmd
	var total *redis.IntCmd
	err = pipeline(ctx, l.conn.Pipeline(), func(pipe redis.Pipeliner) {
		page = pipe.ZRange(ctx, l.keys.board(), int64(offset), int64(offset+count-1))
		total = pipe.ZCard(ctx, l.keys.board())
	})
	return page.Val(), int(total.Val()), err
}

// Positions returns each player's place on the leaderboard, from 1, or 0 for one who is not on it.
func (l *Ladder) Positions(ctx context.Context, ids ...string) ([]int, error) {
	if l.embedded && len(ids) > fewRanks {
		return l.positionsByScan(ctx, ids)
	}
	ranks := make([]*redis.IntCmd, len(ids))
	err := pipeline(ctx, l.conn.Pipeline(), func(pipe redis.Pipeliner) {
		for i, id := range ids {
			ranks[i] = pipe.ZRank(ctx, l.keys.board(), id)
		}
	})
	positions := make([]int, len(ids))
	for i, rank := range ranks {
		if !errors.Is(rank.Err(), redis.Nil) {
			positions[i] = int(rank.Val()) + 1
		}
	}
	return positions, err
}

// fewRanks is how many ZRANKs cost the embedded store about as much as reading
// the whole leaderboard, since it sorts the set for each.
const fewRanks = 3

func (l *Ladder) positionsByScan(ctx context.Context, ids []string) ([]int, error) {
	board, err := l.conn.ZRange(ctx, l.keys.board(), 0, -1).Result()
	places := make(map[string]int, len(ids))
	for _, id := range ids {
		places[id] = 0
	}
	for i, id := range board {
		if _, wanted := places[id]; wanted {
			places[id] = i + 1
		}
	}
	positions := make([]int, len(ids))
	for i, id := range ids {
		positions[i] = places[id]
	}
	return positions, unavailable(err)
}

// fields is HMGET that takes an empty list.
func fields(ctx context.Context, conn redis.Cmdable, key string, names []string) ([]any, error) {
	if len(names) == 0 {
		return nil, nil
	}
	replies, err := conn.HMGet(ctx, key, names...).Result()
	return replies, unavailable(err)
}
