package journal

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
)

// draftSuffix names the journal that a rewrite is preparing.
const draftSuffix = ".new"

// Writer writes transactions in a journal's format, without waiting for a disk.
type Writer struct {
	out  *bufio.Writer
	size int64
}

// NewWriter begins a journal on w.
func NewWriter(w io.Writer) *Writer {
	out := bufio.NewWriterSize(w, readAhead)
	_, _ = out.Write(header) // bufio keeps the error
	return &Writer{out, int64(len(header))}
}

// Append adds a transaction.
func (w *Writer) Append(tx Transaction) error {
	frame, err := encodeFrame(w.size, tx)
	if err == nil {
		_, err = w.out.Write(frame)
	}
	w.size += int64(len(frame))
	return err
}

// Flush passes on what has been appended.
func (w *Writer) Flush() error { return w.out.Flush() }

// Path returns the name of the journal in a folder.
func Path(dir string) string { return filepath.Join(dir, fileName) }

// Read replays the whole transactions of a journal, which another process may be appending to.
func Read(path string, replay func(Transaction) error) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	info, err := file.Stat()
	if err == nil {
		_, err = scan(file, info.Size(), replay)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}

// End returns where the next transaction will go.
func (j *Journal) End() int64 {
	j.mu.Lock()
	defer j.mu.Unlock()
	return j.size
}

// Rewrite replaces all that comes before an offset from [Journal.End] with what write
// appends. Appends go on meanwhile, and a crash leaves the old journal or the new.
// Only one Rewrite may run at a time.
func (j *Journal) Rewrite(before int64, write func(*Writer) error) (err error) {
	draft, err := os.OpenFile(j.path+draftSuffix, os.O_RDWR|os.O_CREATE|os.O_TRUNC, 0o600)
	if err != nil {
		return err
	}
	defer func() {
		if err != nil {
			_ = draft.Close()
			_ = os.Remove(draft.Name()) // else the next start does
		}
	}()
	w := NewWriter(draft)
	if err := errors.Join(write(w), w.Flush(), draft.Sync()); err != nil {
		return err
	}

	j.mu.Lock()
	defer j.mu.Unlock()
	if j.broken != nil {
		return j.broken
	}
	rest := scanner{in: bufio.NewReaderSize(io.NewSectionReader(j.file, before, j.size-before), readAhead), offset: before, end: j.size}
	for rest.offset < rest.end {
		if err := rest.replayFrame(w.Append); err != nil {
			return err
		}
	}
	if err := errors.Join(w.Flush(), draft.Sync(), draft.Close()); err != nil {
		return err
	}
	return j.replaceWith(draft.Name(), w.size)
}

// replaceWith closes the journal first, since Windows cannot rename over an open file.
// A backup may have it open all the same, and then the old journal stays in use.
func (j *Journal) replaceWith(draft string, size int64) error {
	closed := j.file.Close()
	renamed := os.Rename(draft, j.path)
	file, opened := os.OpenFile(j.path, os.O_RDWR, 0)
	if opened == nil {
		j.file = file
	}
	if renamed == nil {
		j.size = size
	}
	if err := errors.Join(closed, opened, syncDir(filepath.Dir(j.path))); err != nil {
		j.broken = fmt.Errorf("replace the journal: %w", err)
	}
	return errors.Join(j.broken, renamed)
}
