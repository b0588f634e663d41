package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/skillserver/skillserver/client"
	"github.com/skillserver/skillserver/internal/cli"
	"github.com/skillserver/skillserver/internal/exporter"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

type exportCmd struct {
	cli.Remote
	What   string `arg:"" optional:"" enum:"ratings,results" default:"ratings" help:"ratings (the default) or results."`
	Ladder string `default:"default" placeholder:"NAME" help:"The ladder to export (${default})."`
	Format string `enum:",csv,jsonl" default:"" placeholder:"FORMAT" help:"csv or jsonl. Unset, it is jsonl for an --output that ends so, and otherwise csv."`
	Output string `short:"o" placeholder:"FILE" help:"Write to this file instead of standard output."`
}

func (c *exportCmd) Run(ctx context.Context, out *cli.Output) error {
	if out.JSON && c.Output == "" {
		return errors.New("--json prints a summary, so it needs --output; for JSON Lines use --format jsonl")
	}
	written, err := ask(c.Remote, func(server *client.Client) (written int, err error) {
		ladder := exporter.Ladder{Server: server, Name: c.Ladder}
		start, err := ladder.Status(ctx)
		if err != nil {
			return 0, err
		}
		if c.What == "results" && start.GetTrimmed() > 0 {
			fmt.Fprintf(out.Stderr, "Retention has dropped the first %d entries, so these results will not give the same ratings. A backup is whole.\n", start.GetTrimmed())
		}
		if c.What == "ratings" && int64(listed(ctx, ladder)) < start.GetPlayers() {
			fmt.Fprintln(out.Stderr, "Only players who are on the leaderboard are written. An export of results has everyone.")
		}
		write := func(w io.Writer) error {
			written, err = c.write(ctx, w, ladder, start.GetSequence())
			return err
		}
		if c.Output == "" {
			err = write(out.Stdout)
		} else {
			err = cli.WriteFile(c.Output, write)
		}
		if end, _ := ladder.Status(ctx); c.What == "ratings" && end.GetSequence() > start.GetSequence() {
			fmt.Fprintln(out.Stderr, "The ladder changed meanwhile, so a player who climbed may be missing. An export of results is always whole.")
		}
		return written, err
	})
	if err != nil || c.Output == "" {
		return err
	}
	return out.Print(map[string]any{"file": c.Output, "written": written}, func(w io.Writer) {
		fmt.Fprintf(w, "Wrote %d entries to %s.\n", written, c.Output)
	})
}

func (c *exportCmd) write(ctx context.Context, w io.Writer, ladder exporter.Ladder, until int64) (int, error) {
	switch lines := c.Format == "jsonl" || c.Format == "" && strings.HasSuffix(c.Output, ".jsonl"); {
	case c.What == "ratings" && lines:
		return exporter.RatingsJSONL(w, ladder.Players(ctx))
	case c.What == "ratings":
		return exporter.RatingsCSV(w, ladder.Players(ctx))
	case lines:
		return exporter.ResultsJSONL(w, ladder.Log(ctx, until))
	default:
		return exporter.ResultsCSV(w, ladder.Log(ctx, until))
	}
}

func listed(ctx context.Context, ladder exporter.Ladder) int32 {
	page, _ := ladder.Server.Ratings.ListLeaderboard(ctx, &pb.ListLeaderboardRequest{Ladder: ladder.Name, PageSize: 1}) // the export reports a failure
	return page.GetTotalSize()
}
