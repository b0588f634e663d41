package ladder

import (
	"context"
	"errors"
	"slices"
	"time"

	"go.uber.org/zap"
	"google.golang.org/protobuf/proto"

	"github.com/skillserver/skillserver/internal/cache"
	"github.com/skillserver/skillserver/internal/cache/record"
	"github.com/skillserver/skillserver/internal/fault"
)

// upkeepPeriod is about how late a player drops off a leaderboard, or an entry is trimmed.
const upkeepPeriod = time.Second

// KeepUp does what ladders need between requests, until ctx ends; that ends jobs too.
// Every server may run it, as each step is safe to repeat.
func (s *Service) KeepUp(ctx context.Context, log *zap.Logger) {
	defer s.die()
	for ticker := time.Tick(upkeepPeriod); ; {
		select {
		case <-ticker:
		case <-ctx.Done():
			return
		}
		names, _ := s.names(ctx) // health checks log a store that is down
		for _, name := range names {
			if err := s.keepUp(ctx, name); err != nil && ctx.Err() == nil && !errors.Is(err, fault.LadderNotFound) {
				log.Warn("a ladder's upkeep failed; retrying", zap.String("ladder", name), zap.Error(err))
			}
		}
	}
}

func (s *Service) keepUp(ctx context.Context, name string) (err error) {
	defer fault.Recover(&err)
	stored, err := s.store.Ladder(ctx, name)
	if err != nil {
		return err
	}
	head, definition := stored.Head, stored.Head.GetDefinition().GetLadder()
	if len(head.GetDebris()) > 0 || head.GetJob() != nil && runningJob(head, time.Now()) == nil {
		err = s.sweep(ctx, name)
	}
	if head.GetRelist() {
		err = errors.Join(err, s.relistAll(ctx, name))
	}
	if definition.GetPeriods() != nil {
		err = errors.Join(err, s.keepPeriods(ctx, name, head))
	}
	if patience := definition.GetLeaderboard().GetInactiveAfter(); patience != nil {
		err = errors.Join(err, s.dropIdle(ctx, name, stored, patience.AsDuration()))
	}
	if definition.GetRetention() != nil {
		err = errors.Join(err, s.trim(ctx, name))
	}
	return err
}

// sweep deletes the generations that nobody reads any more, and ends a job whose server has died.
func (s *Service) sweep(ctx context.Context, name string) error {
	stored, err := s.store.Ladder(ctx, name)
	if err != nil {
		return err
	}
	var swept []*record.Debris
	for _, debris := range stored.Head.GetDebris() {
		if time.Since(debris.GetSince().AsTime()) >= cache.Grace {
			if err := s.store.DropGeneration(ctx, name, debris.GetGeneration()); err != nil {
				return err
			}
			swept = append(swept, debris)
		}
	}
	// It may have been swept for an erasure, so the debris stays on record until the journal has lost it.
	if len(swept) > 0 {
		if err := s.store.Compact(); err != nil {
			return err
		}
	}

	gone := false
	err = s.store.UpdateLadder(ctx, name, func(stored *cache.Ladder) (cache.LadderCommit, error) {
		head := stored.Head
		if head == nil {
			return cache.LadderCommit{}, nil
		}
		head.Debris = slices.DeleteFunc(head.Debris, func(debris *record.Debris) bool {
			return slices.ContainsFunc(swept, func(other *record.Debris) bool { return proto.Equal(debris, other) })
		})
		if runningJob(head, time.Now()) == nil {
			dropJob(head, time.Now())
		}
		gone = head.GetDefinition() == nil && len(head.GetDebris()) == 0
		return cache.LadderCommit{Head: head}, nil
	})
	if err != nil || !gone {
		return err
	}
	return errors.Join(s.store.UnnameLadder(ctx, name), s.store.Compact())
}

// relist holds some players to the leaderboard's rules as they now are.
func (s *Service) relist(ctx context.Context, name string, ids []string) error {
	return s.edit(ctx, name, ids, func(r *round) error {
		for _, id := range ids {
			if r.player(id).Known {
				r.touch(id).relisted = true
			}
		}
		return nil
	})
}

// relistAll follows a change of rules. Those who play meanwhile are listed by their results.
func (s *Service) relistAll(ctx context.Context, name string) error {
	v, err := s.open(ctx, name)
	if err != nil || !v.Head.GetRelist() {
		return err
	}
	for players, err := range v.AllPlayers(ctx, cache.Live) {
		ids := make([]string, len(players))
		for i, player := range players {
			ids[i] = player.ID
		}
		if err := errors.Join(err, s.relist(ctx, name, ids)); err != nil {
			return err
		}
	}
	return s.edit(ctx, name, nil, func(r *round) error {
		if proto.Equal(r.head.GetDefinition(), v.Head.GetDefinition()) {
			r.head.Relist, r.moved = false, true
		}
		return nil
	})
}

func (s *Service) dropIdle(ctx context.Context, name string, stored *cache.Ladder, patience time.Duration) error {
	for stop := time.Now().Add(upkeepPeriod); time.Now().Before(stop); {
		ids, err := stored.Idle(ctx, time.Now().Add(-patience), batchPlayers)
		if err != nil || len(ids) == 0 {
			return err
		}
		if err := s.relist(ctx, name, ids); err != nil {
			return err
		}
	}
	return nil
}
