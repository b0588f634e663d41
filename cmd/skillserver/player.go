package main

import (
	"context"
	"errors"

	"github.com/skillserver/skillserver/client"
	"github.com/skillserver/skillserver/internal/cli"
	"github.com/skillserver/skillserver/internal/standings"
)

type playerCmd struct {
	cli.Remote
	ID     string `arg:"" help:"The player's id."`
	Ladder string `default:"default" placeholder:"NAME" help:"The ladder to look on (${default})."`
	Limit  int    `default:"10" placeholder:"N" help:"How many recent matches to show (${default})."`
}

func (c *playerCmd) Validate() error {
	if c.Limit < 0 {
		return errors.New("--limit must not be negative")
	}
	return nil
}

func (c *playerCmd) Run(ctx context.Context, out *cli.Output) error {
	profile, err := ask(c.Remote, func(server *client.Client) (*standings.Profile, error) {
		return standings.FetchProfile(ctx, server.Ratings, c.Ladder, c.ID, c.Limit)
	})
	if err != nil {
		return err
	}
	return out.Print(profile, profile.Print)
}
