package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/skillserver/skillserver/client"
	"github.com/skillserver/skillserver/internal/cli"
	"github.com/skillserver/skillserver/internal/standings"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

type leaderboardCmd struct {
	cli.Remote
	Ladder string   `default:"default" placeholder:"NAME" help:"The ladder to show (${default})."`
	Limit  int      `default:"20" placeholder:"N" help:"How many players to show (${default})."`
	Around string   `placeholder:"ID" help:"Show the players around this one, instead of the top."`
	Season int32    `placeholder:"N" help:"Show the final leaderboard of this closed season."`
	Friend []string `placeholder:"ID" sep:"none" help:"Show only these players. Repeatable."`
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
	request := &pb.ListLeaderboardRequest{Ladder: c.Ladder, AroundPlayerId: c.Around, Season: c.Season, PlayerIds: c.Friend}
	board, err := ask(c.Remote, func(server *client.Client) (*standings.Leaderboard, error) {
		return standings.FetchLeaderboard(ctx, server.Ratings, request, c.Limit)
	})
	if err != nil {
		return err
	}
	return out.Print(board, board.Print)
}
