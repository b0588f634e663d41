// Package importer sends a match history from a file to a server.
package importer

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/skillserver/skillserver/client"
	"github.com/skillserver/skillserver/internal/matchfile"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// lookupTimeout bounds the wait for a server that takes the connection and then stalls.
const lookupTimeout = 10 * time.Second

// Job is one file to import.
type Job struct {
	Path   string
	Ladder string
	// Progress is given a progress bar if it is a terminal.
	Progress io.Writer
}

// Run checks the whole file and then sends its matches in order. Match ids make a second
// run harmless, so an import that was cut short is finished by running it again.
// A match that the server refuses is in the summary, and is not an error.
func (j Job) Run(ctx context.Context, server *client.Client) (Summary, error) {
	file, err := openFile(j.Path)
	if err != nil {
		return Summary{}, err
	}
	defer file.Close()

	lookup, cancel := context.WithTimeout(ctx, lookupTimeout)
	defer cancel()
	found, err := server.Admin.GetLadder(lookup, &pb.GetLadderRequest{Name: j.Ladder})
	if err != nil {
		return Summary{}, err
	}
	summary := Summary{Ladder: found.GetLadder().GetName(), Refusals: []Refusal{}}

	if summary.Matches, err = check(ctx, file); err != nil {
		return Summary{}, fmt.Errorf("%s: %w; nothing was sent", j.Path, err)
	}
	if _, err := file.Seek(0, io.SeekStart); err != nil {
		return Summary{}, err
	}
	if err := j.send(ctx, server, file, &summary); err != nil {
		return summary, fmt.Errorf("stopped after %d of %d matches, and a second run will carry on from there: %w",
			summary.Rated+summary.Duplicates+summary.Refused, summary.Matches, err)
	}
	return summary, nil
}

// openFile looks before it opens, since opening a pipe waits for its writer.
func openFile(path string) (*os.File, error) {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s is not a regular file, which an import needs as it reads it twice", path)
	}
	return os.Open(path)
}

// check counts the matches of a file that has no fault.
func check(ctx context.Context, file io.Reader) (int, error) {
	lines := make(map[string]int)
	for match, err := range matchfile.Read(file, time.Now()) {
		if err := errors.Join(err, ctx.Err()); err != nil {
			return 0, err
		}
		// Left to the server, the first part of a scattered match would be rated as the whole.
		id := match.Result.GetMatchId()
		if line, seen := lines[id]; seen {
			return 0, fmt.Errorf("line %d: match %q also begins on line %d, but a match's rows must be adjacent", match.Line, id, line)
		}
		lines[id] = match.Line
	}
	if len(lines) == 0 {
		return 0, errors.New("there are no matches under the header")
	}
	return len(lines), nil
}

// send streams the file and counts the server's answers into summary.
func (j Job) send(ctx context.Context, server *client.Client, file io.Reader, summary *Summary) (err error) {
	bar := newBar(j.Progress, summary.Matches)
	reporter := server.NewReporter(ctx)
	defer func() {
		if gaveUp := reporter.Close(); gaveUp != nil {
			summary.forget(gaveUp)
			err = gaveUp
		}
		_ = bar.Finish() // an import does not fail for its progress bar
	}()

	for match, err := range matchfile.Read(file, time.Now()) {
		if err != nil {
			return fmt.Errorf("read %s again: %w", j.Path, err)
		}
		match.Result.Ladder = j.Ladder
		if err := reporter.Report(match.Result, func(receipt *pb.Receipt, err error) {
			summary.count(match, receipt, err)
			_ = bar.Add(1)
		}); err != nil {
			return err
		}
	}
	return nil
}
