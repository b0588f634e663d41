// Package client talks to Skillserver from Go. It adds reconnection and resending
// to the generated stubs:
//
//   - [Client.FindMatch] queues a player or a party and waits for its match.
//   - [Client.HostMatches] claims matches and gives each a game server.
//   - A [Reporter] streams results, and resends them until each has an answer.
//   - [Retry] repeats any other call, made on one of the stubs in [Client].
//
// An error from the server is a gRPC status, and [Reason] names its cause.
package client

import (
	"fmt"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/backoff"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/keepalive"

	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// Client is a connection to Skillserver, made by [Dial]. It is safe for concurrent use.
// Its fields are the generated stubs, which send each call once.
type Client struct {
	Ratings     pb.RatingServiceClient
	Matchmaking pb.MatchmakingServiceClient
	Admin       pb.AdminServiceClient
	Engagement  pb.EngagementServiceClient

	conn *grpc.ClientConn
}

// Dial returns a client of the server at target, such as "127.0.0.1:50051". It connects
// on first use, in plain text unless given [WithTLS] or other transport credentials.
func Dial(target string, options ...grpc.DialOption) (*Client, error) {
	// gRPC's own back-off grows to two minutes, far longer than a server takes to restart.
	reconnect := backoff.Config{BaseDelay: 100 * time.Millisecond, Multiplier: 1.6, Jitter: 0.2, MaxDelay: 2 * time.Second}
	conn, err := grpc.NewClient(target, append([]grpc.DialOption{
		grpc.WithTransportCredentials(insecure.NewCredentials()),
		grpc.WithConnectParams(grpc.ConnectParams{Backoff: reconnect, MinConnectTimeout: 5 * time.Second}),
		// Pings find a server that has vanished without closing its connection.
		grpc.WithKeepaliveParams(keepalive.ClientParameters{Time: 30 * time.Second, Timeout: 20 * time.Second}),
	}, options...)...)
	if err != nil {
		return nil, fmt.Errorf("dial %s: %w", target, err)
	}
	return &Client{
		Ratings:     pb.NewRatingServiceClient(conn),
		Matchmaking: pb.NewMatchmakingServiceClient(conn),
		Admin:       pb.NewAdminServiceClient(conn),
		Engagement:  pb.NewEngagementServiceClient(conn),
		conn:        conn,
	}, nil
}

// Close ends the connection and every call on it.
func (c *Client) Close() error { return c.conn.Close() }
