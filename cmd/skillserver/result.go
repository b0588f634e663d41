package main

import (
	"context"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/skillserver/skillserver/client"
	"github.com/skillserver/skillserver/internal/cli"
	"github.com/skillserver/skillserver/internal/game"
	"github.com/skillserver/skillserver/internal/standings"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

type resultCmd struct {
	ladderFlags
	Match string `arg:"" name:"match-id" help:"The result to show."`
}

func (f ladderFlags) fetchResult(ctx context.Context, matchID string) (*pb.GetResultResponse, error) {
	return ask(f.Remote, func(server *client.Client) (*pb.GetResultResponse, error) {
		return server.Ratings.GetResult(ctx, &pb.GetResultRequest{Ladder: f.Ladder, MatchId: matchID})
	})
}

func (c *resultCmd) Run(ctx context.Context, out *cli.Output) error {
	found, err := c.fetchResult(ctx, c.Match)
	if err != nil {
		return err
	}
	var rows [][]string
	for i, team := range found.GetResult().GetTeams() {
		rows = append(rows, []string{fmt.Sprint(i + 1), orDash(team.Rank), orDash(team.Score), strings.Join(game.PlayerIDs([]*pb.Team{team}), ", ")})
	}
	return out.Print(found, func(w io.Writer) {
		fmt.Fprintf(w, "Match %q, played %s UTC\n", c.Match, found.GetResult().GetPlayedAt().AsTime().Format(time.DateTime))
		if corrections := standings.Corrections(found.GetReceipt()); corrections != "" {
			fmt.Fprintln(w, cli.Text(corrections))
		}
		fmt.Fprintln(w)
		cli.Table(w, []string{"TEAM", "RANK", "SCORE", "PLAYERS"}, rows)
		printChanges(w, found.GetReceipt().GetChanges())
	})
}

func orDash[T any](value *T) string {
	if value == nil {
		return "-"
	}
	return fmt.Sprint(*value)
}
