package ladder

import (
	"context"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/skillserver/skillserver/internal/cache"
	"github.com/skillserver/skillserver/internal/cache/record"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

const (
	// replaySize is how many entries are read and written at once.
	replaySize = 256
	// closeEnough is how near a rebuild comes to the head before it holds up reports to finish.
	closeEnough = 2 * replaySize
)

// revision says how a rebuilt ladder differs from the live one.
type revision struct {
	kind string
	// check refuses a revision that does not suit the ladder as it stands. It may be nil.
	check func(ctx context.Context, v view) error
	// revise edits an entry, and reports whether that counts as a result changed.
	revise func(entry *record.Entry) (changed bool, err error)
	// redefine and rename do the same for what a trimmed log has left. Either may be nil.
	redefine func(*record.Definition) *record.Definition
	rename   func(id string) string

	byPlayedAt bool
}

// revise rates a ladder's log again with a revision, beside the live ladder, and swaps it in.
func (s *Service) revise(ctx context.Context, ladder string, rev revision, dryRun bool) (impact *pb.Impact, err error) {
	if dryRun {
		return s.rehearseRevision(ctx, ladder, rev)
	}
	if _, err := s.open(ctx, ladder); err != nil {
		return nil, err
	}
	err = s.runJob(ctx, Name(ladder), rev.kind, func(ctx context.Context, j *job) error {
		v, err := s.open(ctx, ladder)
		if err != nil {
			return err
		}
		b := &rebuild{job: j, out: s.store.Build(j.ladder, j.generation)}
		if b.replay, err = newReplay(ctx, v, rev, b.write); err != nil {
			return err
		}
		impact = b.impact
		return s.finish(ctx, b, v)
	})
	return impact, err
}

// rebuild is a replay that is being stored.
type rebuild struct {
	*replay
	job *job
	out *cache.Build
}

func (b *rebuild) write(ctx context.Context, commit cache.LadderCommit) error {
	b.job.done.Add(int64(len(commit.Entries)))
	return b.out.Write(ctx, commit)
}

// finish follows the live log until it is close enough to swap. Players are written only once
// the replay has caught up, and so mostly once each, which makes it far quicker than live rating.
func (s *Service) finish(ctx context.Context, b *rebuild, v view) (err error) {
	for caughtUp := false; !caughtUp; {
		if err := b.catchUp(ctx, v.Ladder); err != nil {
			return err
		}
		if v, err = s.open(ctx, b.job.ladder); err != nil {
			return err
		}
		caughtUp = v.Head.GetSequence()-b.head.GetSequence() <= closeEnough
	}
	return s.store.UpdateLadder(ctx, b.job.ladder, func(live *cache.Ladder) (commit cache.LadderCommit, err error) {
		if live.Head.GetGeneration() == b.job.generation {
			return commit, nil // this very swap, whose reply was lost
		}
		if err := b.job.check(live.Head); err != nil {
			return commit, err
		}
		if err := b.catchUp(ctx, live); err != nil {
			return commit, err
		}
		head := proto.CloneOf(b.head)
		head.Generation, head.LastGeneration, head.Debris = b.job.generation, live.Head.GetLastGeneration(), live.Head.GetDebris()
		head.Checkpoint, head.Relist = b.checkpoint, false
		discard(head, live.Head.GetGeneration(), time.Now())
		return cache.LadderCommit{Head: head}, b.out.IsWhole(ctx, live)
	})
}

func (b *rebuild) catchUp(ctx context.Context, live *cache.Ladder) error {
	if err := b.advance(ctx, live); err != nil {
		return err
	}
	for b.now = time.Now(); len(b.changed) > 0; {
		if err := b.write(ctx, b.take(batchPlayers)); err != nil {
			return err
		}
	}
	return nil
}
