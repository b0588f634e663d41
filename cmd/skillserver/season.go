package main

import (
	"context"
	"fmt"
	"io"
	"time"

	"github.com/skillserver/skillserver/client"
	"github.com/skillserver/skillserver/internal/cli"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

type seasonCmd struct {
	Close closeSeasonCmd `cmd:"" help:"End the season, keeping its leaderboard."`
	List  listSeasonsCmd `cmd:"" help:"List the closed seasons."`
}

type closeSeasonCmd struct {
	ladderFlags
	Name  string  `arg:"" help:"What to call the season that ends."`
	Pull  float64 `placeholder:"SHARE" help:"How far each rating moves to the ladder's initial_mu, from 0 to 1."`
	Doubt float64 `placeholder:"SHARE" help:"How far each uncertainty rises to the ladder's initial_sigma, from 0 to 1."`
}

func (c *closeSeasonCmd) Run(ctx context.Context, out *cli.Output) error {
	closed, err := ask(c.Remote, func(server *client.Client) (*pb.CloseSeasonResponse, error) {
		return server.Admin.CloseSeason(ctx, &pb.CloseSeasonRequest{Ladder: c.Ladder, Name: c.Name, SoftReset: &pb.SoftReset{Pull: c.Pull, Doubt: c.Doubt}})
	})
	if err != nil {
		return err
	}
	return out.Print(closed, func(w io.Writer) {
		fmt.Fprintf(w, "Season %q is closed. `skillserver leaderboard --season %d` shows how it ended.\n", c.Name, closed.GetSeason().GetNumber())
	})
}

type listSeasonsCmd struct{ ladderFlags }

func (c *listSeasonsCmd) Run(ctx context.Context, out *cli.Output) error {
	found, err := ask(c.Remote, func(server *client.Client) (*pb.GetLadderResponse, error) {
		return server.Admin.GetLadder(ctx, &pb.GetLadderRequest{Name: c.Ladder})
	})
	if err != nil {
		return err
	}
	seasons, rows := []cli.Message{}, [][]string{}
	for _, s := range found.GetStatus().GetSeasons() {
		seasons = append(seasons, cli.Message{Message: s})
		rows = append(rows, []string{
			fmt.Sprint(s.GetNumber()), s.GetName(), s.GetClosedAt().AsTime().Format(time.DateTime),
			fmt.Sprint(s.GetSoftReset().GetPull()), fmt.Sprint(s.GetSoftReset().GetDoubt()),
		})
	}
	return out.Print(map[string]any{"seasons": seasons}, func(w io.Writer) {
		cli.Table(w, []string{"#", "NAME", "CLOSED (UTC)", "PULL", "DOUBT"}, rows)
	})
}
