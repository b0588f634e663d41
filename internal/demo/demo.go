// Package demo shows the whole product at work: a real server on a throwaway store,
// and simulated players who queue, play and are rated over real gRPC.
package demo

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"go.uber.org/zap/zapcore"
	"google.golang.org/protobuf/types/known/durationpb"

	"github.com/skillserver/skillserver/client"
	"github.com/skillserver/skillserver/internal/cache"
	"github.com/skillserver/skillserver/internal/cli"
	"github.com/skillserver/skillserver/internal/load"
	"github.com/skillserver/skillserver/internal/server"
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
}

// Run plays the demo, saying on progress what is under way, and leaves nothing behind.
func (d Demo) Run(ctx context.Context, progress io.Writer) (_ *Report, err error) {
	if d.Players < 2*teamSize || d.Players > maxPlayers {
		return nil, fmt.Errorf("--players must be from %d to %d, not %d", 2*teamSize, maxPlayers, d.Players)
	}
	if d.Duration <= 0 {
		return nil, fmt.Errorf("--duration must be above 0, not %v", d.Duration)
	}
	dir, err := os.MkdirTemp("", "skillserver-demo-")
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()

	log := cli.NewLogger(progress, zapcore.ErrorLevel)
	store, err := cache.OpenEmbedded(ctx, dir, log)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, store.Close()) }()

	running, err := server.Start(ctx, store, server.Config{
		Listen:      "127.0.0.1:0",
		Model:       d.Model,
		Definitions: &pb.Config{Queues: []*pb.Queue{quickQueue()}},
		Logger:      log,
	})
	if err != nil {
		return nil, err
	}
	defer running.Stop()

	c, err := client.Dial(running.Addr())
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, c.Close()) }()

	fmt.Fprintf(progress, "%d players with hidden skills are playing %dv%d on %s for up to %v...\n\n",
		d.Players, teamSize, teamSize, running.Addr(), d.Duration)
	return d.play(ctx, c)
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
