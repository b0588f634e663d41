package main

import (
	"context"
	"errors"
	"fmt"

	"google.golang.org/protobuf/encoding/protojson"

	"github.com/skillserver/skillserver/internal/cli"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

type amendCmd struct {
	ladderFlags
	Match  string    `arg:"" name:"match-id" help:"The result to amend."`
	Ranks  []int32   `placeholder:"R1,R2" help:"Its teams' right ranks, in the order that the result command shows."`
	Scores []float64 `placeholder:"S1,S2" help:"Their right scores. Without --ranks, these decide the order."`
	Teams  []byte    `type:"filecontent" placeholder:"FILE" help:"A MatchResult in JSON whose teams, and played_at if it has one, replace the result's; - is standard input."`
	Reason string    `placeholder:"TEXT" help:"Shown in histories."`
	DryRun bool      `help:"Change nothing, and show who would move."`
}

func (c *amendCmd) Run(ctx context.Context, out *cli.Output) error {
	return c.runJob(ctx, out, c.DryRun, "amended", func(admin pb.AdminServiceClient) (jobResponse, error) {
		result, err := c.amended(ctx)
		if err != nil {
			return new(pb.AmendResultResponse), err
		}
		return admin.AmendResult(ctx, &pb.AmendResultRequest{Result: result, Reason: c.Reason, DryRun: c.DryRun})
	})
}

func (c *amendCmd) amended(ctx context.Context) (*pb.MatchResult, error) {
	result := new(pb.MatchResult)
	switch {
	case c.Teams != nil:
		if err := protojson.Unmarshal(c.Teams, result); err != nil {
			return nil, fmt.Errorf("--teams: %w", err)
		}
	case c.Ranks == nil && c.Scores == nil:
		return nil, errors.New("give --ranks, --scores or --teams")
	default:
		found, err := c.fetchResult(ctx, c.Match)
		if err != nil {
			return nil, err
		}
		result = found.GetResult()
	}
	result.Ladder, result.MatchId = c.Ladder, c.Match

	teams := result.GetTeams()
	if c.Ranks != nil && len(c.Ranks) != len(teams) || c.Scores != nil && len(c.Scores) != len(teams) {
		return nil, fmt.Errorf("the result has %d teams, so give as many ranks or scores", len(teams))
	}
	for i, team := range teams {
		if c.Scores != nil {
			team.Score, team.Rank = &c.Scores[i], nil
		}
		if c.Ranks != nil {
			team.Rank = &c.Ranks[i]
		}
	}
	return result, nil
}
