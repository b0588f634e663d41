package main

import (
	"context"
	"fmt"
	"io"

	"github.com/skillserver/skillserver/client"
	"github.com/skillserver/skillserver/internal/cli"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

type deleteCmd struct {
	cli.Remote
	Kind string `arg:"" enum:"ladder,queue" help:"ladder or queue."`
	Name string `arg:"" help:"Which one. This cannot be undone."`
}

func (c *deleteCmd) Run(ctx context.Context, out *cli.Output) error {
	_, err := ask(c.Remote, func(server *client.Client) (any, error) {
		if c.Kind == "queue" {
			return server.Admin.DeleteQueue(ctx, &pb.DeleteQueueRequest{Name: c.Name})
		}
		return server.Admin.DeleteLadder(ctx, &pb.DeleteLadderRequest{Name: c.Name})
	})
	if err != nil {
		return err
	}
	return out.Print(map[string]string{c.Kind: c.Name}, func(w io.Writer) { fmt.Fprintf(w, "Deleted %s %q.\n", c.Kind, c.Name) })
}
