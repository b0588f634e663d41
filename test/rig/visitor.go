package rig

import (
	"context"
	"errors"
	"net"
	"sync/atomic"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"

	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// Visitor is a client with one connection of its own, which it can drop without a goodbye.
type Visitor struct {
	Ratings     pb.RatingServiceClient
	Matchmaking pb.MatchmakingServiceClient

	conn *grpc.ClientConn
	wire *wire
}

// Visit connects a new visitor, which must later vanish.
func (s *Server) Visit() *Visitor {
	s.tb.Helper()
	tcp, err := net.Dial("tcp", s.Addr)
	if err != nil {
		s.tb.Fatal(err)
	}
	v := &Visitor{wire: &wire{Conn: tcp}}
	var dialled atomic.Bool
	v.conn, err = grpc.NewClient("passthrough:///"+s.Addr,
		grpc.WithTransportCredentials(insecure.NewCredentials()),
		grpc.WithContextDialer(func(context.Context, string) (net.Conn, error) {
			if dialled.Swap(true) {
				return nil, errors.New("a visitor does not come back")
			}
			return v.wire, nil
		}))
	if err != nil {
		s.tb.Fatal(err)
	}
	s.tb.Cleanup(func() { _ = tcp.Close() })
	v.Ratings, v.Matchmaking = pb.NewRatingServiceClient(v.conn), pb.NewMatchmakingServiceClient(v.conn)
	return v
}

// Crash resets the connection, as the kernel does for a process that dies.
func (v *Visitor) Crash() {
	_ = v.wire.Conn.(*net.TCPConn).SetLinger(0) // failing that, it is an ordinary close
	_ = v.wire.Conn.Close()
	_ = v.conn.Close()
}

// FallSilent leaves the connection open and never uses it again, as a phone in a tunnel does.
// Only the server's keepalive can find that out.
func (v *Visitor) FallSilent() {
	v.wire.silent.Store(true)
	_ = v.conn.Close()
}

// wire is a connection that can stop passing on what its owner does.
type wire struct {
	net.Conn
	silent atomic.Bool
}

func (w *wire) Write(p []byte) (int, error) {
	if w.silent.Load() {
		return len(p), nil
	}
	return w.Conn.Write(p)
}

func (w *wire) Close() error {
	if w.silent.Load() {
		return w.SetReadDeadline(time.Now()) // frees our reader, and tells the server nothing
	}
	return w.Conn.Close()
}
