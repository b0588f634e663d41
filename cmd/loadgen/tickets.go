package main

import (
	"context"
	"time"

	"github.com/skillserver/skillserver/internal/cli"
	"github.com/skillserver/skillserver/internal/load"
)

type ticketsCmd struct {
	Queue     string        `default:"5v5" help:"The queue to join."`
	Count     int           `default:"10000" help:"How many tickets to create."`
	Creators  int           `default:"64" help:"How many tickets are being created at once."`
	PartySize int           `default:"1" help:"Make every fourth ticket a party of this size."`
	MaxWait   time.Duration `default:"45s" help:"Fail if enough tickets for a match wait this long without any."`
	Shared    sharedFlags   `embed:""`
}

func (c *ticketsCmd) Run(ctx context.Context, out *cli.Output) error {
	return generate(ctx, out, c.Shared.Remote, load.Tickets{
		Settings:  c.Shared.settings(),
		Queue:     c.Queue,
		Count:     c.Count,
		Creators:  c.Creators,
		PartySize: c.PartySize,
		MaxWait:   c.MaxWait,
	}.Run)
}
