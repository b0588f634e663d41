// Package eventfile reads files of engagement events, and scores classifiers on them.
package eventfile

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"iter"

	"github.com/skillserver/skillserver/internal/engagement"
)

// maxLineBytes is far more than the longest event needs.
const maxLineBytes = 1 << 20

// Entry is one line of a file.
type Entry struct {
	ID       string // may be empty
	PlayerID string
	engagement.Event
}

// Read yields a file's events in order, and ends at the first error. A file that
// begins with a brace is JSON Lines, and any other is in the PEEK layout.
func Read(r io.Reader) iter.Seq2[Entry, error] {
	return func(yield func(Entry, error) bool) {
		var parse func(line []byte) (Entry, error)
		lines, number := bufio.NewScanner(r), 1
		lines.Buffer(nil, maxLineBytes)
		for ; lines.Scan(); number++ {
			line := bytes.TrimSpace(bytes.TrimPrefix(lines.Bytes(), []byte("\ufeff")))
			if len(line) == 0 {
				continue
			}
			if parse == nil {
				if parse = parsePEEK; line[0] == '{' {
					parse = parseJSON
				}
			}
			entry, err := parse(line)
			if err != nil {
				yield(Entry{}, fmt.Errorf("line %d: %w", number, err))
				return
			}
			if !yield(entry, nil) {
				return
			}
		}
		if err := lines.Err(); err != nil {
			yield(Entry{}, fmt.Errorf("line %d: %w", number, err))
		}
	}
}
