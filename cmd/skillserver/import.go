package main

import (
	"context"

	"github.com/skillserver/skillserver/client"
	"github.com/skillserver/skillserver/internal/cli"
	"github.com/skillserver/skillserver/internal/importer"
)

type importCmd struct {
	cli.Remote
	History historyFlags `embed:""`
	Ladder  string       `default:"default" placeholder:"NAME" help:"The ladder to rate the matches on (${default})."`
}

func (c *importCmd) Run(ctx context.Context, out *cli.Output) error {
	history, err := c.History.open(ctx, out)
	if err != nil {
		return err
	}
	defer history.Close()

	job := importer.Job{History: history, Ladder: c.Ladder, Progress: out.Stderr}
	summary, err := ask(c.Remote, func(server *client.Client) (importer.Summary, error) {
		return job.Run(ctx, server)
	})
	if err != nil {
		return err
	}
	if err := out.Print(summary, summary.Print); err != nil {
		return err
	}
	return summary.Err()
}
