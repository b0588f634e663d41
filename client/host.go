package client

import (
	"context"
	"errors"
	"sync"

	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// Host gives game servers to matches. Its functions are called concurrently,
// each match on a goroutine of its own.
type Host struct {
	// Allocate finds a game server for an offered match and returns where its players
	// connect. If it fails, the match is offered again after the queue's offer_timeout.
	// It is required.
	Allocate func(ctx context.Context, match *pb.Match) (connection string, err error)
	// Assigned, if set, is called once the players have been told where to connect.
	// It may last as long as the game, and holds up no other match.
	Assigned func(ctx context.Context, match *pb.Match)
	// Lost, if set, is called instead when the assignment failed, because another host
	// was first, the match expired or ctx ended, so that the game server can be freed.
	// The match carries the connection that Allocate gave.
	Lost func(match *pb.Match, err error)
}

// HostMatches claims matches as the request says and assigns each to a game server,
// reconnecting whenever the server is away. It returns a gRPC status error when ctx
// ends or the claim is refused, after every call to host has returned.
//
// Offers are made at least once: when an assignment takes as long as the queue's
// offer_timeout, the host may be asked about the same match again.
func (c *Client) HostMatches(ctx context.Context, claim *pb.ClaimMatchesRequest, host Host) error {
	if host.Allocate == nil {
		return errors.New("host matches: Host.Allocate is required")
	}
	h := &hosting{Host: host, matchmaking: c.Matchmaking}
	defer h.workers.Wait()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	return h.pace.repeat(ctx, func(ctx context.Context) error { return h.claim(ctx, claim) })
}

// hosting is one call of HostMatches.
type hosting struct {
	Host
	matchmaking pb.MatchmakingServiceClient
	pace        pacer
	inHand      sync.Map // the ids of the matches that workers have
	workers     sync.WaitGroup
}

// claim takes offers from one stream until it fails. The server bounds how many are unassigned.
func (h *hosting) claim(ctx context.Context, claim *pb.ClaimMatchesRequest) error {
	offers, err := h.matchmaking.ClaimMatches(ctx, claim)
	if err != nil {
		return err
	}
	for {
		offer, err := offers.Recv()
		if err != nil {
			return err
		}
		h.pace = pacer{}
		match := offer.GetMatch()
		if _, again := h.inHand.LoadOrStore(match.GetId(), nil); !again {
			h.workers.Go(func() {
				defer h.inHand.Delete(match.GetId())
				h.place(ctx, match)
			})
		}
	}
}

func (h *hosting) place(ctx context.Context, match *pb.Match) {
	connection, err := h.Allocate(ctx, match)
	if err != nil {
		return
	}
	match.Connection = connection
	switch err := h.assign(ctx, match); {
	case err == nil && h.Assigned != nil:
		h.Assigned(ctx, match)
	case err != nil && h.Lost != nil:
		h.Lost(match, err)
	}
}

// assign may repeat itself, since the same assignment twice is harmless.
func (h *hosting) assign(ctx context.Context, match *pb.Match) error {
	request := &pb.AssignMatchRequest{Queue: match.GetQueue(), MatchId: match.GetId(), Connection: match.GetConnection()}
	return new(pacer).repeat(ctx, func(ctx context.Context) error {
		_, err := h.matchmaking.AssignMatch(ctx, request)
		return err
	})
}
