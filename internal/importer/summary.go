package importer

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"google.golang.org/grpc/status"

	"github.com/skillserver/skillserver/client"
	"github.com/skillserver/skillserver/internal/cli"
	"github.com/skillserver/skillserver/internal/matchfile"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// refusalsShown keeps a wholly refused file from flooding the terminal.
const refusalsShown = 20

// Summary is what became of a file's matches.
type Summary struct {
	Ladder  string `json:"ladder"`
	Matches int    `json:"matches"`
	Rated   int    `json:"rated"`
	// Duplicates is how many matches the ladder already had.
	Duplicates int       `json:"duplicates"`
	Refused    int       `json:"refused"`
	Refusals   []Refusal `json:"refusals"`
	// Gathered is how many of those rated went into a rating period.
	Gathered int `json:"gathered"`
	// Skipped is how many bad matches or rows the reader left out.
	Skipped int `json:"skipped"`
	// PlayersSet and Definitions count a file's other entries, whether or not the ladder already had them.
	PlayersSet  int `json:"players_set"`
	Definitions int `json:"definitions"`
}

// Refusal is a match that the server would not rate.
type Refusal struct {
	Line    int    `json:"line"`
	MatchID string `json:"match_id"`
	Reason  string `json:"reason"`
	Message string `json:"message"`

	err error
}

// Err returns an error if any match was refused.
func (s *Summary) Err() error {
	if s.Refused == 0 {
		return nil
	}
	return fmt.Errorf("the server refused %d of %d matches", s.Refused, s.Matches)
}

// Print writes the summary for a person.
func (s *Summary) Print(w io.Writer) {
	var counts []string
	if s.Matches > 0 || s.PlayersSet == 0 {
		counts = append(counts, fmt.Sprintf("%d rated, %d already there, %d refused", s.Rated, s.Duplicates, s.Refused))
	}
	for _, extra := range []struct {
		count int
		what  string
	}{{s.PlayersSet, "ratings given"}, {s.Skipped, "skipped as bad"}} {
		if extra.count > 0 {
			counts = append(counts, fmt.Sprintf("%d %s", extra.count, extra.what))
		}
	}
	fmt.Fprintf(w, "Ladder %q: %s.\n", s.Ladder, strings.Join(counts, ", "))
	if s.Gathered > 0 {
		fmt.Fprintln(w, "Results count when their rating period closes, which goes by arrival and not by date: see `skillserver period close`.")
	}
	if s.Definitions > 0 {
		fmt.Fprintln(w, "It takes its model and parameters from the file.")
	}
	if s.Refused == 0 {
		return
	}
	var rows [][]string
	for _, refusal := range s.Refusals[:min(s.Refused, refusalsShown)] {
		rows = append(rows, []string{strconv.Itoa(refusal.Line), refusal.MatchID, refusal.Message})
	}
	fmt.Fprintln(w)
	cli.Table(w, []string{"LINE", "MATCH", "CAUSE"}, rows)
	if more := s.Refused - len(rows); more > 0 {
		fmt.Fprintf(w, "And %d more; --json lists them all.\n", more)
	}
}

func (s *Summary) count(match matchfile.Entry, receipt *pb.Receipt, err error) {
	switch {
	case err != nil:
		s.Refused++
		s.Refusals = append(s.Refusals, Refusal{
			Line:    match.Line,
			MatchID: match.Result.GetMatchId(),
			Reason:  client.Reason(err),
			Message: status.Convert(err).Message(),
			err:     err,
		})
	case receipt.GetDuplicate():
		s.Duplicates++
	default:
		s.Rated++
		if receipt.GetPendingPeriod() != 0 {
			s.Gathered++
		}
	}
}

// forget drops the matches that failed only because the reporter gave up: nobody refused them.
func (s *Summary) forget(gaveUp error) {
	s.Refusals = slices.DeleteFunc(s.Refusals, func(r Refusal) bool { return errors.Is(r.err, gaveUp) })
	s.Refused = len(s.Refusals)
}
