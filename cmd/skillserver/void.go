package main

import (
	"context"
	"fmt"
	"time"

	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/skillserver/skillserver/internal/cli"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

type voidCmd struct {
	ladderFlags
	Matches []string `arg:"" optional:"" name:"match-id" help:"The results to void."`
	Player  string   `placeholder:"ID" help:"Void every result of this player's."`
	Since   string   `placeholder:"DATE" help:"Only those played from then on, such as 2026-03-01 (UTC) or 2026-03-01T18:00:00Z."`
	Reason  string   `placeholder:"TEXT" help:"Shown in histories."`
	DryRun  bool     `help:"Change nothing, and show who would move."`
}

func (c *voidCmd) Run(ctx context.Context, out *cli.Output) error {
	request := &pb.VoidResultsRequest{Ladder: c.Ladder, MatchIds: c.Matches, PlayerId: c.Player, Reason: c.Reason, DryRun: c.DryRun}
	if c.Since != "" {
		since, err := time.Parse(time.DateOnly, c.Since)
		if err != nil {
			since, err = time.Parse(time.RFC3339, c.Since)
		}
		if err != nil {
			return fmt.Errorf("--since: %q is neither a date such as 2026-03-01 nor a time such as 2026-03-01T18:00:00Z", c.Since)
		}
		request.Since = timestamppb.New(since)
	}
	return c.runJob(ctx, out, c.DryRun, "voided", func(admin pb.AdminServiceClient) (jobResponse, error) { return admin.VoidResults(ctx, request) })
}
