package ladder

import (
	"context"
	"slices"
	"time"

	"github.com/skillserver/skillserver/internal/cache"
	"github.com/skillserver/skillserver/internal/fault"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// trim drops what retention no longer keeps, rating it into the checkpoint on its way out.
func (s *Service) trim(ctx context.Context, name string) error {
	for stop, more := time.Now().Add(upkeepPeriod), true; more && time.Now().Before(stop); {
		err := s.store.UpdateLadder(ctx, name, func(stored *cache.Ladder) (commit cache.LadderCommit, err error) {
			commit, err = trimOnce(ctx, stored)
			more = len(commit.Trimmed) == replaySize
			return commit, err
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func trimOnce(ctx context.Context, stored *cache.Ladder) (commit cache.LadderCommit, err error) {
	head := stored.Head
	expired, err := expiredEntries(ctx, stored)
	if err != nil || len(expired) == 0 {
		return commit, err
	}
	d, err := newDraft(head.GetCheckpoint())
	if err != nil {
		return commit, err
	}
	var ids []string
	for _, e := range expired {
		ids = append(ids, e.Entry.PlayerIDs()...)
	}
	if err := d.readPlayers(ctx, stored, cache.Checkpoint, ids); err != nil {
		return commit, err
	}
	for _, e := range expired {
		if err := d.append(e.Entry); err != nil {
			return commit, err
		}
	}
	head.Checkpoint = d.head
	commit = cache.LadderCommit{Head: head, Trimmed: expired}
	for _, player := range d.changed {
		commit.Checkpoint = append(commit.Checkpoint, &player.Player)
	}
	return commit, nil
}

// expiredEntries returns the oldest few of those that are due to be trimmed.
func expiredEntries(ctx context.Context, stored *cache.Ladder) ([]cache.LogEntry, error) {
	head := stored.Head
	retention, trimmed := head.GetDefinition().GetLadder().GetRetention(), head.GetCheckpoint().GetSequence()
	if head.GetJob() != nil || trimmed == head.GetSequence() {
		return nil, nil
	}
	most, age := retention.GetMaxEntries(), retention.GetMaxAge()
	surplus := most != 0 && head.GetSequence()-most > trimmed
	var newestSurplus int64
	if surplus {
		// After a rebuild in order of play, an early entry can be a late arrival, whose resend may yet come.
		firstKept, err := stored.At(ctx, head.GetSequence()-most+1)
		if err != nil {
			return nil, err
		}
		newestSurplus = firstKept[0].Entry.GetLoggedAt()
	}
	isKept := func(e cache.LogEntry) bool {
		tooMany := surplus && e.Sequence <= head.GetSequence()-most && e.Entry.GetLoggedAt() <= newestSurplus
		// The arrival is rounded down to a second, so allow for the rest of it.
		return !tooMany && (age == nil || time.Since(time.Unix(e.Entry.GetLoggedAt()+1, 0)) < age.AsDuration())
	}
	oldest, err := stored.At(ctx, trimmed+1)
	if err != nil || isKept(oldest[0]) {
		return nil, err
	}
	entries, err := stored.Stretch(ctx, trimmed, min(trimmed+replaySize, head.GetSequence()))
	if i := slices.IndexFunc(entries, isKept); i >= 0 {
		entries = entries[:i]
	}
	return entries, err
}

func checkRetention(retention *pb.Retention) error {
	switch {
	case retention.GetMaxEntries() < 0:
		return fault.Invalid("retention.max_entries", "must not be negative")
	case retention.GetMaxAge() != nil && retention.GetMaxAge().AsDuration() < time.Second:
		return fault.Invalid("retention.max_age", "must be at least a second")
	}
	return nil
}
