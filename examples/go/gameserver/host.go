package main

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"

	"github.com/skillserver/skillserver/client"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// gameAddress is where players would connect.
const gameAddress = "dice.example.com:7777"

// hostOneMatch returns once a match has been played and rated.
func hostOneMatch(ctx context.Context, c *client.Client) error {
	reporter := c.NewReporter(context.WithoutCancel(ctx)) // a game that is over counts, even after Ctrl-C
	hosting, stop := context.WithCancel(ctx)
	defer stop()

	var rated bool
	var refused error
	stopped := c.HostMatches(hosting, &pb.ClaimMatchesRequest{Queue: queue}, client.Host{
		Allocate: func(context.Context, *pb.Match) (string, error) { return gameAddress, nil },
		Assigned: func(_ context.Context, match *pb.Match) {
			defer stop() // a real server would go on hosting
			// Report fails only once the reporter has given up, and then Close says why.
			_ = reporter.Report(play(match), func(receipt *pb.Receipt, err error) {
				if rated, refused = err == nil, err; rated {
					fmt.Printf("match %s is rated\n", receipt.GetMatchId())
				}
			})
		},
	})
	if err := reporter.Close(); err != nil || !rated {
		return cmp.Or(err, refused, stopped)
	}
	return nil
}

// play is the game: each player rolls a die, and the team with the higher total wins.
func play(match *pb.Match) *pb.MatchResult {
	for _, team := range match.GetTeams() {
		total := 0
		for range team.GetPlayers() {
			total += 1 + rand.N(6)
		}
		team.Score = new(float64(total))
	}
	// Under the match's id, the result counts once however often it is sent.
	return &pb.MatchResult{Ladder: match.GetLadder(), MatchId: match.GetId(), Teams: match.GetTeams()}
}
