package cache

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"

	"github.com/redis/go-redis/v9"

	"github.com/skillserver/skillserver/internal/cache/journal"
	"github.com/skillserver/skillserver/internal/fault"
)

// A backup is a journal that ends with this mark, so that one cut short can be told.
const backupMark = "end of backup"

// closeEnough is how near a copy comes to a ladder's head before it takes its turn to finish.
const closeEnough = 500

// BackUpFolder copies an embedded store, which may be in use. Every prefix of its journal is consistent.
func BackUpFolder(dir string, to io.Writer) error {
	w := journal.NewWriter(to)
	if err := journal.Read(journal.Path(dir), w.Append); err != nil {
		return err
	}
	return errors.Join(w.Append(mark(backupMark)), w.Flush())
}

// BackUp copies every ladder, classifier and queue definition while they are in use. Each ladder is as it
// stood at one moment. It is copied inside a call to hold, which must keep its log from being trimmed.
func (s *Store) BackUp(ctx context.Context, to io.Writer, hold func(ctx context.Context, ladder string, while func(context.Context) error) error) error {
	w := journal.NewWriter(to)
	// Queues come first, so that the ladder of each is sure to be listed.
	queues, err := s.QueueNames(ctx)
	if err != nil {
		return err
	}
	for _, name := range queues {
		key := keysOfQueue(name).definition()
		definition, err := s.redis.Get(ctx, key).Result()
		if err := unavailable(err); err != nil {
			return err
		}
		if definition == "" {
			continue
		}
		if err := errors.Join(w.Append(journal.Transaction{{"sadd", queuesKey, name}}), w.Append(journal.Transaction{{"set", key, definition}})); err != nil {
			return err
		}
	}
	ladders, err := s.LadderNames(ctx)
	if err != nil {
		return err
	}
	for _, name := range ladders {
		if err := hold(ctx, name, func(ctx context.Context) error { return s.backUpLadder(ctx, name, w) }); err != nil && !errors.Is(err, fault.LadderNotFound) {
			return fmt.Errorf("ladder %q: %w", name, err)
		}
	}
	if err := s.backUpClassifiers(ctx, w); err != nil {
		return err
	}
	return errors.Join(w.Append(mark(backupMark)), w.Flush())
}

// backUpLadder copies the players as it finds them, then follows the log and copies again
// those whom it names, until one transaction can show that nothing has been missed.
func (s *Store) backUpLadder(ctx context.Context, name string, out *journal.Writer) error {
	l, err := s.Ladder(ctx, name)
	if err != nil || l.Head.GetDefinition() == nil {
		return err
	}
	c := &ladderCopy{keys: l.keys, out: out, playersAsOf: l.Head.GetSequence(), copied: l.Head.GetCheckpoint().GetSequence(), season: len(l.Head.GetSeasons())}
	if err := errors.Join(c.scan(ctx, l.conn, c.keys.players(), false), c.scan(ctx, l.conn, c.keys.board(c.season), true)); err != nil {
		return err
	}
	for l.Head.GetSequence()-c.copied > closeEnough {
		var w writes
		until := min(l.Head.GetSequence(), c.copied+copySize)
		if err := c.follow(ctx, l, until, &w); err != nil {
			return err
		}
		if err := out.Append(w.commands); err != nil {
			return err
		}
		c.copied = until
		if l, err = s.Ladder(ctx, name); err != nil {
			return err
		}
	}

	var last writes
	err = s.transact(ctx, c.keys.head(), func(conn redis.Cmdable, _ *writes) error {
		l, err := s.readLadder(ctx, conn, c.keys)
		if err != nil {
			return err
		}
		last = writes{}
		err = c.follow(ctx, l, l.Head.GetSequence(), &last)
		// Who has been idle is not copied, but worked out again.
		l.Head.Job, l.Head.Debris, l.Head.Relist = nil, nil, l.Head.GetRelist() || l.Head.GetDefinition().GetLadder().GetLeaderboard() != nil
		l.Head.Relist = l.Head.GetRelist() || l.Head.GetPeriods() != nil // and so is who has a tally
		last.add("set", c.keys.head(), last.encode(l.Head))
		return err
	})
	if err != nil {
		return err
	}
	// These come last, since an archive gains a record whenever a player returns.
	err = c.scan(ctx, l.conn, c.keys.roll(Checkpoint), false)
	for season := 0; season < c.season && err == nil; season++ {
		err = errors.Join(c.scan(ctx, l.conn, c.keys.roll(Archive(season)), false), c.scan(ctx, l.conn, c.keys.board(season), true))
	}
	return errors.Join(err, last.err, out.Append(last.commands), out.Append(journal.Transaction{{"sadd", laddersKey, name}}))
}

// ladderCopy is a backup of one ladder under way.
type ladderCopy struct {
	keys        ladderKeys
	out         *journal.Writer
	playersAsOf int64 // the scan has every change to players up to this sequence
	season      int
	copied      int64 // the last entry written
}

// scan copies a whole hash or sorted set as it finds it.
func (c *ladderCopy) scan(ctx context.Context, conn redis.Cmdable, key string, sorted bool) error {
	read, write := conn.HScan, "hset"
	if sorted {
		read, write = conn.ZScan, "zadd"
	}
	for pairs, err := range scanKey(ctx, read, key) {
		if err != nil {
			return err
		}
		command := []any{write, key}
		for pair := range slices.Chunk(pairs, 2) {
			if sorted {
				slices.Reverse(pair)
			}
			command = append(command, pair[0], pair[1])
		}
		if err := c.out.Append(journal.Transaction{command}); err != nil {
			return err
		}
	}
	return nil
}

// follow copies the entries up to a sequence, and the players whom they changed since the scan began.
func (c *ladderCopy) follow(ctx context.Context, l *Ladder, until int64, w *writes) error {
	if l.keys != c.keys || len(l.Head.GetSeasons()) != c.season || until < c.copied {
		return errors.New("it was replaced, or its season closed, during the backup; run that again")
	}
	entries, err := l.Stretch(ctx, c.copied, until)
	if err != nil {
		return err
	}
	writeEntries(w, c.keys, entries)
	changed := make(map[string]bool)
	for _, e := range entries {
		if e.Sequence > c.playersAsOf {
			for _, id := range e.Entry.PlayerIDs() {
				changed[id] = true
			}
		}
	}
	return cmp.Or(c.copyPlayers(ctx, l, slices.Collect(maps.Keys(changed)), w), w.err)
}

func (c *ladderCopy) copyPlayers(ctx context.Context, l *Ladder, ids []string, w *writes) error {
	if len(ids) == 0 {
		return nil
	}
	var records, scores *redis.Cmd
	err := pipeline(ctx, l.conn.Pipeline(), func(pipe redis.Pipeliner) {
		members := make([]any, len(ids))
		for i, id := range ids {
			members[i] = id
		}
		records = pipe.Do(ctx, append([]any{"hmget", c.keys.players()}, members...)...)
		scores = pipe.Do(ctx, append([]any{"zmscore", c.keys.board(c.season)}, members...)...)
	})
	if err != nil {
		return err
	}
	var players, board []any
	for i, id := range ids {
		if stored := records.Val().([]any)[i]; stored != nil {
			players = append(players, id, stored)
		}
		if score := scores.Val().([]any)[i]; score != nil {
			board = append(board, fmt.Sprint(score), id)
		}
	}
	w.addEach("hset", c.keys.players(), players)
	w.addEach("zadd", c.keys.board(c.season), board)
	return nil
}
