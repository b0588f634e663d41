package journal

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/redis/go-redis/v9"
	"go.uber.org/zap"
	"go.uber.org/zap/zaptest/observer"

	"github.com/skillserver/skillserver/internal/cache/redistest"
)

// reopen opens dir and returns what it replayed and how many warnings it gave.
func reopen(t *testing.T, dir string) (j *Journal, replayed []Transaction, warnings int) {
	t.Helper()
	core, logs := observer.New(zap.WarnLevel)
	j, err := Open(dir, zap.New(core), into(&replayed))
	must(t, err)
	t.Cleanup(func() { _ = j.Close() }) // the test may have closed it
	return j, replayed, logs.Len()
}

func folderWith(t *testing.T, content []byte) string {
	t.Helper()
	dir := t.TempDir()
	must(t, os.WriteFile(filepath.Join(dir, fileName), content, 0o600))
	return dir
}

func contentOf(t *testing.T, dir string) []byte {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(dir, fileName))
	must(t, err)
	return content
}

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

func TestTransactionsOutliveTheJournal(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new", "folder")
	for i := range len(sample) + 1 {
		j, replayed, warnings := reopen(t, dir)
		if !equal(replayed, sample[:i]) || warnings != 0 {
			t.Fatalf("start %d replayed %q with %d warnings", i, replayed, warnings)
		}
		if i < len(sample) {
			must(t, j.Append(sample[i]))
		}
		must(t, j.Close())
	}
}

// Journals already on disk must stay readable, so a change here needs a new version.
func TestFormat(t *testing.T) {
	dir := t.TempDir()
	j, _, _ := reopen(t, dir)
	must(t, j.Append(Transaction{{"SET", "ada", []byte("25")}}))

	want := strings.Join([]string{
		"*2", "$4", "ECHO", "$21", "skillserver journal 1",
		"*1", "$5", "MULTI",
		"*2", "$4", "ECHO", "$25", "000000000000001e e6836aa3",
		"*3", "$3", "SET", "$3", "ada", "$2", "25",
		"*2", "$4", "ECHO", "$8", "42057539",
		"*1", "$4", "EXEC", "",
	}, "\r\n")
	if diff := cmp.Diff(want, string(contentOf(t, dir))); diff != "" {
		t.Error(diff)
	}
}

func TestTornTailIsDroppedAndWrittenOver(t *testing.T) {
	whole, ends := build(t, sample)
	for name, test := range map[string]struct {
		content []byte
		kept    int
	}{
		"in the header":    {whole[:5], 0},
		"in a transaction": {whole[:ends[2]-1], 1},
		"zero-filled":      {slices.Concat(whole[:ends[2]], make([]byte, 3*readAhead)), 2},
	} {
		t.Run(name, func(t *testing.T) {
			dir := folderWith(t, test.content)
			j, replayed, warnings := reopen(t, dir)
			if !equal(replayed, sample[:test.kept]) || warnings != 1 {
				t.Fatalf("replayed %q with %d warnings", replayed, warnings)
			}
			for _, tx := range sample[test.kept:] {
				must(t, j.Append(tx))
			}
			if !bytes.Equal(contentOf(t, dir), whole) {
				t.Error("the journal differs from one that was never torn")
			}
		})
	}
}

func TestFailedOpenTouchesNothing(t *testing.T) {
	whole, ends := build(t, sample)
	torn := whole[:len(whole)-1] // which an open that went ahead would cut
	errReplay := errors.New("the store is full")
	for name, test := range map[string]struct {
		content []byte
		replay  error
		want    error
		says    string
	}{
		"damage":       {flip(torn, ends[2]-1, 1), nil, ErrDamaged, fmt.Sprintf("offset %d:", ends[1])},
		"another file": {[]byte("shopping list"), nil, ErrDamaged, "offset 0:"},
		"newer format": {append(encodeCommand("ECHO", signature+"12"), "anything"...), nil, ErrNewerFormat, "version 12"},
		"replay fails": {torn, errReplay, errReplay, fmt.Sprintf("offset %d:", ends[0])},
	} {
		t.Run(name, func(t *testing.T) {
			dir := folderWith(t, test.content)
			for range 2 { // the second would find a lock left behind
				_, err := Open(dir, zap.NewNop(), func(Transaction) error { return test.replay })
				if !errors.Is(err, test.want) || !strings.Contains(err.Error(), test.says) {
					t.Fatalf("got %v, want %v with %q", err, test.want, test.says)
				}
			}
			if !bytes.Equal(contentOf(t, dir), test.content) {
				t.Error("the file changed")
			}
		})
	}
}

func TestFolderHasOneOwner(t *testing.T) {
	dir := t.TempDir()
	first, _, _ := reopen(t, dir)
	if _, err := Open(dir, zap.NewNop(), nil); !errors.Is(err, ErrInUse) {
		t.Fatalf("got %v, want %v", err, ErrInUse)
	}
	must(t, first.Close())
	reopen(t, dir)
}

func TestNothingFollowsAFailedAppend(t *testing.T) {
	for name, fail := range map[string]func(*Journal) error{
		"a number":      func(j *Journal) error { return j.Append(Transaction{{"SET", "ada", 25}}) },
		"empty command": func(j *Journal) error { return j.Append(Transaction{{}}) },
		"failed write": func(j *Journal) error {
			defer func(working *os.File) { j.file = working }(j.file)
			j.file = nil
			return j.Append(sample[0])
		},
	} {
		t.Run(name, func(t *testing.T) {
			dir := t.TempDir()
			j, _, _ := reopen(t, dir)
			first := fail(j)
			if later := j.Append(sample[0]); first == nil || !errors.Is(later, first) {
				t.Errorf("got %v and then %v, want the same failure twice", first, later)
			}
			if !bytes.Equal(contentOf(t, dir), header) {
				t.Error("something was written")
			}
		})
	}
}

func TestFilesArePrivate(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows has no permission bits")
	}
	dir := filepath.Join(t.TempDir(), "data")
	reopen(t, dir)
	for _, name := range []string{".", fileName, lockName} {
		info, err := os.Stat(filepath.Join(dir, name))
		must(t, err)
		if info.Mode().Perm()&0o077 != 0 {
			t.Errorf("%s has mode %v", name, info.Mode())
		}
	}
}

func TestRedisLoadsAJournal(t *testing.T) {
	server := redistest.Start(t)
	whole, _ := build(t, sample)
	pipe := exec.CommandContext(t.Context(), "redis-cli", "-u", server.URL(), "--pipe")
	pipe.Stdin = bytes.NewReader(whole)
	if output, err := pipe.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}

	loaded := redis.NewClient(&redis.Options{Addr: server.Addr()})
	defer loaded.Close()
	got, err := loaded.MGet(t.Context(), "head", "awkward", "empty").Result()
	must(t, err)
	if diff := cmp.Diff([]any{"2", awkward, ""}, got); diff != "" {
		t.Error(diff)
	}
}
