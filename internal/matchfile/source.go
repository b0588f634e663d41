package matchfile

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"sync/atomic"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// source is a file that can be read from its start more than once,
// because the meaning of an early cell may depend on a late one.
type source struct {
	io.Closer
	content  *io.SectionReader
	encoding encoding.Encoding // the user's choice, if any
	guessed  atomic.Bool       // some line was not UTF-8, and was read as Windows-1252
}

func openSource(ctx context.Context, path, charset string) (*source, error) {
	src := new(source)
	var err error
	if charset != "" {
		if src.encoding, err = htmlindex.Get(charset); err != nil {
			return nil, fmt.Errorf("--encoding: %q is not a known name, such as windows-1251 or shift_jis", charset)
		}
	}
	if path == "-" {
		return src, src.copy(ctx, os.Stdin)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
		src.Closer, src.content = file, io.NewSectionReader(file, 0, info.Size())
		return src, nil
	}
	defer file.Close()
	return src, src.copy(ctx, file)
}

// copy keeps a stream, such as a pipe, in a temporary file.
func (s *source) copy(ctx context.Context, stream io.Reader) error {
	file, err := createTemp()
	if err != nil {
		return err
	}
	// A read from a terminal cannot be interrupted, so it is left behind if ctx ends.
	var size int64
	done := make(chan error, 1)
	go func() {
		var err error
		size, err = io.Copy(file, stream)
		done <- err
	}()
	select {
	case err = <-done:
	case <-ctx.Done():
		err = ctx.Err()
	}
	if err != nil {
		return errors.Join(err, file.Close())
	}
	s.Closer, s.content = file, io.NewSectionReader(file, 0, size)
	return nil
}

// lines starts again from the first line.
func (s *source) lines(ctx context.Context) (*lines, error) {
	in := bufio.NewReader(io.NewSectionReader(s.content, 0, s.content.Size()))
	if bytes.HasPrefix(head(in), []byte("\x1f\x8b")) {
		unzipped, err := gzip.NewReader(in)
		if err != nil {
			return nil, err
		}
		in = bufio.NewReader(unzipped)
	}
	start := head(in)
	if bytes.HasPrefix(start, []byte("PK\x03\x04")) || bytes.HasPrefix(start, []byte("\xd0\xcf\x11\xe0")) {
		return nil, errors.New("this is a workbook or a zip archive; save or unpack it as CSV")
	}
	var text io.Reader = in
	if charset := detectEncoding(start, s.encoding); charset != nil {
		text = charset.NewDecoder().Reader(in)
	}
	return &lines{ctx: ctx, in: text, guessed: &s.guessed}, nil
}

func head(in *bufio.Reader) []byte {
	start, _ := in.Peek(256) // the read that follows meets the same error
	return start
}

// detectEncoding returns nil for text that needs no decoder.
func detectEncoding(start []byte, chosen encoding.Encoding) encoding.Encoding {
	var zeros [2]int // UTF-16 without a mark shows in the high bytes of its ASCII
	for i, b := range start {
		if b == 0 {
			zeros[i%2]++
		}
	}
	begins := func(mark string) bool { return bytes.HasPrefix(start, []byte(mark)) }
	switch {
	case begins(byteOrderMark):
		return nil
	case begins("\xff\xfe\x00\x00"), begins("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case begins("\xff\xfe"), begins("\xfe\xff"), chosen == nil && zeros[1] > len(start)/8:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case chosen == nil && zeros[0] > len(start)/8:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return chosen
}
