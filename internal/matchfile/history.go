package matchfile

import (
	"context"
	"iter"
	"os"
	"time"

	"google.golang.org/protobuf/proto"

	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// Options settle what a file leaves open.
type Options struct{}

// Entry is one step of a history. Exactly one of its messages is set.
type Entry struct {
	Line       int
	Result     *pb.MatchResult
	Definition *pb.Ladder
	SetPlayers *pb.SetPlayersRequest
}

// History is a file that has been read and checked.
type History struct{ matches []Match }

// Open reads and checks the file at path; "-" is standard input.
func Open(ctx context.Context, path string, _ Options) (*History, error) {
	file := os.Stdin
	if path != "-" {
		var err error
		if file, err = os.Open(path); err != nil {
			return nil, err
		}
		defer file.Close()
	}
	h := new(History)
	for match, err := range Read(file, time.Now()) {
		if err != nil {
			return nil, err
		}
		h.matches = append(h.matches, match)
	}
	return h, ctx.Err()
}

// Len returns the number of results.
func (h *History) Len() int { return len(h.matches) }

// Skipped returns the number of bad matches left out.
func (h *History) Skipped() int { return 0 }

// Close releases the history.
func (h *History) Close() error { return nil }

// Results yields the results in playing order.
func (h *History) Results() iter.Seq2[*pb.MatchResult, error] {
	return func(yield func(*pb.MatchResult, error) bool) {
		for entry, err := range h.Entries() {
			if !yield(entry.Result, err) {
				return
			}
		}
	}
}

// Entries yields the results and the other entries, in order.
func (h *History) Entries() iter.Seq2[Entry, error] {
	return func(yield func(Entry, error) bool) {
		for _, match := range h.matches {
			if !yield(Entry{Line: match.Line, Result: proto.CloneOf(match.Result)}, nil) {
				return
			}
		}
	}
}
