package main

import (
	"context"
	"strings"

	"github.com/skillserver/skillserver/internal/cli"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

type eraseCmd struct {
	ladderFlags
	Players []string `arg:"" optional:"" name:"player-id" help:"The players to erase. This cannot be undone."`
	From    []byte   `type:"filecontent" placeholder:"FILE" help:"More of them, one a line; - is standard input."`
}

func (c *eraseCmd) Run(ctx context.Context, out *cli.Output) error {
	listed := strings.FieldsFunc(strings.TrimPrefix(string(c.From), "\ufeff"), func(r rune) bool { return r == '\n' || r == '\r' })
	for _, line := range listed {
		if trimmed := strings.TrimSpace(line); trimmed != line && trimmed != "" {
			listed = append(listed, trimmed) // the spaces may or may not be part of the id
		}
	}
	return c.runJob(ctx, out, false, "that named them", func(admin pb.AdminServiceClient) (jobResponse, error) {
		return admin.ErasePlayers(ctx, &pb.ErasePlayersRequest{Ladder: c.Ladder, PlayerIds: append(listed, c.Players...)})
	})
}
