package cache

import (
	"context"
	"strconv"

	"github.com/redis/go-redis/v9"

	"github.com/skillserver/skillserver/internal/cache/record"
)

// LadderCommit is one step of a ladder from head to head.
type LadderCommit struct {
	Head      *record.LadderHead
	Entries   []LogEntry
	Standings []Standing
}

// LogEntry is an entry with its place in the log.
type LogEntry struct {
	Sequence int64
	Entry    *record.Entry
}

// Standing is a player's new record and what the leaderboard sorts it by.
type Standing struct {
	Player  *Player
	Ordinal float64
}

// UpdateLadder commits what decide returns, all or nothing, provided that the ladder
// has not changed since decide was called; if it has, decide is called again. That
// also happens when a commit's reply is lost. A commit without entries writes nothing.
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
		if err == nil && len(commit.Entries) > 0 {
			w.records = len(commit.Entries)
			commit.write(w, ladder.keys)
		}
		return err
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

func (c *LadderCommit) write(w *writes, keys ladderKeys) {
	writeEntries(w, keys, c.Entries)
	players := make([]any, 0, 2*len(c.Standings))
	board := make([]any, 0, 2*len(c.Standings))
	for _, s := range c.Standings {
		var id any = s.Player.ID
		players = append(players, id, w.encode(s.Player.record()))
		// Negated, so that ascending order puts the best first and ties in order of id.
		board = append(board, scoreText(-s.Ordinal), id)
	}
	w.addEach("hset", keys.players(), players)
	w.addEach("zadd", keys.board(), board)
	w.add("set", keys.head(), w.encode(c.Head))
}

func scoreText(score float64) string { return strconv.FormatFloat(score, 'g', -1, 64) }
