package cache

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"
	"strconv"
	"time"

	"github.com/redis/go-redis/v9"

	"github.com/skillserver/skillserver/internal/cache/record"
	"github.com/skillserver/skillserver/internal/fault"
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
	readAt   time.Time // when Head was last known to name the live generation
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
	start := time.Now()
	stored, err := conn.Get(ctx, keys.head()).Result()
	if err := unavailable(err); err != nil {
		return nil, err
	}
	head, err := decodeNew[record.LadderHead](stored)
	keys.generation = head.GetGeneration()
	return &Ladder{Head: head, conn: conn, keys: keys, embedded: s.embedded != nil, readAt: start}, err
}

// Roll is one of a ladder's sets of player records.
type Roll string

const (
	// Live has every player as they now stand.
	Live Roll = "players"
	// Checkpoint has them as they stood at the last entry that has been trimmed.
	Checkpoint Roll = "checkpoint"
)

// Archive has the last records in a closed season of those who have played since.
func Archive(season int) Roll { return Roll("season:" + strconv.Itoa(season)) }

// Players returns the players' records, in the order asked.
func (l *Ladder) Players(ctx context.Context, roll Roll, ids []string) ([]Player, error) {
	replies, err := fields(ctx, l.conn, l.keys.roll(roll), ids)
	if err := l.unlessReplaced(ctx, err); err != nil {
		return nil, err
	}
	return decodePlayers(ids, replies)
}

// AllPlayers yields a roll's records, some at a time. One may come twice.
func (l *Ladder) AllPlayers(ctx context.Context, roll Roll) iter.Seq2[[]Player, error] {
	return func(yield func([]Player, error) bool) {
		for pairs, err := range scanKey(ctx, l.conn.HScan, l.keys.roll(roll)) {
			if err != nil {
				yield(nil, err)
				return
			}
			for some := range slices.Chunk(pairs, 2*copySize) {
				var ids []string
				var replies []any
				for pair := range slices.Chunk(some, 2) {
					ids, replies = append(ids, pair[0]), append(replies, pair[1])
				}
				if players, err := decodePlayers(ids, replies); !yield(players, err) || err != nil {
					return
				}
			}
		}
		// A generation that has been deleted looks like the end of its roll.
		if err := l.unlessReplaced(ctx, nil); err != nil {
			yield(nil, err)
		}
	}
}

// Grace is how long a generation outlives its replacement, for the sake of its readers.
const Grace = time.Second

// unlessReplaced returns a read's error or, if the read was slow enough to have found its
// generation deleted, checks that it did not.
func (l *Ladder) unlessReplaced(ctx context.Context, err error) error {
	if err != nil || time.Since(l.readAt) < Grace/2 {
		return err
	}
	start := time.Now()
	stored, err := l.conn.Get(ctx, l.keys.head()).Result()
	head, decodeErr := decodeNew[record.LadderHead](stored)
	if err := cmp.Or(unavailable(err), decodeErr); err != nil {
		return err
	}
	if head.GetGeneration() != l.keys.generation {
		return unavailable(errors.New("the ladder was replaced during the read"))
	}
	l.readAt = start
	return nil
}

// Sequences returns the place in the log of each entry, or 0 for one that is not there.
func (l *Ladder) Sequences(ctx context.Context, keys []EntryKey) ([]int64, error) {
	names := make([]string, len(keys))
	for i, key := range keys {
		names[i] = string(key)
	}
	replies, err := fields(ctx, l.conn, l.keys.logged(), names)
	if err := l.unlessReplaced(ctx, err); err != nil {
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

// At returns the log's entries at the given sequences, which must exist.
func (l *Ladder) At(ctx context.Context, sequences ...int64) ([]LogEntry, error) {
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
	if err := l.unlessReplaced(ctx, err); err != nil {
		return nil, err
	}
	entries := make([]LogEntry, 0, len(sequences))
	for _, read := range reads {
		for _, found := range read.Val() {
			stored, _ := found.Values[recordField].(string)
			entry, err := decodeEntry(stored)
			if err != nil {
				return nil, fmt.Errorf("log entry %s: %w", found.ID, err)
			}
			entries = append(entries, LogEntry{sequences[len(entries)], entry})
		}
	}
	if len(entries) != len(sequences) {
		return nil, fault.LogTrimmed.Errorf("the log no longer has %d of the entries from %d on", len(sequences)-len(entries), sequences[0])
	}
	return entries, nil
}

// Stretch returns the log's entries after one sequence, up to and including another.
func (l *Ladder) Stretch(ctx context.Context, after, until int64) ([]LogEntry, error) {
	var sequences []int64
	for sequence := after + 1; sequence <= until; sequence++ {
		sequences = append(sequences, sequence)
	}
	return l.At(ctx, sequences...)
}

// fields is HMGET that takes an empty list.
func fields(ctx context.Context, conn redis.Cmdable, key string, names []string) ([]any, error) {
	if len(names) == 0 {
		return nil, nil
	}
	replies, err := conn.HMGet(ctx, key, names...).Result()
	return replies, unavailable(err)
}
