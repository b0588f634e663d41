package main

import (
	"context"
	"time"

	"github.com/skillserver/skillserver/internal/cli"
	"github.com/skillserver/skillserver/internal/demo"
)

const (
	demoPlayers = 100
	// keptPlayers is enough to fill its queues at the pace of people.
	keptPlayers = 500
)

type demoCmd struct {
	Keep       bool          `help:"Stay up with live traffic and the dashboard, until interrupted."`
	Model      string        `placeholder:"NAME" suggest:"${models}" help:"The rating model, if not the default."`
	Players    *int          `placeholder:"N" help:"How many players there are (100, or 500 with --keep)."`
	Matches    int           `default:"2000" help:"How many matches they play; 0 for as many as there is time for. With --keep, each ladder's history."`
	Duration   time.Duration `default:"5s" help:"The longest that those matches take."`
	Seed       uint64        `default:"1" help:"The seed of their skills and luck."`
	Listen     string        `placeholder:"HOST:PORT" help:"Where on loopback to serve gRPC, if not on a free port."`
	HTTPListen string        `placeholder:"HOST:PORT" help:"Where on loopback to serve HTTP and the dashboard. Unset, --keep takes a free port."`
}

func (c *demoCmd) Run(ctx context.Context, out *cli.Output) error {
	show := demo.Demo{
		Model: c.Model, Players: c.players(), Matches: c.Matches, Duration: c.Duration, Seed: c.Seed,
		Listen: c.Listen, HTTPListen: c.HTTPListen,
	}
	if c.Keep {
		return show.Keep(ctx, out.Stderr, func(at demo.Addresses) error { return out.Print(at, at.WriteText) })
	}
	report, err := show.Run(ctx, out.Stderr)
	if err != nil {
		return err
	}
	return out.Print(report, report.WriteText)
}

func (c *demoCmd) players() int {
	switch {
	case c.Players != nil:
		return *c.Players
	case c.Keep:
		return keptPlayers
	default:
		return demoPlayers
	}
}
