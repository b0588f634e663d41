package cache

import (
	"slices"
	"strings"

	"go.uber.org/zap"

	"github.com/skillserver/skillserver/internal/cache/journal"
)

const (
	// The journal is compacted once it is twice what the last compaction left, and worth the trouble.
	leastCompaction = 4 << 20
	// copySize is how many fields or entries go in one transaction of a copy.
	copySize = 1000
	// compactedMark ends the compacted part of a journal.
	compactedMark = "compacted"
)

// growth counts the bytes of arguments in a journal.
type growth struct{ compacted, since int }

func (g *growth) note(tx journal.Transaction) {
	for _, command := range tx {
		for _, argument := range command {
			text, _ := argument.(string)
			data, _ := argument.([]byte)
			g.since += len(text) + len(data)
		}
	}
	if isMark(tx, compactedMark) {
		g.compacted, g.since = g.compacted+g.since, 0
	}
}

func mark(text string) journal.Transaction { return journal.Transaction{{"echo", text}} }

func isMark(tx journal.Transaction, text string) bool {
	return len(tx) == 1 && len(tx[0]) == 2 && tx[0][0] == "echo" && tx[0][1] == text
}

func (e *embedded) compactIfDue() {
	e.mu.Lock()
	due := e.growth.since > max(e.growth.compacted, leastCompaction)
	e.mu.Unlock()
	if !due {
		return
	}
	if err := e.compact(); err != nil {
		e.log.Error("cannot compact the journal", zap.Error(err))
	}
}

// Compact rewrites the embedded store's journal to hold nothing but what is in the store.
// That happens by itself as the journal grows. On a real Redis it does nothing.
func (s *Store) Compact() error {
	if s.embedded == nil {
		return nil
	}
	return s.embedded.compact()
}

// compact holds up writes only while it lists what is in memory, which shares the bytes.
func (e *embedded) compact() error {
	e.compacting.Lock()
	defer e.compacting.Unlock()

	e.mu.Lock()
	broken, end, contents := e.broken, e.journal.End(), append(e.contents(), mark(compactedMark))
	e.growth = growth{}
	for _, tx := range contents {
		e.growth.note(tx)
	}
	e.mu.Unlock()
	if broken != nil {
		return broken
	}
	return e.journal.Rewrite(end, func(w *journal.Writer) error {
		for _, tx := range contents {
			if err := w.Append(tx); err != nil {
				return err
			}
		}
		return nil
	})
}

// isDurable reports whether commits to a key are journalled.
func isDurable(key string) bool {
	if strings.HasPrefix(key, prefix+"{queue:") {
		return strings.HasSuffix(key, "}:definition")
	}
	return !strings.Contains(key, fleeting)
}

// contents returns transactions that make every durable key. Under e.mu those stand still,
// so the reads cannot fail.
func (e *embedded) contents() (all []journal.Transaction) {
	addEach := func(name, key string, items []any, width int) {
		for some := range slices.Chunk(items, width*copySize) {
			all = append(all, journal.Transaction{append([]any{name, key}, some...)})
		}
	}
	for _, key := range slices.DeleteFunc(e.server.Keys(), func(key string) bool { return !isDurable(key) }) {
		var items []any
		switch e.server.Type(key) {
		case "string":
			value, _ := e.server.Get(key)
			addEach("set", key, []any{value}, 1)
		case "set":
			members, _ := e.server.Members(key)
			for _, member := range members {
				items = append(items, member)
			}
			addEach("sadd", key, items, 1)
		case "hash":
			names, _ := e.server.HKeys(key)
			for _, name := range names {
				items = append(items, name, e.server.HGet(key, name))
			}
			addEach("hset", key, items, 2)
		case "zset":
			scores, _ := e.server.SortedSet(key)
			for member, score := range scores {
				items = append(items, scoreText(score), member)
			}
			addEach("zadd", key, items, 2)
		case "stream":
			var tx journal.Transaction
			entries, _ := e.server.Stream(key)
			for _, entry := range entries {
				tx = append(tx, []any{"xadd", key, entry.ID, entry.Values[0], entry.Values[1]})
			}
			if len(tx) > 0 {
				all = append(all, tx)
			}
		}
	}
	return all
}
