package ladder

import (
	"context"
	"math"
	"slices"

	"github.com/skillserver/skillserver/internal/cache"
	"github.com/skillserver/skillserver/internal/cache/record"
)

// change is a request to alter a live ladder.
type change interface {
	// needs says what must have been read before apply. The key may be empty.
	needs() (playerIDs []string, key cache.EntryKey)
	// apply makes the whole change or none of it, and keeps the outcome for its caller.
	// It runs again, on a fresh round, each time that a commit is retried.
	apply(r *round)
}

// round is one attempt to commit a batch of changes.
type round struct {
	*draft
	logged         map[cache.EntryKey]cache.LogEntry // the entries that the changes repeat
	afterLostReply bool                              // an earlier round of this batch may have been committed
	moved          bool                              // the head has changed, though the log may not have
}

func (s *Service) commit(ctx context.Context, name string, changes []change) error {
	return s.store.UpdateLadder(ctx, name, func(stored *cache.Ladder) (commit cache.LadderCommit, err error) {
		r, err := s.newRound(name, stored)
		if err != nil {
			return commit, err
		}
		if err := r.read(ctx, stored, changes); err != nil {
			return commit, err
		}
		if err := r.followClock(); err != nil {
			return commit, err
		}
		for _, change := range changes {
			change.apply(r)
		}
		if commit = r.take(math.MaxInt); r.moved || len(commit.Entries)+len(commit.Standings) > 0 {
			commit.Head = r.head
		}
		return commit, nil
	})
}

func (s *Service) newRound(name string, stored *cache.Ladder) (*round, error) {
	d, err := newDraft(stored.Head)
	r := &round{draft: d, logged: make(map[cache.EntryKey]cache.LogEntry), afterLostReply: stored.AfterLostReply}
	if seed := s.seed(name); err == nil && d.model == nil && seed != nil {
		err = r.log(&record.Entry{Step: &record.Entry_Definition{Definition: seed}})
	}
	return r, err
}

// log appends a new entry.
func (r *round) log(entry *record.Entry) error {
	entry.LoggedAt = r.now.Unix()
	if err := r.append(entry); err != nil {
		return err
	}
	if key := cache.KeyOf(entry); key != "" {
		r.logged[key] = r.entries[len(r.entries)-1]
	}
	return nil
}

// read fetches what the changes need: their players, and the entries that they repeat.
func (r *round) read(ctx context.Context, stored *cache.Ladder, changes []change) error {
	var ids []string
	var keys []cache.EntryKey
	for _, change := range changes {
		playerIDs, key := change.needs()
		ids = append(ids, playerIDs...)
		if key != "" {
			keys = append(keys, key)
		}
	}
	if err := r.readPlayers(ctx, stored, cache.Live, ids); err != nil {
		return err
	}
	entries, err := find(ctx, stored, keys...)
	for _, entry := range entries {
		r.logged[cache.KeyOf(entry.Entry)] = entry
	}
	return err
}

// readPlayers loads the players of a draft that has none. It overwrites ids.
func (d *draft) readPlayers(ctx context.Context, stored *cache.Ladder, roll cache.Roll, ids []string) error {
	d.players = make(map[string]*draftPlayer, len(ids))
	distinct := ids[:0]
	for _, id := range ids {
		if _, seen := d.players[id]; !seen {
			d.players[id], distinct = nil, append(distinct, id)
		}
	}
	players, err := stored.Players(ctx, roll, distinct)
	d.load(players)
	return err
}

// find returns the entries of those keys that the log has.
func find(ctx context.Context, stored *cache.Ladder, keys ...cache.EntryKey) ([]cache.LogEntry, error) {
	sequences, err := stored.Sequences(ctx, keys)
	if err != nil {
		return nil, err
	}
	return stored.At(ctx, slices.DeleteFunc(sequences, func(sequence int64) bool { return sequence == 0 })...)
}

// edit is a change that needs no key, written as a function.
type edit struct {
	players []string
	do      func(r *round) error
	err     error
}

func (e *edit) needs() ([]string, cache.EntryKey) { return e.players, "" }
func (e *edit) apply(r *round)                    { e.err = e.do(r) }

// edit commits what do makes of a ladder that exists.
func (s *Service) edit(ctx context.Context, name string, players []string, do func(r *round) error) error {
	e := &edit{players: players, do: func(r *round) error {
		if r.model == nil {
			return notFound(name)
		}
		return do(r)
	}}
	if err := s.commits.Do(ctx, name, e, len(players)); err != nil {
		return err
	}
	return e.err
}
