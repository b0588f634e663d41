package matchfile

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync/atomic"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

const (
	byteOrderMark = "\uFEFF"
	endOfFileMark = "\x1a" // from DOS tools
	blockBytes    = 64 << 10
	maxLineBytes  = 16 << 20 // room for the largest SetPlayers request
)

// lines splits text at LF, CRLF or CR. Its lines are slices of one string a block,
// so that a line costs no allocation.
type lines struct {
	ctx     context.Context
	in      io.Reader
	guessed *atomic.Bool

	number int    // of the line last returned
	block  string // whole lines yet to be returned
	valid  bool   // block is UTF-8
	quoted bool   // block has a quote somewhere
	buffer []byte // the start of the line after block
	err    error
}

// next returns the next line in UTF-8, or io.EOF.
func (l *lines) next() (string, error) {
	for l.block == "" {
		if l.err != nil {
			return "", l.err
		}
		l.fill()
	}
	var line string
	line, l.block, _ = strings.Cut(l.block, "\n")
	l.number++
	line = strings.TrimPrefix(line, byteOrderMark) // files joined end to end have several
	if l.valid || utf8.ValidString(line) {
		return line, nil
	}
	l.guessed.Store(true)
	return mend(line), nil
}

// mend reads the bytes that are not UTF-8 as Windows-1252. It keeps the rest,
// because a file that several programs have written to may hold both.
func mend(line string) string {
	var text strings.Builder
	for line != "" {
		r, size := utf8.DecodeRuneInString(line)
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(line[0])
		}
		text.WriteRune(r)
		line = line[size:]
	}
	return text.String()
}

func (l *lines) fill() {
	if l.err = l.ctx.Err(); l.err != nil {
		return
	}
	if len(l.buffer) > maxLineBytes {
		l.err = &Error{l.number + 1, fmt.Errorf("is longer than %d MiB", maxLineBytes>>20)}
		return
	}
	l.buffer = slices.Grow(l.buffer, blockBytes)
	n, err := l.in.Read(l.buffer[len(l.buffer):cap(l.buffer)])
	searched := max(len(l.buffer)-1, 0)
	l.buffer, l.err = l.buffer[:len(l.buffer)+n], err

	if errors.Is(err, io.EOF) {
		l.take(strings.TrimSuffix(string(l.buffer), endOfFileMark))
		return
	}
	for i, last := len(l.buffer)-1, true; i >= searched; i, last = i-1, false {
		// A CR at the very end may be half of a CRLF.
		if l.buffer[i] == '\n' || l.buffer[i] == '\r' && !last {
			l.take(string(l.buffer[:i+1]))
			l.buffer = append(l.buffer[:0], l.buffer[i+1:]...)
			return
		}
	}
}

func (l *lines) take(block string) {
	l.block = strings.ReplaceAll(strings.ReplaceAll(block, "\r\n", "\n"), "\r", "\n")
	l.valid, l.quoted = utf8.ValidString(l.block), strings.Contains(l.block, `"`)
}
