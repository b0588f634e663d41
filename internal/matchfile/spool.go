package matchfile

import (
	"errors"
	"fmt"
	"os"
	"slices"
)

// tempFile is a file that goes away when closed.
type tempFile struct {
	*os.File
	linked bool
}

// createTemp unlinks the file at once where the system allows, so a crash leaves nothing.
func createTemp() (*tempFile, error) {
	file, err := os.CreateTemp("", "skillserver-*")
	if err != nil {
		return nil, fmt.Errorf("making a temporary file: %w", err)
	}
	return &tempFile{file, os.Remove(file.Name()) != nil}, nil
}

func (f *tempFile) Close() error {
	err := f.File.Close()
	if f.linked {
		err = errors.Join(err, os.Remove(f.Name()))
	}
	return err
}

// spoolBytes is how much of a spool stays in memory. A small history needs no disk.
const spoolBytes = 1 << 20

// span is a record's place in a spool.
type span struct{ offset, size int64 }

// spool is a store of records that only grows.
type spool struct {
	file    *tempFile
	written int64  // bytes in file
	tail    []byte // the records after those
}

func (s *spool) size() int64 { return s.written + int64(len(s.tail)) }

func (s *spool) add(record []byte) (span, error) {
	at := span{s.size(), int64(len(record))}
	if s.tail = append(s.tail, record...); len(s.tail) < spoolBytes {
		return at, nil
	}
	var err error
	if s.file == nil {
		if s.file, err = createTemp(); err != nil {
			return span{}, err
		}
	}
	_, err = s.file.Write(s.tail)
	s.written, s.tail = s.size(), s.tail[:0]
	return at, err
}

func (s *spool) Close() error {
	file := s.file
	if s.file = nil; file == nil {
		return nil
	}
	return file.Close()
}

// cursor reads a spool's records, and reads ahead while they are asked for in order.
type cursor struct {
	spool  *spool
	offset int64 // of window
	window []byte
}

// read returns a record, which holds until the next call.
func (c *cursor) read(at span) ([]byte, error) {
	if start := at.offset - c.spool.written; start >= 0 {
		return c.spool.tail[start : start+at.size], nil
	}
	start, held := at.offset-c.offset, int64(len(c.window))
	if start >= 0 && start+at.size <= held {
		return c.window[start : start+at.size], nil
	}
	if c.spool.file == nil {
		return nil, os.ErrClosed
	}
	size := at.size
	if start >= 0 && start <= held {
		size = max(size, min(2*held, blockBytes, c.spool.written-at.offset))
	}
	c.offset, c.window = at.offset, slices.Grow(c.window[:0], int(size))[:size]
	if _, err := c.spool.file.ReadAt(c.window, at.offset); err != nil {
		c.window = nil
		return nil, err
	}
	return c.window[:at.size], nil
}
