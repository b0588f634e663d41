package main

import (
	"context"
	"fmt"
	"io"

	"github.com/skillserver/skillserver/client"
	"github.com/skillserver/skillserver/internal/cli"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

type periodCmd struct {
	Close closePeriodCmd `cmd:"" help:"Rate the results that the open period has gathered."`
}

type closePeriodCmd struct {
	ladderFlags
	Name    string `arg:"" help:"What to call the period that ends."`
	Skipped int64  `placeholder:"N" help:"Close this many more periods, in which nobody played."`
}

func (c *closePeriodCmd) Run(ctx context.Context, out *cli.Output) error {
	closed, err := ask(c.Remote, func(server *client.Client) (*pb.ClosePeriodResponse, error) {
		return server.Admin.ClosePeriod(ctx, &pb.ClosePeriodRequest{Ladder: c.Ladder, Name: c.Name, Skipped: c.Skipped})
	})
	if err != nil {
		return err
	}
	return out.Print(closed, func(w io.Writer) {
		fmt.Fprintf(w, "Period %d, %q, is closed and its results are rated.\n", closed.GetPeriod().GetNumber(), c.Name)
	})
}
