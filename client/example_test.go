package client_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"sync"
	"time"

	"google.golang.org/protobuf/types/known/durationpb"

	"github.com/skillserver/skillserver/client"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

func ExampleDial() {
	address, stop := startServer()
	defer stop()

	// Beyond loopback, add client.WithTLS(nil).
	c, err := client.Dial(address, client.WithAPIKey("a key from the server's --api-keys file"))
	if err != nil {
		log.Print(err)
		return
	}
	defer c.Close()

	found, err := c.Admin.GetQueue(context.Background(), &pb.GetQueueRequest{Name: "5v5"})
	if err != nil {
		log.Print(err)
		return
	}
	fmt.Println(found.GetQueue().GetTeamSizes())
	// Output: [5 5]
}

func ExampleReporter() {
	c, stop := connect()
	defer stop()

	reporter := c.NewReporter(context.Background())
	for _, id := range []string{"m1", "m2", "m1"} {
		result := &pb.MatchResult{MatchId: id, Teams: []*pb.Team{
			{Players: []*pb.Participant{{Id: "ann"}}, Rank: new(int32(1))},
			{Players: []*pb.Participant{{Id: "bob"}}, Rank: new(int32(2))},
		}}
		err := reporter.Report(result, func(receipt *pb.Receipt, err error) {
			if err != nil {
				log.Printf("%s is not rated: %v", id, err)
				return
			}
			fmt.Println(id, "is rated; duplicate:", receipt.GetDuplicate())
		})
		if err != nil {
			break // Close says why
		}
	}
	// Close waits for every answer.
	if err := reporter.Close(); err != nil {
		log.Print(err)
	}
	// Output:
	// m1 is rated; duplicate: false
	// m2 is rated; duplicate: false
	// m1 is rated; duplicate: true
}

func ExampleClient_FindMatch() {
	c, stop := connect()
	defer stop()
	go hostAt(c, "2v2", "game-7.example.com:7777")
	go queueUp(c, "2v2", "cy", "di")

	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	party := &pb.Ticket{Queue: "2v2", Players: []*pb.TicketPlayer{{Id: "ann"}, {Id: "bob"}}}
	switch match, err := c.FindMatch(ctx, party); {
	case errors.Is(err, client.ErrTicketExpired):
		fmt.Println("nobody to play against")
	case err != nil:
		log.Print(err)
	default:
		fmt.Println("connect to", match.GetConnection())
	}
	// Output: connect to game-7.example.com:7777
}

func ExampleOnTicketChange_readyCheck() {
	c, stop := connect()
	defer stop()
	ctx := context.Background()
	ranked := &pb.Queue{Name: "ranked", TeamSizes: []int32{1, 1}, ReadyCheck: durationpb.New(20 * time.Second)}
	if _, err := c.Admin.PutQueue(ctx, &pb.PutQueueRequest{Queue: ranked}); err != nil {
		log.Print(err)
		return
	}
	go hostAt(c, "ranked", "game-7.example.com:7777")

	accept := client.OnTicketChange(func(ticket *pb.Ticket) {
		if ticket.GetState() != pb.TicketState_TICKET_STATE_PROPOSED {
			return
		}
		yes := &pb.AcceptMatchRequest{Queue: ticket.GetQueue(), TicketId: ticket.GetId(), MatchId: ticket.GetMatch().GetId()}
		if _, err := client.Retry(ctx, c.Matchmaking.AcceptMatch, yes); err != nil {
			log.Print(err)
		}
	})
	var players sync.WaitGroup
	for _, id := range []string{"ann", "bob"} {
		players.Go(func() {
			match, err := c.FindMatch(ctx, &pb.Ticket{Queue: "ranked", Players: []*pb.TicketPlayer{{Id: id}}}, accept)
			fmt.Println(id, match.GetConnection(), err)
		})
	}
	players.Wait()
	// Unordered output:
	// ann game-7.example.com:7777 <nil>
	// bob game-7.example.com:7777 <nil>
}

func ExampleClient_HostMatches() {
	c, stop := connect()
	defer stop()
	go queueUp(c, "1v1", "ann")
	go queueUp(c, "1v1", "bob")

	ctx, shutDown := context.WithCancel(context.Background())
	defer shutDown()
	err := c.HostMatches(ctx, &pb.ClaimMatchesRequest{Queue: "1v1"}, client.Host{
		Allocate: func(context.Context, *pb.Match) (string, error) {
			return "game-7.example.com:7777", nil
		},
		Assigned: func(_ context.Context, match *pb.Match) {
			fmt.Println(len(match.GetTeams()), "teams are on their way to", match.GetConnection())
			shutDown()
		},
		Lost: func(match *pb.Match, err error) {
			fmt.Println(match.GetConnection(), "is free again:", err)
		},
	})
	if ctx.Err() == nil {
		log.Print(err)
	}
	// Output: 2 teams are on their way to game-7.example.com:7777
}

func ExampleRetry() {
	c, stop := connect()
	defer stop()

	// The deadline is how long to wait for a server that is away.
	ctx, cancel := context.WithTimeout(context.Background(), 30*time.Second)
	defer cancel()
	found, err := client.Retry(ctx, c.Ratings.GetPlayers, &pb.GetPlayersRequest{PlayerIds: []string{"ann"}})
	if err != nil {
		log.Print(err)
		return
	}
	fmt.Println("games:", found.GetPlayers()[0].GetGames())
	// Output: games: 0
}

func ExampleReason() {
	c, stop := connect()
	defer stop()

	_, err := c.Ratings.ListLeaderboard(context.Background(), &pb.ListLeaderboardRequest{AroundPlayerId: "ann"})
	switch client.Reason(err) {
	case client.ReasonPlayerNotListed:
		fmt.Println("play a match to get on the leaderboard")
	case client.ReasonLadderNotFound:
		fmt.Println("this mode is not ranked")
	}
	// Output: play a match to get on the leaderboard
}
