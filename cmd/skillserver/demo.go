package main

import (
	"context"
	"time"

	"github.com/skillserver/skillserver/internal/cli"
	"github.com/skillserver/skillserver/internal/demo"
)

type demoCmd struct {
	Model    string        `placeholder:"NAME" help:"The rating model, if not the default."`
	Players  int           `default:"100" help:"How many players there are."`
	Matches  int           `default:"2000" help:"How many matches they play; 0 for as many as there is time for."`
	Duration time.Duration `default:"5s" help:"The longest that they play for."`
	Seed     uint64        `default:"1" help:"The seed of their skills and luck."`
}

func (c *demoCmd) Run(ctx context.Context, out *cli.Output) error {
	report, err := demo.Demo(*c).Run(ctx, out.Stderr)
	if err != nil {
		return err
	}
	return out.Print(report, report.WriteText)
}
