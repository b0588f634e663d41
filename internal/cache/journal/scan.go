package journal

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
)

const readAhead = 64 << 10

// errTorn means that the file ends before the header or frame being read does.
var errTorn = errors.New("torn")

// scan replays a journal of the given size, one transaction in memory at a time.
// It returns the offset at which the sound part ends; what follows is a torn write.
func scan(file io.ReaderAt, size int64, replay func(Transaction) error) (int64, error) {
	end, err := trimZeros(file, size)
	if err != nil {
		return 0, err
	}
	s := scanner{in: bufio.NewReaderSize(io.NewSectionReader(file, 0, end), readAhead), end: end}
	for err = s.checkHeader(); err == nil; {
		err = s.replayFrame(replay)
	}
	if errors.Is(err, errTorn) {
		return s.offset, nil
	}
	return 0, err
}

// trimZeros returns the size of a file without the zeros at its end, which a power cut
// leaves when the file's new size reached the disk and its content did not.
func trimZeros(file io.ReaderAt, size int64) (int64, error) {
	block := make([]byte, min(size, readAhead))
	for size > 0 {
		block = block[:min(size, readAhead)]
		size -= int64(len(block))
		if _, err := file.ReadAt(block, size); err != nil {
			return 0, err
		}
		if kept := len(bytes.TrimRight(block, "\x00")); kept > 0 {
			return size + int64(kept), nil
		}
	}
	return 0, nil
}

type scanner struct {
	in     *bufio.Reader
	offset int64 // all before it is sound and replayed
	end    int64
	buffer []byte
}

func (s *scanner) checkHeader() error {
	start, err := s.in.Peek(int(min(s.end, readAhead)))
	switch {
	case err != nil:
		return err
	case bytes.HasPrefix(start, header):
		s.offset = int64(len(header))
		_, err := s.in.Discard(len(header))
		return err
	case bytes.HasPrefix(header, start):
		return errTorn
	}
	if match := anyHeader.FindSubmatch(start); match != nil {
		if found, _ := strconv.Atoi(string(match[1])); found > version {
			return fmt.Errorf("%w: its format is version %d, and this release reads up to %d", ErrNewerFormat, found, version)
		}
	}
	return s.damaged("it does not begin as a journal does")
}

func (s *scanner) replayFrame(replay func(Transaction) error) error {
	left := s.end - s.offset
	if left < openingSize {
		return errTorn
	}
	data, err := s.read(openingSize)
	if err != nil {
		return err
	}
	length, ok := parseOpening(s.offset, data)
	if !ok {
		return s.damaged("no transaction begins there")
	}
	if length > left-openingSize-closingSize {
		return errTorn
	}
	if data, err = s.read(length + closingSize); err != nil {
		return err
	}
	body := data[:length]
	if !bytes.Equal(data[length:], closing(body)) {
		return s.damaged("the transaction there fails its checksum")
	}
	tx, ok := decodeCommands(string(body))
	if !ok {
		return s.damaged("the transaction there is not Redis commands")
	}
	if err := replay(tx); err != nil {
		return fmt.Errorf("replay the transaction at offset %d: %w", s.offset, err)
	}
	s.offset += openingSize + length + closingSize
	return nil
}

// read returns the next n bytes, which hold until the next call.
func (s *scanner) read(n int64) ([]byte, error) {
	s.buffer = slices.Grow(s.buffer[:0], int(n))[:n]
	_, err := io.ReadFull(s.in, s.buffer)
	return s.buffer, err
}

func (s *scanner) damaged(cause string) error {
	return fmt.Errorf("%w at offset %d: %s; restore a backup, or cut the file at that offset and lose all that follows",
		ErrDamaged, s.offset, cause)
}
