package cache

import (
	"context"

	"github.com/redis/go-redis/v9"

	"github.com/skillserver/skillserver/internal/cache/record"
)

// classifiersKey holds the names of all classifiers, as a set.
const classifiersKey = prefix + "classifiers"

// classifierKeys names a classifier's keys.
type classifierKeys string

func keysOfClassifier(name string) classifierKeys { return classifierKeys(tagged("classifier", name)) }

func (k classifierKeys) head() string     { return string(k) + "head" }
func (k classifierKeys) learners() string { return string(k) + "players" } // hash: player id → Learner
func (k classifierKeys) receipts() string { return string(k) + "events" }  // hash: event id → EventReceipt

// ClassifierNames returns the names that have been given to [Store.NameClassifier], in no order.
func (s *Store) ClassifierNames(ctx context.Context) ([]string, error) {
	return s.names(ctx, classifiersKey)
}

// NameClassifier lists a classifier. Call it before defining one, and again after.
func (s *Store) NameClassifier(ctx context.Context, name string) error {
	return s.addName(ctx, classifiersKey, name)
}

// UnnameClassifier takes a deleted classifier off the list, unless it has been defined again.
func (s *Store) UnnameClassifier(ctx context.Context, name string) error {
	return s.removeName(ctx, classifiersKey, name, keysOfClassifier(name).head())
}

// Classifier reads one classifier.
type Classifier struct {
	// Head is nil if the classifier does not exist.
	Head *record.ClassifierHead
	// AfterLostReply is set within an update whose last attempt may have been committed.
	AfterLostReply bool

	conn redis.Cmdable
	keys classifierKeys
}

// Classifier reads a classifier's head. Later reads through it may see later commits.
func (s *Store) Classifier(ctx context.Context, name string) (*Classifier, error) {
	return readClassifier(ctx, s.redis, keysOfClassifier(name))
}

func readClassifier(ctx context.Context, conn redis.Cmdable, keys classifierKeys) (*Classifier, error) {
	stored, err := conn.Get(ctx, keys.head()).Result()
	if err := unavailable(err); err != nil {
		return nil, err
	}
	head, err := decodeNew[record.ClassifierHead](stored)
	return &Classifier{Head: head, conn: conn, keys: keys}, err
}

// Learners returns the records of those players who have one, by id.
func (c *Classifier) Learners(ctx context.Context, playerIDs ...string) (map[string]*record.Learner, error) {
	return recordsIn[record.Learner](ctx, c.conn, c.keys.learners(), playerIDs)
}

// Receipts returns the receipts of those events that have been recorded, by id.
func (c *Classifier) Receipts(ctx context.Context, eventIDs ...string) (map[string]*record.EventReceipt, error) {
	return recordsIn[record.EventReceipt](ctx, c.conn, c.keys.receipts(), eventIDs)
}

func recordsIn[M any, P message[M]](ctx context.Context, conn redis.Cmdable, key string, ids []string) (map[string]*M, error) {
	replies, err := fields(ctx, conn, key, ids)
	if err != nil {
		return nil, err
	}
	records, err := decodeAll[M, P](replies)
	found := make(map[string]*M, len(records))
	for i, stored := range records {
		if stored != nil {
			found[ids[i]] = stored
		}
	}
	return found, err
}

// Counts returns how many players and events the classifier has.
func (c *Classifier) Counts(ctx context.Context) (players, events int64, err error) {
	var learners, receipts *redis.IntCmd
	err = pipeline(ctx, c.conn.Pipeline(), func(pipe redis.Pipeliner) {
		learners, receipts = pipe.HLen(ctx, c.keys.learners()), pipe.HLen(ctx, c.keys.receipts())
	})
	return learners.Val(), receipts.Val(), err
}

// ClassifierCommit is one step of a classifier from head to head. The zero value writes nothing.
type ClassifierCommit struct {
	Head     *record.ClassifierHead
	Learners map[string]*record.Learner      // by player id; nil erases one
	Receipts map[string]*record.EventReceipt // by event id
	Delete   bool                            // removes the whole classifier instead
}

// UpdateClassifier is [Store.UpdateLadder] for a classifier.
func (s *Store) UpdateClassifier(ctx context.Context, name string, decide func(*Classifier) (ClassifierCommit, error)) error {
	keys := keysOfClassifier(name)
	return s.commit(ctx, "classifier", keys.head(), func(conn redis.Cmdable, w *writes) error {
		w.durable = true
		classifier, err := readClassifier(ctx, conn, keys)
		if err != nil {
			return err
		}
		classifier.AfterLostReply = w.afterLostReply
		commit, err := decide(classifier)
		switch {
		case err != nil:
			return err
		case commit.Delete:
			w.add("unlink", keys.learners(), keys.receipts())
			w.add("unlink", keys.head()) // by itself, since a restore puts off commands on a head
		case commit.Head != nil:
			commit.write(w, keys)
		}
		return nil
	})
}

func (c *ClassifierCommit) write(w *writes, keys classifierKeys) {
	var learners, erased, receipts []any
	for id, learner := range c.Learners {
		if learner == nil {
			erased = append(erased, id)
		} else {
			learners = append(learners, id, w.encode(learner))
		}
	}
	for id, receipt := range c.Receipts {
		receipts = append(receipts, id, w.encode(receipt))
	}
	w.records = len(c.Receipts)
	w.addEach("hset", keys.learners(), learners)
	w.addEach("hdel", keys.learners(), erased)
	w.addEach("hset", keys.receipts(), receipts)
	w.add("set", keys.head(), w.encode(c.Head))
}
