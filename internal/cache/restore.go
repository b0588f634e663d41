package cache

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/redis/go-redis/v9"

	"github.com/skillserver/skillserver/internal/cache/journal"
)

// restorable is the commands that a backup can hold.
var restorable = []string{"set", "sadd", "srem", "hset", "hdel", "zadd", "zrem", "xadd", "xtrim", "unlink"}

// Contents names what a backup holds.
type Contents struct {
	Ladders     []string `json:"ladders"`
	Queues      []string `json:"queues"`
	Classifiers []string `json:"classifiers,omitempty"`
}

// CheckBackup reads a whole backup, and fails unless it is sound and complete.
func CheckBackup(path string) (Contents, error) {
	contents, ended := Contents{Ladders: []string{}, Queues: []string{}}, false
	lists := map[any]*[]string{laddersKey: &contents.Ladders, queuesKey: &contents.Queues, classifiersKey: &contents.Classifiers}
	err := journal.Read(path, func(tx journal.Transaction) error {
		ended = isMark(tx, backupMark)
		for _, command := range tx {
			if len(command) == 2 && command[0] == "echo" {
				continue
			}
			if len(command) < 2 || !slices.Contains(restorable, command[0].(string)) || !strings.HasPrefix(command[1].(string), prefix) {
				return fmt.Errorf("%.40q is no command of Skillserver's", command)
			}
			if list := lists[command[1]]; list != nil && command[0] == "sadd" {
				for _, name := range command[2:] {
					*list = append(*list, name.(string))
				}
			}
			if list := lists[command[1]]; list != nil && command[0] == "srem" {
				*list = slices.DeleteFunc(*list, func(name string) bool { return slices.Contains(command[2:], any(name)) })
			}
			if stored, _ := command[len(command)-1].(string); command[0] == "set" && holdsRecord(command[1].(string)) && stored != "" && stored[0] > formatVersion {
				return newerFormat(stored[0])
			}
		}
		return nil
	})
	if err == nil && !ended {
		err = fmt.Errorf("%s is not a whole backup: it has been cut short", path)
	}
	if err == nil && len(contents.Ladders)+len(contents.Classifiers) == 0 {
		err = errors.New("the backup would hold no ladder or classifier, so it is of the wrong store or of one that has lost its data")
	}
	for _, list := range lists {
		slices.Sort(*list)
		*list = slices.Compact(*list)
	}
	return contents, err
}

func holdsRecord(key string) bool {
	return strings.HasSuffix(key, "}:head") || strings.HasSuffix(key, "}:definition")
}

// Restore loads a backup. It replaces definitions of the same names, and changes nothing if
// that would replace a ladder or a classifier that has players. No server may be using the store.
func (s *Store) Restore(ctx context.Context, path string) (Contents, error) {
	contents, err := CheckBackup(path)
	if err != nil {
		return contents, err
	}
	begun, err := s.names(ctx, restoringKey)
	if err != nil {
		return contents, err
	}
	begin := []any{"sadd", restoringKey}
	for _, name := range contents.Ladders {
		l, err := s.Ladder(ctx, name)
		if err != nil {
			return contents, err
		}
		if players := l.Head.GetPlayers(); players > 0 && !slices.Contains(begun, l.keys.prefix) {
			return contents, fmt.Errorf("ladder %q already has %d players here, and a restore will not overwrite them", name, players)
		}
		begin = append(begin, l.keys.prefix)
	}
	if err := s.checkClassifiersEmpty(ctx, contents.Classifiers, begun); err != nil {
		return contents, err
	}
	for _, name := range contents.Classifiers {
		begin = append(begin, string(keysOfClassifier(name)))
	}

	// Until this is unlinked, no server starts on the store and a second restore may overwrite the first.
	if err := s.apply(ctx, journal.Transaction{begin}); err != nil {
		return contents, err
	}
	for _, start := range begin[2:] {
		if err := s.unlinkAll(ctx, start.(string)); err != nil {
			return contents, err
		}
	}
	err = journal.Read(path, func(tx journal.Transaction) error {
		return s.apply(ctx, slices.DeleteFunc(tx, func(command []any) bool { return command[0] == "echo" || command[1] == restoringKey }))
	})
	if err != nil {
		return contents, err
	}
	return contents, errors.Join(s.apply(ctx, journal.Transaction{{"unlink", restoringKey}}), s.Compact())
}

// CheckWhole refuses a store in which a restore is under way or was cut short.
func (s *Store) CheckWhole(ctx context.Context) error {
	begun, err := s.names(ctx, restoringKey)
	if len(begun) > 0 {
		return errors.New("a restore into this store has not finished: wait for it, or run it again")
	}
	return err
}

// apply commits commands on keys of one hash tag, once: they have no ids by which a retry could know them.
func (s *Store) apply(ctx context.Context, tx journal.Transaction) error {
	if len(tx) == 0 {
		return nil
	}
	key := tx[0][1].(string)
	node, err := s.primaryOf(ctx, key)
	if err != nil {
		return err
	}
	return unavailable(node.Watch(ctx, func(conn *redis.Tx) error {
		w := &writes{commands: tx, durable: true}
		if s.embedded != nil {
			return s.embedded.exec(ctx, conn, w)
		}
		if err := w.exec(ctx, conn); err != nil {
			return err
		}
		return s.awaitReplicas(ctx, conn, key)
	}))
}

// unlinkAll deletes the keys that begin with a tagged prefix, without blocking Redis.
func (s *Store) unlinkAll(ctx context.Context, start string) error {
	node, err := s.primaryOf(ctx, start)
	if err != nil {
		return err
	}
	// Names are percent-encoded, so a prefix has nothing that a pattern would take as special.
	var keys []any
	for found, err := range scan(func(cursor uint64) *redis.ScanCmd { return node.Scan(ctx, cursor, start+"*", copySize) }) {
		if err != nil {
			return err
		}
		for _, key := range found {
			keys = append(keys, key)
		}
	}
	for some := range slices.Chunk(keys, copySize) {
		if err := s.apply(ctx, journal.Transaction{append([]any{"unlink"}, some...)}); err != nil {
			return err
		}
	}
	return nil
}
