package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/skillserver/skillserver/client"
	"github.com/skillserver/skillserver/internal/cli"
	"github.com/skillserver/skillserver/internal/standings"
)

type leaderboardCmd struct {
	cli.Remote
	Ladder string `default:"default" placeholder:"NAME" help:"The ladder to show (${default})."`
	Limit  int    `default:"20" placeholder:"N" help:"How many players to show (${default})."`
	Around string `placeholder:"ID" help:"Show the players around this one, instead of the top."`
}

func (c *leaderboardCmd) Validate() error {
	switch {
	case c.Limit < 1:
		return errors.New("--limit must be at least 1")
	case c.Around != "" && c.Limit > standings.MaxPage:
		return fmt.Errorf("--limit must be at most %d with --around", standings.MaxPage)
	}
	return nil
}

func (c *leaderboardCmd) Run(ctx context.Context, out *cli.Output) error {
	board, err := ask(c.Remote, func(server *client.Client) (*standings.Leaderboard, error) {
		return standings.FetchLeaderboard(ctx, server.Ratings, c.Ladder, c.Around, c.Limit)
	})
	if err != nil {
		return err
	}
	return out.Print(board, board.Print)
}
