// Package importer sends a match history from a file to a server.
package importer

import (
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
	"io"
	"math"
	"slices"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/skillserver/skillserver/client"
	"github.com/skillserver/skillserver/internal/cli"
	"github.com/skillserver/skillserver/internal/matchfile"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// patience bounds the wait for a server that has stopped answering.
const patience = 15 * time.Second

// Job is one file to import.
type Job struct {
	History *matchfile.History
	Ladder  string
	// Progress is given warnings and, if it is a terminal, a progress bar.
	Progress io.Writer
}

// Run sends the file's entries in order. Their ids make a second run harmless, so an
// import that was cut short is finished by running it again. A match that the server
// refuses is in the summary, and is not an error.
func (j Job) Run(ctx context.Context, server *client.Client) (Summary, error) {
	lookup, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	found, err := server.Admin.GetLadder(lookup, &pb.GetLadderRequest{Name: j.Ladder})
	if status.Code(err) == codes.NotFound {
		return Summary{}, fmt.Errorf("%w; define it first, with PutLadder or serve --config", err)
	} else if err != nil {
		return Summary{}, err
	}

	s := &sender{
		warnings: j.Progress,
		server:   server,
		bar:      cli.NewProgress(j.Progress, "Importing", j.History.Len()),
		summary:  Summary{Ladder: found.GetLadder().GetName(), Matches: j.History.Len(), Skipped: j.History.Skipped(), Refusals: []Refusal{}},
	}
	defer s.bar.Clear()
	err = s.sendAll(ctx, j.History)
	if err := cmp.Or(s.flush(), err); err != nil {
		return s.summary, fmt.Errorf("stopped after %d of %d matches, and a second run will carry on from there: %w",
			s.summary.Rated+s.summary.Duplicates+s.summary.Refused, s.summary.Matches, err)
	}
	return s.summary, nil
}

type sender struct {
	server   *client.Client
	reporter *client.Reporter // nil unless results are under way
	bar      cli.Progress
	warnings io.Writer
	summary  Summary
}

func (s *sender) sendAll(ctx context.Context, history *matchfile.History) error {
	for entry, err := range history.Entries() {
		if err == nil && entry.Result != nil {
			err = s.report(ctx, entry)
		} else if err == nil {
			err = s.administer(ctx, entry)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (s *sender) report(ctx context.Context, entry matchfile.Entry) error {
	if s.reporter == nil {
		s.reporter = s.server.NewReporter(ctx, client.WithPatience(patience))
	}
	entry.Result.Ladder = s.summary.Ladder
	return s.reporter.Report(entry.Result, func(receipt *pb.Receipt, err error) {
		s.summary.count(entry, receipt, err)
		s.bar.Add(1)
	})
}

// administer sends an entry that is not a result, once the results before it are in.
func (s *sender) administer(ctx context.Context, entry matchfile.Entry) error {
	err := s.flush()
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	if set := entry.SetPlayers; set != nil {
		set.Ladder = s.summary.Ladder
		if s.summary.PlayersSet == 0 {
			s.checkScale(ctx, set.GetPlayers())
		}
		s.summary.PlayersSet += len(set.GetPlayers())
		_, err = s.server.Admin.SetPlayers(ctx, set)
	} else if season := entry.Season; season != nil {
		_, err = s.server.Admin.CloseSeason(ctx, &pb.CloseSeasonRequest{Ladder: s.summary.Ladder, Name: season.GetName(), SoftReset: season.GetSoftReset(), ClosedAt: season.GetClosedAt()})
	} else if period := entry.Period; period != nil {
		name := period.GetName()
		if name == "" && period.GetClosedAt() != nil {
			name = period.GetClosedAt().AsTime().Format(time.RFC3339Nano) // the clock closed it
		}
		_, err = s.server.Admin.ClosePeriod(ctx, &pb.ClosePeriodRequest{Ladder: s.summary.Ladder, Name: name, Skipped: period.GetSkipped()})
	} else {
		// The etag that it had on its own ladder tells this definition from every other.
		request := &pb.PutLadderRequest{Ladder: entry.Definition, RequestId: entry.Definition.GetEtag()}
		request.Ladder.Name, request.Ladder.Etag = s.summary.Ladder, ""
		s.summary.Definitions++
		_, err = s.server.Admin.PutLadder(ctx, request)
	}
	if err != nil {
		return fmt.Errorf("line %d: %w", entry.Line, err)
	}
	return nil
}

// checkScale warns of ratings that all lie so far from a newcomer's that they look like another model's.
func (s *sender) checkScale(ctx context.Context, players []*pb.Player) {
	const far = 6 // of a newcomer's sigmas
	found, err := s.server.Ratings.GetPlayers(ctx, &pb.GetPlayersRequest{Ladder: s.summary.Ladder, PlayerIds: []string{rand.Text()}})
	if err != nil {
		return // the call that follows reports it
	}
	start := found.GetPlayers()[0].GetRating()
	if start.GetSigma() > 0 && !slices.ContainsFunc(players, func(p *pb.Player) bool {
		return math.Abs(p.GetRating().GetMu()-start.GetMu()) < far*start.GetSigma()
	}) {
		fmt.Fprintf(s.warnings, "warning: newcomers to this ladder start at %.0f ± %.0f, far from all of these ratings; are they on its model's scale?\n",
			start.GetMu(), start.GetSigma())
	}
}

func (s *sender) flush() error {
	if s.reporter == nil {
		return nil
	}
	gaveUp := s.reporter.Close()
	if s.reporter = nil; gaveUp != nil {
		s.summary.forget(gaveUp)
	}
	return gaveUp
}
