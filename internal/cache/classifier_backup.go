package cache

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/redis/go-redis/v9"

	"github.com/skillserver/skillserver/internal/cache/journal"
	"github.com/skillserver/skillserver/internal/cache/record"
)

func (s *Store) backUpClassifiers(ctx context.Context, out *journal.Writer) error {
	names, err := s.ClassifierNames(ctx)
	if err != nil {
		return err
	}
	for _, name := range names {
		if err := s.backUpClassifier(ctx, name, out); err != nil {
			return fmt.Errorf("classifier %q: %w", name, err)
		}
	}
	return nil
}

// backUpClassifier copies the players as it finds them, and then the receipts of just those
// events that the copies have learnt from. No player depends on another, so that is consistent.
func (s *Store) backUpClassifier(ctx context.Context, name string, out *journal.Writer) error {
	before, err := s.Classifier(ctx, name)
	if err != nil || before.Head == nil {
		return err
	}
	keys, start := before.keys, before.Head.GetSequence()
	ahead := make(map[int64]int64) // the last event of each learner who was copied with one after the start
	err = copyRecords(ctx, s.redis, keys.learners(), out, func(learner *record.Learner) bool {
		if learner.GetLastEvent() > start {
			ahead[learner.GetFirstEvent()] = learner.GetLastEvent()
		}
		return true
	})
	if err != nil {
		return err
	}
	err = copyRecords(ctx, s.redis, keys.receipts(), out, func(receipt *record.EventReceipt) bool {
		return receipt.GetSequence() <= max(start, ahead[receipt.GetLearner()])
	})
	if err != nil {
		return err
	}

	after, err := s.Classifier(ctx, name)
	if err != nil {
		return err
	}
	if after.Head.GetOrigin() != before.Head.GetOrigin() {
		return errors.New("it was deleted or replaced during the backup; run that again")
	}
	head, err := encode(after.Head)
	return errors.Join(err, out.Append(journal.Transaction{{"set", keys.head(), head}}), out.Append(journal.Transaction{{"sadd", classifiersKey, name}}))
}

// copyRecords copies those records of a hash that keep accepts.
func copyRecords[M any, P message[M]](ctx context.Context, conn redis.Cmdable, key string, out *journal.Writer, keep func(*M) bool) error {
	for pairs, err := range scanKey(ctx, conn.HScan, key) {
		if err != nil {
			return err
		}
		var kept []any
		for pair := range slices.Chunk(pairs, 2) {
			stored, err := decodeNew[M, P](pair[1])
			if err != nil {
				return err
			}
			if keep(stored) {
				kept = append(kept, pair[0], pair[1])
			}
		}
		if len(kept) > 0 {
			if err := out.Append(journal.Transaction{append([]any{"hset", key}, kept...)}); err != nil {
				return err
			}
		}
	}
	return nil
}

// checkClassifiersEmpty refuses a restore over players, unless an earlier try at it wrote them.
func (s *Store) checkClassifiersEmpty(ctx context.Context, names, begun []string) error {
	for _, name := range names {
		c, err := s.Classifier(ctx, name)
		if err != nil {
			return err
		}
		players, _, err := c.Counts(ctx)
		if err != nil {
			return err
		}
		if players > 0 && !slices.Contains(begun, string(keysOfClassifier(name))) {
			return fmt.Errorf("classifier %q already has %d players here, and a restore will not overwrite them", name, players)
		}
	}
	return nil
}
