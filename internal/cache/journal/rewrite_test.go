package journal

import (
	"os"
	"runtime"
	"testing"
)

func TestTheOldJournalGoesOnIfItCannotBeReplaced(t *testing.T) {
	dir := t.TempDir()
	j, _, _ := reopen(t, dir)
	must(t, j.Append(sample[0]))

	// A reader, such as a backup, fails the rename on Windows. Elsewhere it takes a missing draft.
	reader, err := os.Open(Path(dir))
	must(t, err)
	defer reader.Close()
	err = j.Rewrite(j.End(), func(*Writer) error {
		if runtime.GOOS != "windows" {
			must(t, os.Remove(Path(dir)+draftSuffix))
		}
		return nil
	})
	if err == nil {
		t.Fatal("Rewrite succeeded")
	}

	must(t, j.Append(sample[1]))
	must(t, j.Close())
	if _, replayed, _ := reopen(t, dir); !equal(replayed, sample[:2]) {
		t.Errorf("replayed %q, want %q", replayed, sample[:2])
	}
}
