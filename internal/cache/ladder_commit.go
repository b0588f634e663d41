package cache

import (
	"context"
	"strconv"

	"github.com/redis/go-redis/v9"

	"github.com/skillserver/skillserver/internal/cache/record"
)

// LadderCommit is one step of a ladder from head to head.
type LadderCommit struct {
	Head      *record.LadderHead // nil to write nothing
	Entries   []LogEntry
	Standings []Standing
	// Trimmed are the oldest entries, which are dropped, and Checkpoint the records that they leave.
	Trimmed    []LogEntry
	Checkpoint []*Player
}

// LogEntry is an entry with its place in the log.
type LogEntry struct {
	Sequence int64
	Entry    *record.Entry
}

// UpdateLadder commits what decide returns, all or nothing, provided that the ladder
// has not changed since decide was called; if it has, decide is called again. That
// also happens when a commit's reply is lost.
func (s *Store) UpdateLadder(ctx context.Context, name string, decide func(*Ladder) (LadderCommit, error)) error {
	keys := keysOfLadder(name)
	return s.commit(ctx, "ladder", keys.head(), func(conn redis.Cmdable, w *writes) error {
		w.durable = true
		ladder, err := s.readLadder(ctx, conn, keys)
		if err != nil {
			return err
		}
		ladder.AfterLostReply = w.afterLostReply
		commit, err := decide(ladder)
		if err != nil || commit.Head == nil {
			return err
		}
		w.records = len(commit.Entries)
		commit.write(w, ladder.keys)
		if commit.Head.GetDefinition() == nil && len(commit.Head.GetDebris()) == 0 {
			w.add("unlink", keys.head()) // the last of a deleted ladder
		} else {
			w.add("set", keys.head(), w.encode(commit.Head))
		}
		return nil
	})
}

func writeEntries(w *writes, keys ladderKeys, entries []LogEntry) {
	logged := make([]any, 0, 2*len(entries))
	for _, e := range entries {
		w.add("xadd", keys.log(e.Sequence), streamID(e.Sequence), recordField, w.encode(e.Entry))
		if key := KeyOf(e.Entry); key != "" {
			logged = append(logged, string(key), strconv.FormatInt(e.Sequence, 10))
		}
	}
	w.addEach("hset", keys.logged(), logged)
}

// write adds all but the head.
func (c *LadderCommit) write(w *writes, keys ladderKeys) {
	writeEntries(w, keys, c.Entries)
	writeStandings(w, keys, c.Standings)
	writeTallied(w, keys, c.Standings)

	var checkpoint, forgotten []any
	for _, player := range c.Checkpoint {
		checkpoint = append(checkpoint, player.ID, w.encodePlayer(player))
	}
	w.addEach("hset", keys.roll(Checkpoint), checkpoint)
	for i, e := range c.Trimmed {
		if key := KeyOf(e.Entry); key != "" {
			forgotten = append(forgotten, string(key))
		}
		if (e.Sequence+1)%logSegment == 0 {
			w.add("unlink", keys.log(e.Sequence))
		} else if i == len(c.Trimmed)-1 {
			w.add("xtrim", keys.log(e.Sequence), "minid", streamID(e.Sequence+1))
		}
	}
	w.addEach("hdel", keys.logged(), forgotten)
}
