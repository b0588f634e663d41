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
	for _, name := range contents.Ladders {
		l, err := s.Ladder(ctx, name)
		if err != nil {
			return contents, err
		}
		if players := l.Head.GetPlayers(); players > 0 {
			return contents, fmt.Errorf("ladder %q already has %d players here, and a restore will not overwrite them", name, players)
		}
	}
	if err := s.clearClassifiers(ctx, contents.Classifiers); err != nil {
		return contents, err
	}
	for _, name := range contents.Ladders {
		if err := s.unlinkAll(ctx, keysOfLadder(name).prefix); err != nil {
			return contents, err
		}
	}

	// Heads go last, so that a restore which is cut short shows no ladder and can be run again.
	heads := make(map[string][]any)
	err = journal.Read(path, func(tx journal.Transaction) error {
		return s.apply(ctx, slices.DeleteFunc(tx, func(command []any) bool {
			if key := command[1].(string); strings.HasSuffix(key, "}:head") {
				heads[key] = command
				return true
			}
			return command[0] == "echo"
		}))
	})
	for _, head := range heads {
		if err == nil {
			err = s.apply(ctx, journal.Transaction{head})
		}
	}
	return contents, errors.Join(err, s.Compact())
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
	for scan := node.Scan(ctx, 0, start+"*", copySize).Iterator(); scan.Next(ctx) || scan.Err() != nil; {
		if scan.Err() != nil {
			return unavailable(scan.Err())
		}
		keys = append(keys, scan.Val())
	}
	for some := range slices.Chunk(keys, copySize) {
		if err := s.apply(ctx, journal.Transaction{append([]any{"unlink"}, some...)}); err != nil {
			return err
		}
	}
	return nil
}
