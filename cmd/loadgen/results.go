package main

import (
	"context"
	"time"

	"github.com/skillserver/skillserver/internal/cli"
	"github.com/skillserver/skillserver/internal/load"
)

type resultsCmd struct {
	Ladder    string        `default:"default" help:"The ladder to report to."`
	TeamSize  int           `default:"5" help:"Players on each of the two teams."`
	Players   int           `default:"10000" help:"How many players the matches are drawn from."`
	Duration  time.Duration `default:"10s" help:"How long to send for."`
	HotPlayer bool          `help:"Put one player in every match."`
	Window    int           `default:"1024" help:"How many results may await their receipts."`
	Shared    sharedFlags   `embed:""`
}

func (c *resultsCmd) Run(ctx context.Context, out *cli.Output) error {
	return generate(ctx, out, c.Shared.Remote, load.Results{
		Settings:  c.Shared.settings(),
		Ladder:    c.Ladder,
		TeamSize:  c.TeamSize,
		Players:   c.Players,
		Duration:  c.Duration,
		HotPlayer: c.HotPlayer,
		Window:    c.Window,
	}.Run)
}
