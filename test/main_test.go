// Package test checks the built programs from outside, with real Redis servers and real signals.
package test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/skillserver/skillserver/internal/cache/redistest"
	"github.com/skillserver/skillserver/test/rig"
)

func TestMain(m *testing.M) { rig.Main(m) }

// onEachStore runs a test twice, with the flags for a new store of each kind.
func onEachStore(t *testing.T, test func(t *testing.T, store []string)) {
	t.Run("embedded", func(t *testing.T) {
		t.Parallel()
		test(t, []string{"--data", t.TempDir()})
	})
	t.Run("redis", func(t *testing.T) {
		t.Parallel()
		test(t, []string{"--redis", redistest.Start(t).URL()})
	})
}

// writeFile returns the path of a new file with the given text.
func writeFile(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	must(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}
