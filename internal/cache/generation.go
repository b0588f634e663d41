package cache

import (
	"context"
	"errors"
	"strconv"

	"github.com/redis/go-redis/v9"
)

var errBuildLost = errors.New("some of the rebuilt ladder has been lost, perhaps in a failover")

// Build writes a generation of a ladder that is not live yet. It is for one goroutine.
type Build struct {
	store   *Store
	keys    ladderKeys
	commits int // so far; the store has the same count unless it has lost some
}

// Build returns the writer of a generation that has never been used.
func (s *Store) Build(name string, generation int64) *Build {
	keys := keysOfLadder(name)
	keys.generation = generation
	return &Build{store: s, keys: keys}
}

// Write commits all but the head, and fails if any earlier commit is missing.
func (b *Build) Write(ctx context.Context, commit LadderCommit) error {
	err := b.store.transact(ctx, b.keys.progress(), func(conn redis.Cmdable, w *writes) error {
		w.durable = true
		stored, err := conn.Get(ctx, b.keys.progress()).Int()
		switch err := unavailable(err); {
		case err != nil:
			return err
		case stored == b.commits+1:
			return nil // this very commit, whose reply was lost
		case stored != b.commits:
			return errBuildLost
		}
		commit.write(w, b.keys)
		w.add("set", b.keys.progress(), strconv.Itoa(b.commits+1))
		return nil
	})
	if b.commits++; errors.Is(err, errBuildLost) {
		return unavailable(err)
	}
	return err
}

// IsWhole checks, within the update that makes it live, that the node which takes that update has all of it.
func (b *Build) IsWhole(ctx context.Context, within *Ladder) error {
	stored, err := within.conn.Get(ctx, b.keys.progress()).Int()
	if err := unavailable(err); err != nil || stored == b.commits {
		return err
	}
	return unavailable(errBuildLost)
}

// DropGeneration deletes a generation that is not live, without blocking Redis.
func (s *Store) DropGeneration(ctx context.Context, name string, generation int64) error {
	return s.unlinkAll(ctx, s.Build(name, generation).keys.live(""))
}
