package main

import (
	"context"
	"time"

	"github.com/skillserver/skillserver/internal/cli"
	"github.com/skillserver/skillserver/internal/load"
)

type loopCmd struct {
	Queue    string        `default:"1v1" help:"The queue to join."`
	Players  int           `default:"1000" help:"How many players go round."`
	Duration time.Duration `default:"10s" help:"How long they keep queueing."`
	Matches  int           `placeholder:"N" help:"Stop queueing sooner, once this many matches are rated."`
	Shared   sharedFlags   `embed:""`
}

func (c *loopCmd) Run(ctx context.Context, out *cli.Output) error {
	return generate(ctx, out, c.Shared.Remote, load.Loop{
		Settings: c.Shared.settings(),
		Queue:    c.Queue,
		Players:  c.Players,
		Duration: c.Duration,
		Matches:  c.Matches,
	}.Run)
}
