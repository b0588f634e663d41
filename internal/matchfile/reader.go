// Package matchfile reads match histories from files.
//
// A history is CSV in the long form, with one row for each player of each match:
//
//	match_id,time,team,player,rank,score,home
//	1,2024-03-09,1,ada,1,3,1
//	1,2024-03-09,2,bo,2,0,
//
// Columns are found by name, and others are ignored. time and home are optional, as is
// either of rank and score. A match's rows are adjacent and agree on its time; a team's
// rows agree on its rank, score and home. A time without a zone is in UTC.
package matchfile

import (
	"errors"
	"fmt"
	"io"
	"iter"
	"time"

	"github.com/skillserver/skillserver/internal/game"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// Match is a result and where it stands in its file.
type Match struct {
	Result *pb.MatchResult // names no ladder
	Line   int             // of its first row
}

// Error is a fault in a file's content.
type Error struct {
	Line  int
	Cause error
}

func (e *Error) Error() string { return fmt.Sprintf("line %d: %v", e.Line, e.Cause) }
func (e *Error) Unwrap() error { return e.Cause }

// Read yields a history's matches in file order, holding one in memory at a time, and
// stops after the first error. Each match has passed [game.CheckResult] as of now.
func Read(file io.Reader, now time.Time) iter.Seq2[Match, error] {
	return func(yield func(Match, error) bool) {
		rows, err := openTable(file)
		var next row
		if err == nil {
			next, err = rows.next()
		}
		for err == nil {
			var match Match
			if match, next, err = readMatch(rows, next, now); match.Result != nil && !yield(match, nil) {
				return
			}
		}
		if !errors.Is(err, io.EOF) {
			yield(Match{}, err)
		}
	}
}

// readMatch reads the match that begins with first, and the row after it.
// The file's last match comes with io.EOF.
func readMatch(rows *table, first row, now time.Time) (match Match, next row, err error) {
	sheet := newSheet(first)
	for next = first; err == nil && next.matchID == first.matchID; next, err = rows.next() {
		if err := sheet.add(next); err != nil {
			return Match{}, row{}, &Error{next.line, err}
		}
	}
	if err != nil && !errors.Is(err, io.EOF) {
		return Match{}, row{}, err
	}
	if err := game.CheckResult(sheet.result, now); err != nil {
		return Match{}, row{}, &Error{first.line, fmt.Errorf("match %q: %w", first.matchID, err)}
	}
	return Match{sheet.result, first.line}, next, err
}
