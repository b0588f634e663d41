package cache_test

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/skillserver/skillserver/internal/cache"
	"github.com/skillserver/skillserver/internal/cache/journal"
	"github.com/skillserver/skillserver/internal/cache/redistest"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// flow reports duels from a number on, until the function that it returns is called.
func (s *site) flow(from int) (stop func() (reported int)) {
	var stopped atomic.Bool
	var flowing sync.WaitGroup
	flowing.Go(func() {
		for ; !stopped.Load(); from += 20 {
			if _, err := s.report(from, from+20); err != nil {
				s.t.Error(err)
				return
			}
		}
	})
	return func() int {
		stopped.Store(true)
		flowing.Wait()
		return from
	}
}

func backUp(t *testing.T, write func(io.Writer) error) string {
	t.Helper()
	file, err := os.Create(filepath.Join(t.TempDir(), "backup"))
	ok(t, err)
	defer file.Close()
	ok(t, write(file))
	return file.Name()
}

// isRatedInOrder compares the default ladder with a fresh one that is fed its log.
func (s *site) isRatedInOrder() {
	s.t.Helper()
	fresh := onFolder(s.t, s.t.TempDir()).define()
	for request := (&pb.ListLogRequest{PageSize: 1000}); ; {
		page, err := s.ladders.Log(s.ctx, request)
		ok(s.t, err)
		for _, entry := range page.GetEntries() {
			if result := entry.GetResult(); result != nil {
				_, err := fresh.ladders.Submit(s.ctx, result)
				ok(s.t, err)
			}
		}
		if request.PageToken = page.GetNextPageToken(); request.PageToken == "" {
			break
		}
	}
	fresh.ladders.Flush()
	same(s.t, "the ladder", s.state()[1:], fresh.state()[1:])
}

func TestABackupTakenUnderLoadIsConsistentInAnyStore(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	embedded := onFolder(t, dir).define()
	cluster := onRedis(t, cache.Config{URL: redistest.StartCluster(t).URL()})
	embedded.mustReport(0, 2000)

	stop := embedded.flow(2000)
	first := backUp(t, func(w io.Writer) error { return cache.BackUpFolder(dir, w) })
	stop()
	_, err := cluster.store.Restore(cluster.ctx, first)
	ok(t, err)
	cluster.isRatedInOrder()

	stop = cluster.flow(100_000)
	second := backUp(t, func(w io.Writer) error { return cluster.ladders.BackUp(cluster.ctx, w) })
	stop()
	for _, target := range []*site{onFolder(t, t.TempDir()).define(), onRedis(t, cache.Config{URL: redistest.Start(t).URL()})} {
		contents, err := target.store.Restore(target.ctx, second)
		ok(t, err)
		same(t, "contents", contents, cache.Contents{Ladders: []string{"default"}, Queues: []string{"q"}})
		target.isRatedInOrder()
		same(t, "a resend is recognised", target.mustReport(1999, 2000).GetDuplicate(), true)
		target.match("a", "b")
	}
}

func TestARestoreThatIsRefusedChangesNothing(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	source := onFolder(t, dir).define()
	source.mustReport(0, 10)
	whole := backUp(t, func(w io.Writer) error { return cache.BackUpFolder(dir, w) })
	data, err := os.ReadFile(whole)
	ok(t, err)
	short := backUp(t, func(w io.Writer) error { _, err := w.Write(data[:len(data)-1]); return err })
	foreign := backUp(t, func(w io.Writer) error {
		out := journal.NewWriter(w)
		ok(t, out.Append(journal.Transaction{{"set", "elsewhere", "1"}}))
		return out.Flush()
	})

	target := onFolder(t, t.TempDir()).define()
	target.mustReport(10, 11)
	before := target.state()
	for path, want := range map[string]string{whole: "already has 2 players", short: "cut short", foreign: "no command of"} {
		if _, err := target.store.Restore(target.ctx, path); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("Restore = %v, want %q", err, want)
		}
	}
	same(t, "the ladder", target.state(), before)
}

func TestAFullRedisCanBeBackedUpAndARestoreThatFillsOneCanBeFinished(t *testing.T) {
	t.Parallel()
	from, to := redistest.Start(t), redistest.Start(t)
	source, target := onRedis(t, cache.Config{URL: from.URL()}).define(), onRedis(t, cache.Config{URL: to.URL()})
	source.mustReport(0, 10_000)
	ok(t, from.Client().ConfigSet(source.ctx, "maxmemory", "1").Err())
	backup := backUp(t, func(w io.Writer) error { return source.ladders.BackUp(source.ctx, w) })

	used, err := strconv.Atoi(to.Client().InfoMap(target.ctx).Item("Memory", "used_memory"))
	ok(t, err)
	ok(t, to.Client().ConfigSet(target.ctx, "maxmemory", strconv.Itoa(used+1<<20)).Err())
	if _, err := target.store.Restore(target.ctx, backup); err == nil || target.store.CheckWhole(target.ctx) == nil {
		t.Fatalf("Restore = %v, and a server could start", err)
	}
	ok(t, to.Client().ConfigSet(target.ctx, "maxmemory", "0").Err())
	_, err = target.store.Restore(target.ctx, backup)
	ok(t, errors.Join(err, target.store.CheckWhole(target.ctx)))
	same(t, "the ladder", target.state(), source.state())
}

func TestCompactionUnderLoadShrinksTheJournalAndLosesNothing(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	s := onFolder(t, dir).define()
	s.match("a", "b")
	for i := 0; i < 3000; i += 20 {
		s.mustReport(i, i+20)
	}
	size := func() int64 {
		info, err := os.Stat(journal.Path(dir))
		ok(t, err)
		return info.Size()
	}
	before := size()
	if ok(t, s.store.Compact()); size() > before*2/3 {
		t.Errorf("the journal went from %d to %d bytes", before, size())
	}

	stop := s.flow(3000)
	for range 5 {
		ok(t, s.store.Compact())
	}
	reported := stop()
	want := s.state()
	s.close()

	s = onFolder(t, dir)
	same(t, "the ladder", s.state(), want)
	same(t, "a resend is recognised", s.mustReport(reported-1, reported).GetDuplicate(), true)
	s.match("a", "b") // the queue is there, and its old tickets are not
}
