package rig

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// Patch replaces the one occurrence of Old in a file, named from the top of the module.
type Patch struct{ File, Old, New string }

// BuildMutant builds skillserver as if its source had been patched, and returns
// the name to give as a [Command]'s Program. Each patch must be to a different file.
func BuildMutant(tb testing.TB, patches ...Patch) string {
	tb.Helper()
	dir, err := os.MkdirTemp(programDir, "mutant-")
	if err != nil {
		tb.Fatal(err)
	}
	write := func(name string, content []byte) string {
		path := filepath.Join(dir, name)
		if err := os.WriteFile(path, content, 0o600); err != nil {
			tb.Fatal(err)
		}
		return path
	}

	replace := make(map[string]string)
	for _, patch := range patches {
		path := filepath.Join(sourceDir, patch.File)
		source, err := os.ReadFile(path)
		if err != nil {
			tb.Fatal(err)
		}
		if n := strings.Count(string(source), patch.Old); n != 1 {
			tb.Fatalf("the patch no longer applies: %s has %q %d times", patch.File, patch.Old, n)
		}
		replace[path] = write(strings.ReplaceAll(patch.File, "/", "-"), []byte(strings.Replace(string(source), patch.Old, patch.New, 1)))
	}
	overlay, err := json.Marshal(map[string]any{"Replace": replace})
	if err != nil {
		tb.Fatal(err)
	}
	if err := build(dir, "-overlay", write("overlay.json", overlay), "./cmd/skillserver"); err != nil {
		tb.Fatal(err)
	}
	return filepath.Join(filepath.Base(dir), "skillserver")
}
