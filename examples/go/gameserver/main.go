// Command gameserver is a small game server. Four players queue for a 2v2, and it hosts their
// match, rolls dice for it, reports the result and prints the leaderboard.
//
//	go run ./examples/go/gameserver [ADDRESS [KEY]]
package main

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"os/signal"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/skillserver/skillserver/client"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

const queue = "2v2"

func main() {
	log.SetFlags(0)
	flag.Parse()
	address := cmp.Or(flag.Arg(0), "127.0.0.1:50051")
	key := cmp.Or(flag.Arg(1), os.Getenv("SKILLSERVER_API_KEY"))
	if err := run(address, key); err != nil {
		log.Fatal(client.Reason(err), " ", err)
	}
}

func run(address, key string) error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	ctx, cancel := context.WithTimeout(ctx, time.Minute)
	defer cancel()

	c, err := client.Dial(address, client.WithAPIKey(key))
	if err != nil {
		return err
	}
	defer c.Close()

	fmt.Println("waiting for a match from", address)
	// In a real game, the backend queues the players and each game server hosts.
	everyone, playing := errgroup.WithContext(ctx)
	for _, party := range [][]string{{"ann", "bob"}, {"cy"}, {"di"}} {
		everyone.Go(func() error { return queueUp(playing, c, party) })
	}
	everyone.Go(func() error { return hostOneMatch(playing, c) })
	if err := everyone.Wait(); err != nil {
		return err
	}
	return printLeaderboard(ctx, c)
}

// queueUp waits until a party has a match and somewhere to play it.
func queueUp(ctx context.Context, c *client.Client, party []string) error {
	ticket := &pb.Ticket{Queue: queue}
	for _, id := range party {
		ticket.Players = append(ticket.Players, &pb.TicketPlayer{Id: id})
	}
	match, err := c.FindMatch(ctx, ticket)
	if err != nil {
		return err
	}
	fmt.Printf("%v: connect to %s\n", party, match.GetConnection())
	return nil
}

func printLeaderboard(ctx context.Context, c *client.Client) error {
	board, err := client.Retry(ctx, c.Ratings.ListLeaderboard, &pb.ListLeaderboardRequest{PageSize: 10})
	if err != nil {
		return err
	}
	for _, player := range board.GetPlayers() {
		fmt.Printf("%d. %s %.1f\n", player.GetPosition(), player.GetId(), player.GetOrdinal())
	}
	return nil
}
