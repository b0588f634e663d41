// Package matchfile reads match histories and ratings from files as people have them:
// tables of several shapes and JSON Lines, in the usual encodings and spellings.
// docs/files.md describes what it accepts.
//
// A file is parsed once, into a temporary spool of matches. What gets sorted is an index
// of the spool: by match id, to bring scattered rows together, and then by time. Memory
// therefore does not grow with the file.
package matchfile

import (
	"context"
	"errors"
	"fmt"
	"iter"

	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// Entry is one step of a history. Exactly one of its messages is set.
type Entry struct {
	Line       int // where it begins in the file
	Result     *pb.MatchResult
	Definition *pb.Ladder
	SetPlayers *pb.SetPlayersRequest
	Season     *pb.Season
	Period     *pb.Period
}

// History is a file that has been read and checked.
// Any number of goroutines may walk it at once, until it is closed.
type History struct {
	spool   *spool
	order   *sorter
	names   namer
	results int
	notes   []string
	bad     BadRows
}

// Open reads and checks the whole file at path; "-" is standard input. Unless the
// options skip them, bad rows fail it with a [*BadRows]. The caller closes the history.
func Open(ctx context.Context, path string, options Options) (*History, error) {
	if err := options.check(); err != nil {
		return nil, err
	}
	src, err := openSource(ctx, path, options.Encoding)
	if err != nil {
		return nil, err
	}
	defer src.Close()

	b := newBuilder(options)
	defer b.parts.Close()
	if err := b.build(ctx, src); err != nil {
		if path == "-" {
			path = "standard input"
		}
		return nil, errors.Join(fmt.Errorf("%s: %w", path, err), b.Close())
	}
	return b.History, nil
}

// Len returns the number of results.
func (h *History) Len() int { return h.results }

// Skipped returns how many matches, or players of a ratings file, were left out as bad.
func (h *History) Skipped() int { return h.bad.Count }

// Faults returns the causes of the first few of those skipped.
func (h *History) Faults() []*Error { return h.bad.First }

// Notes says how the file was understood, such as what each column was taken for.
func (h *History) Notes() []string { return h.notes }

// Close removes the history's temporary files.
func (h *History) Close() error { return errors.Join(h.spool.Close(), h.order.Close()) }

// Results yields the results in playing order. Each is the caller's to keep,
// has passed game.CheckResult and names no ladder.
func (h *History) Results() iter.Seq2[*pb.MatchResult, error] { return h.Borrow(0) }

// Borrow is Results for a caller who is done with each by the time that it has
// taken window more. That lets their memory be reused.
func (h *History) Borrow(window int) iter.Seq2[*pb.MatchResult, error] {
	return func(yield func(*pb.MatchResult, error) bool) {
		for entry, err := range h.entries(&slabRing{slabs: make([]slab, window)}) {
			if (entry.Result != nil || err != nil) && !yield(entry.Result, err) {
				return
			}
		}
	}
}

// Entries yields the results and the other entries, in order. It stops after an error.
func (h *History) Entries() iter.Seq2[Entry, error] { return h.entries(new(slabRing)) }

func (h *History) entries(ring *slabRing) iter.Seq2[Entry, error] {
	return func(yield func(Entry, error) bool) {
		records := cursor{spool: h.spool}
		var s sheet
		for c, err := range h.order.all() {
			var entry Entry
			if err == nil {
				entry, err = h.entry(c, &records, &s, ring)
			}
			if !yield(entry, err) || err != nil {
				return
			}
		}
	}
}

func (h *History) entry(c card, records *cursor, s *sheet, ring *slabRing) (Entry, error) {
	record, err := records.read(c.span)
	if err != nil {
		return Entry{}, err
	}
	if c.kind != matchCard && c.kind != unsoundCard {
		return decodeEntry(c, record)
	}
	s.decode(record)
	return Entry{Line: s.line, Result: ring.next(len(s.seats)).result(s, h.names.id(s, int(c.twin)))}, nil
}
