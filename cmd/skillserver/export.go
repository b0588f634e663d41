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
		start, err := ladder.Sequence(ctx)
		if err != nil {
			return 0, err
		}
		write := func(w io.Writer) error {
			written, err = c.write(ctx, w, ladder, start)
			return err
		}
		if c.Output == "" {
			err = write(out.Stdout)
		} else {
			err = cli.WriteFile(c.Output, write)
		}
		if end, _ := ladder.Sequence(ctx); c.What == "ratings" && end > start {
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
