package load

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"strconv"
	"time"

	"github.com/skillserver/skillserver/client"
	"github.com/skillserver/skillserver/internal/game"
	"github.com/skillserver/skillserver/internal/sim"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

const (
	playerIDBytes = 12
	maxWindow     = 100_000
	hotPlayer     = "load-the-hot"
)

// Results streams the results of random two-team matches.
type Results struct {
	Settings
	Ladder    string
	TeamSize  int
	Players   int
	Duration  time.Duration
	HotPlayer bool // one player, the same in every run, is in every match
	Window    int  // how many results may await their receipts
}

// ResultsReport times each result from when it was due to its receipt.
type ResultsReport struct {
	Summary
	Duplicates int64 `json:"duplicates"` // receipts for results that had to be resent
}

// WriteText writes the report for a person.
func (r *ResultsReport) WriteText(w io.Writer) {
	r.write(w, "results", "send to receipt")
	if r.Duplicates > 0 {
		fmt.Fprintf(w, "%d resent results had already been rated\n", r.Duplicates)
	}
}

// Run sends results for the duration, then checks the ladder against the receipts.
func (r Results) Run(ctx context.Context, c *client.Client) (*ResultsReport, error) {
	if err := cmp.Or(
		r.check(),
		checkRange("--team-size", r.TeamSize, 1, game.MaxPlayers/2),
		checkRange("--players", r.Players, 2*r.TeamSize, maxPopulation),
		checkRange("--window", r.Window, 1, maxWindow),
		checkPositive("--duration", r.Duration),
	); err != nil {
		return nil, err
	}
	season, meter := newSeason(r), newMeter()
	ledger, err := openLedger(ctx, remote{c, r.Patience}, meter, r.Ladder, season.witnesses)
	if err != nil {
		return nil, err
	}

	report := &ResultsReport{}
	reporter := c.NewReporter(ctx, client.WithWindow(r.Window), client.WithPatience(r.Patience))
	schedule := newSchedule(r.Rate, r.Duration)
	for {
		due, ok := schedule.next(ctx)
		if !ok {
			break
		}
		result := season.play()
		err := reporter.Report(result, func(receipt *pb.Receipt, err error) {
			if err != nil {
				meter.fail(unrated(result, err))
				return
			}
			meter.complete(due)
			ledger.enter(result, receipt)
			if receipt.GetDuplicate() {
				report.Duplicates++
			}
		})
		if err != nil {
			break // Close returns the same error
		}
	}
	meter.miss(schedule, schedule.issued)
	gaveUp := reporter.Close()
	elapsed := time.Since(schedule.start)
	// Without an answer to every result, there is no telling what the ladder should hold.
	if gaveUp = cmp.Or(context.Cause(ctx), gaveUp); gaveUp == nil {
		ledger.audit(ctx)
	}
	meter.fail(gaveUp)
	report.Summary, err = meter.summary(elapsed)
	return report, cmp.Or(gaveUp, err)
}

func unrated(result *pb.MatchResult, err error) error {
	return fmt.Errorf("match %s has no receipt: %w", result.GetMatchId(), err)
}

// season makes up the results of one run.
type season struct {
	Results
	run        string
	population *sim.Population
	ids        string // every player's, end to end: one object for the collector to ignore
	witnesses  []string
	played     int64
}

func newSeason(r Results) *season {
	s := &season{Results: r, run: newRunID(), population: sim.NewPopulation(r.Players, r.Seed)}
	// Most players are the same in every run, so that runs share a ladder and contend for it.
	witnesses := min(r.Players/2, maxWitnesses)
	ids := make([]byte, 0, r.Players*playerIDBytes)
	for player := range r.Players {
		if player < witnesses {
			ids = fmt.Appendf(ids, "%s-%03d", s.run, player)
		} else {
			ids = fmt.Appendf(ids, "load-%07d", player)
		}
	}
	s.ids = string(ids)
	for player := range witnesses {
		s.witnesses = append(s.witnesses, s.id(player))
	}
	return s
}

func (s *season) id(player int) string { return s.ids[player*playerIDBytes:][:playerIDBytes] }

// play returns the next result. Its messages come in slabs, since the generator
// often shares its cores with the server.
func (s *season) play() *pb.MatchResult {
	drawn := s.population.Draw(2 * s.TeamSize)
	ranks := s.population.Play([][]int{drawn[:s.TeamSize], drawn[s.TeamSize:]})
	slab, players := make([]pb.Participant, len(drawn)), make([]*pb.Participant, len(drawn))
	for seat, player := range drawn {
		slab[seat].Id = s.id(player)
		players[seat] = &slab[seat]
	}
	if s.HotPlayer {
		slab[0].Id = hotPlayer
	}
	s.played++
	return &pb.MatchResult{
		Ladder:  s.Ladder,
		MatchId: s.run + strconv.FormatInt(s.played, 36),
		Teams: []*pb.Team{
			{Players: players[:s.TeamSize], Rank: new(int32(ranks[0]))},
			{Players: players[s.TeamSize:], Rank: new(int32(ranks[1]))},
		},
	}
}
