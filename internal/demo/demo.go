// Package demo shows the whole product at work: a real server on a throwaway store,
// and simulated players who queue, play and are rated over real gRPC.
package demo

import (
	"context"
	"fmt"
	"io"
	"time"

	"google.golang.org/protobuf/types/known/durationpb"

	"github.com/skillserver/skillserver/client"
	"github.com/skillserver/skillserver/internal/load"
	"github.com/skillserver/skillserver/internal/server"
	"github.com/skillserver/skillserver/internal/standalone"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

const (
	queueName = "demo"
	teamSize  = 2
	// widening is the demo's stand-in for the half minute that people will wait.
	widening = 300 * time.Millisecond
	// patience bounds each step, so that the demo ends on a slow machine too.
	patience        = 5 * time.Second
	leaderboardRows = 10
)

// Demo says what to show.
type Demo struct {
	Model    string // empty for the default
	Players  int
	Matches  int // 0 for as many as there is time for
	Duration time.Duration
	Seed     uint64

	Listen     string // empty for a free port
	HTTPListen string // empty for no HTTP or, in [Demo.Keep], a free port
}

// Run plays the demo, saying on progress what is under way, and leaves nothing behind.
func (d Demo) Run(ctx context.Context, progress io.Writer) (report *Report, err error) {
	if err := d.check(2 * teamSize); err != nil {
		return nil, err
	}
	err = d.server(&pb.Config{Queues: []*pb.Queue{quickQueue()}}, progress).Run(ctx, func(running *server.Server, c *client.Client) (err error) {
		fmt.Fprintf(progress, "%d players with hidden skills are playing %dv%d on %s for up to %v...\n\n",
			d.Players, teamSize, teamSize, running.Addr(), d.Duration)
		report, err = d.play(ctx, c)
		return err
	})
	return report, err
}

func (d Demo) check(minPlayers int) error {
	switch {
	case d.Players < minPlayers || d.Players > maxPlayers:
		return fmt.Errorf("--players must be from %d to %d, not %d", minPlayers, maxPlayers, d.Players)
	case d.Matches < 0:
		return fmt.Errorf("--matches must be 0 or more, not %d", d.Matches)
	case d.Duration <= 0:
		return fmt.Errorf("--duration must be above 0, not %v", d.Duration)
	}
	return nil
}

func (d Demo) server(definitions *pb.Config, progress io.Writer) standalone.Server {
	return standalone.Server{
		Config: server.Config{Listen: d.Listen, HTTPListen: d.HTTPListen, Model: d.Model, Definitions: definitions},
		Errors: progress,
	}
}

// quickQueue has limits in the units that suit every model.
func quickQueue() *pb.Queue {
	over := durationpb.New(widening)
	return &pb.Queue{
		Name:       queueName,
		TeamSizes:  []int32{teamSize, teamSize},
		MinBalance: &pb.Schedule{Start: 0.99, End: 0, Over: over},
		MaxSpread:  &pb.Schedule{Start: 0, End: 20, Over: over},
	}
}

func (d Demo) play(ctx context.Context, c *client.Client) (*Report, error) {
	var shown highlights
	played, err := load.Loop{
		Settings: load.Settings{Patience: patience, Seed: d.Seed},
		Queue:    queueName,
		Players:  d.Players,
		Duration: d.Duration,
		Matches:  d.Matches,
		Name:     nickname,
		OnRated:  shown.consider,
	}.Run(ctx, c)
	if err != nil {
		return nil, err
	}

	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	ladder, err := c.Admin.GetLadder(ctx, &pb.GetLadderRequest{})
	if err != nil {
		return nil, err
	}
	top, err := c.Ratings.ListLeaderboard(ctx, &pb.ListLeaderboardRequest{PageSize: leaderboardRows})
	if err != nil {
		return nil, err
	}
	return &Report{
		Model:           ladder.GetLadder().GetModel(),
		Players:         d.Players,
		Matches:         played.Matches,
		Seconds:         played.Seconds,
		MeanBalance:     played.MeanBalance,
		RankCorrelation: played.RankCorrelation,
		Highlights:      shown.matches,
		Leaderboard:     standings(top.GetPlayers(), played.Skills),
	}, nil
}
