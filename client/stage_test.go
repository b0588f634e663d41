package client_test

import (
	"context"
	"errors"
	"log"
	"os"

	"go.uber.org/zap"

	"github.com/skillserver/skillserver/client"
	"github.com/skillserver/skillserver/internal/cache"
	"github.com/skillserver/skillserver/internal/server"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// startServer stands in for `skillserver serve` in the examples.
func startServer() (address string, stop func()) {
	dir, err := os.MkdirTemp("", "skillserver-example-")
	check(err)
	store, err := cache.OpenEmbedded(context.Background(), dir, zap.NewNop())
	check(err)
	running, err := server.Start(context.Background(), store, server.Config{Listen: "127.0.0.1:0", Logger: zap.NewNop()})
	check(err)
	return running.Addr(), func() {
		running.Stop()
		check(errors.Join(store.Close(), os.RemoveAll(dir)))
	}
}

// connect returns a client of a new server.
func connect() (c *client.Client, stop func()) {
	address, stopServer := startServer()
	c, err := client.Dial(address)
	check(err)
	return c, func() {
		check(c.Close())
		stopServer()
	}
}

// hostAt sends a queue's matches to one game server, until the client is closed.
func hostAt(c *client.Client, queue, connection string) {
	_ = c.HostMatches(context.Background(), &pb.ClaimMatchesRequest{Queue: queue}, client.Host{
		Allocate: func(context.Context, *pb.Match) (string, error) { return connection, nil },
	})
}

// queueUp has a party wait for a match, until the client is closed.
func queueUp(c *client.Client, queue string, party ...string) {
	ticket := &pb.Ticket{Queue: queue}
	for _, id := range party {
		ticket.Players = append(ticket.Players, &pb.TicketPlayer{Id: id})
	}
	_, _ = c.FindMatch(context.Background(), ticket)
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
