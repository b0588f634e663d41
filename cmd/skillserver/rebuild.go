package main

import (
	"context"

	"github.com/skillserver/skillserver/internal/cli"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

type rebuildCmd struct {
	ladderFlags
	Model          string             `placeholder:"NAME" suggest:"${models}" help:"Rate the whole log under this model."`
	Param          map[string]float64 `placeholder:"PARAM=V" help:"And with this parameter changed. Repeatable."`
	ByPlayedAt     bool               `help:"Put results in the order in which they were played."`
	DropSetPlayers bool               `help:"Leave out the ratings that were brought from elsewhere."`
	DryRun         bool               `help:"Change nothing, and show who would move."`
}

func (c *rebuildCmd) Run(ctx context.Context, out *cli.Output) error {
	var done string
	if c.ByPlayedAt {
		done = "moved"
	}
	return c.runJob(ctx, out, c.DryRun, done, func(admin pb.AdminServiceClient) (jobResponse, error) {
		return admin.RebuildLadder(ctx, &pb.RebuildLadderRequest{
			Ladder: c.Ladder, Model: c.Model, Params: c.Param, ByPlayedAt: c.ByPlayedAt, DropSetPlayers: c.DropSetPlayers, DryRun: c.DryRun,
		})
	})
}
