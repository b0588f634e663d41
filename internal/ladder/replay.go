package ladder

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"golang.org/x/sync/errgroup"
	"google.golang.org/protobuf/proto"

	"github.com/skillserver/skillserver/internal/cache"
	"github.com/skillserver/skillserver/internal/cache/record"
	"github.com/skillserver/skillserver/internal/fault"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// replay rates a ladder's log again in memory, which holds its players and a few entries.
type replay struct {
	*draft
	revision
	checkpoint *record.LadderHead
	order      []int64 // the sequences to read next, where that is not the log's own order
	store      func(context.Context, cache.LadderCommit) error
	impact     *pb.Impact
}

// newReplay starts from the ladder's checkpoint, or from nothing if its log is whole.
func newReplay(ctx context.Context, v view, rev revision, store func(context.Context, cache.LadderCommit) error) (r *replay, err error) {
	if rev.check != nil {
		if err := rev.check(ctx, v); err != nil {
			return nil, err
		}
	}
	r = &replay{revision: rev, checkpoint: proto.CloneOf(v.Head.GetCheckpoint()), store: store, impact: &pb.Impact{LogTrimmed: v.Head.GetCheckpoint() != nil}}
	if r.checkpoint != nil && rev.redefine != nil {
		r.checkpoint.Definition = rev.redefine(r.checkpoint.GetDefinition())
	}
	if r.draft, err = newDraft(proto.CloneOf(r.checkpoint)); err != nil {
		return nil, err
	}
	if r.checkpoint != nil {
		err = r.restore(ctx, v)
	}
	if err == nil && rev.byPlayedAt {
		err = r.sortByPlayedAt(ctx, v)
	}
	return r, err
}

// restore carries over the checkpoint's players, and the archives of the seasons that closed before it.
func (r *replay) restore(ctx context.Context, v view) error {
	err := r.eachRenamed(ctx, v, cache.Checkpoint, func(players []cache.Player, commit *cache.LadderCommit) {
		for i, player := range players {
			r.touch(player.ID).Player = player
			commit.Checkpoint = append(commit.Checkpoint, &players[i])
		}
	})
	r.head.Players = 0
	for id, player := range r.players {
		if player.Known && !isErased(id) {
			r.head.Players++
		}
	}
	r.checkpoint.Players = r.head.GetPlayers()

	for season := 0; season < len(r.checkpoint.GetSeasons()) && err == nil; season++ {
		err = r.eachRenamed(ctx, v, cache.Archive(season), func(players []cache.Player, commit *cache.LadderCommit) {
			for i := range players {
				final := r.standing(&players[i])
				final.Archived = true
				commit.Standings = append(commit.Standings, final)
			}
		})
	}
	return err
}

func (r *replay) eachRenamed(ctx context.Context, v view, roll cache.Roll, fill func([]cache.Player, *cache.LadderCommit)) error {
	for players, err := range v.AllPlayers(ctx, roll) {
		if err != nil {
			return err
		}
		for i := 0; i < len(players) && r.rename != nil; i++ {
			players[i].ID = r.rename(players[i].ID)
		}
		var commit cache.LadderCommit
		fill(players, &commit)
		if err := r.store(ctx, commit); err != nil {
			return err
		}
	}
	return nil
}

// sortByPlayedAt orders each run of results. It holds a few numbers for every entry of the log.
func (r *replay) sortByPlayedAt(ctx context.Context, v view) error {
	type place struct {
		run, sequence, seconds int64
		nanos                  int32
	}
	var places []place
	for read, run := r.head.GetSequence(), int64(0); read < v.Head.GetSequence(); read += replaySize {
		entries, err := v.Stretch(ctx, read, min(read+replaySize, v.Head.GetSequence()))
		if err != nil {
			return err
		}
		for _, e := range entries {
			if at := e.Entry.GetResult().GetResult().GetPlayedAt(); at != nil {
				places = append(places, place{run, e.Sequence, at.GetSeconds(), at.GetNanos()})
			} else {
				places, run = append(places, place{run: run + 1, sequence: e.Sequence}), run+2
			}
		}
	}
	slices.SortFunc(places, func(a, b place) int {
		return cmp.Or(cmp.Compare(a.run, b.run), cmp.Compare(a.seconds, b.seconds), cmp.Compare(a.nanos, b.nanos), cmp.Compare(a.sequence, b.sequence))
	})
	for i, p := range places {
		if r.order = append(r.order, p.sequence); p.sequence != r.next()+int64(i) {
			r.impact.Results++
		}
	}
	return nil
}

// advance replays up to a ladder's head, reading ahead of what it rates and stores.
func (r *replay) advance(ctx context.Context, live *cache.Ladder) error {
	group, ctx := errgroup.WithContext(ctx)
	stretches, from := make(chan []cache.LogEntry, 1), r.head.GetSequence()
	group.Go(func() error {
		defer close(stretches)
		for from < live.Head.GetSequence() {
			entries, err := r.read(ctx, live, from)
			if err != nil {
				return err
			}
			select {
			case stretches <- entries:
				from += int64(len(entries))
			case <-ctx.Done():
				return ctx.Err()
			}
		}
		return nil
	})
	group.Go(func() (err error) {
		defer fault.Recover(&err)
		for entries := range stretches {
			for _, e := range entries {
				if err := r.step(e.Entry); err != nil {
					return err
				}
			}
			if err := r.store(ctx, r.take(0)); err != nil {
				return err
			}
		}
		return nil
	})
	return group.Wait()
}

func (r *replay) read(ctx context.Context, live *cache.Ladder, from int64) ([]cache.LogEntry, error) {
	if len(r.order) == 0 {
		return live.Stretch(ctx, from, min(from+replaySize, live.Head.GetSequence()))
	}
	next := r.order[:min(replaySize, len(r.order))]
	r.order = r.order[len(next):]
	return live.At(ctx, next...)
}

func (r *replay) step(entry *record.Entry) error {
	changed, err := r.revise(entry)
	if err != nil {
		return err
	}
	if changed {
		r.impact.Results++
	}
	if definition := entry.GetDefinition(); definition != nil && r.redefine != nil {
		entry.Step = &record.Entry_Definition{Definition: r.redefine(definition)}
	}
	if err := r.append(entry); err != nil {
		if rated := entry.GetResult(); rated != nil {
			return fmt.Errorf("match %q: %w", rated.GetResult().GetMatchId(), err)
		}
		return fmt.Errorf("log entry %d: %w", r.next(), err)
	}
	return nil
}
