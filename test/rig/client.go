package rig

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

const (
	// attemptTimeout is how long a client stays with a server, which may be frozen.
	attemptTimeout = time.Second
	// longestThought paces the clients, to leave the servers most of a small machine.
	longestThought = 60 * time.Millisecond

	resultsPerStream = 4
	droppedOffers    = 0.05
)

// errNotYet asks for another attempt after one that did not fail.
var errNotYet = errors.New("not yet")

// client is one goroutine of traffic. Its choices follow from the seed.
type client struct {
	*Traffic
	name     string
	random   *rand.Rand
	place    int          // of the server that it is calling
	leavesOn *atomic.Bool // once set, a player cancels instead of waiting
}

// persist repeats a call, each time on any server, for as long as it fails in a way that a
// fault excuses. Any other failure goes into the verdict. It reports whether the call succeeded.
func (c *client) persist(what string, call func(context.Context, *Server) error) bool {
	for {
		time.Sleep(time.Duration(c.random.Int64N(int64(longestThought))))
		c.place = c.random.IntN(c.fleet.Size())
		ctx, cancel := context.WithTimeout(c.ctx, attemptTimeout)
		err := call(ctx, c.fleet.Server(c.place))
		cancel()

		switch code := status.Code(err); {
		case err == nil:
			return true
		case c.ctx.Err() != nil:
			if !c.Doomed() { // or else it was only sent home early
				c.witness.Complain(fmt.Errorf("%s is stuck, and cannot %s: %w", c.name, what, err))
			}
			return false
		case errors.Is(err, errNotYet):
		case code == codes.Unavailable, code == codes.DeadlineExceeded:
			c.setbacks.Add(1)
		default:
			c.witness.Complain(fmt.Errorf("%s cannot %s: %w", c.name, what, err))
			return false
		}
	}
}

// report streams a season a few results at a time, and returns all that passed over its streams.
func (c *client) report(season iter.Seq[*pb.MatchResult]) (outcomes []Outcome) {
	var sent, owed []*pb.MatchResult
	stream := func(ctx context.Context, s *Server) error {
		feed, err := s.feed(ctx, slices.Values(owed))
		if err != nil {
			return err
		}
		outcome := feed.Wait()
		outcomes = append(outcomes, outcome)
		c.receipts[c.place].Add(int64(len(outcome.Receipts)))
		for _, receipt := range outcome.Receipts {
			owed = slices.DeleteFunc(owed, func(r *pb.MatchResult) bool { return r.GetMatchId() == receipt.GetMatchId() })
		}
		if len(outcome.Refusals) > 0 {
			return status.Error(codes.Code(outcome.Refusals[0].GetCode()), outcome.Refusals[0].GetMessage())
		}
		return outcome.Complete()
	}
	for result := range season {
		if sent, owed = append(sent, result), append(owed, result); len(owed) < resultsPerStream {
			continue
		}
		owed = append(owed, sent[c.random.IntN(len(sent))]) // a resend, which must change nothing
		if !c.persist("report results", stream) || c.closing.Load() {
			break
		}
	}
	return outcomes
}

// play queues one player again and again, so that a hold that outlives its ticket shows.
func (c *client) play(stop *atomic.Bool, cancels float64) {
	for n, ok := 1, true; ok && !stop.Load(); n++ {
		id := fmt.Sprintf("%s ticket %d", c.name, n)
		ok = c.create(id) && (c.random.Float64() >= cancels || c.cancel(id)) && c.watch(id)
	}
}

func (c *client) create(id string) bool {
	ticket := &pb.Ticket{Queue: TrafficQueue, Id: id, Players: []*pb.TicketPlayer{{Id: c.name}}}
	return c.persist("create "+id, func(ctx context.Context, s *Server) error {
		return c.see(s.Matchmaking.CreateTicket(ctx, &pb.CreateTicketRequest{Ticket: ticket}))
	})
}

func (c *client) cancel(id string) bool {
	return c.persist("cancel "+id, func(ctx context.Context, s *Server) error { return c.cancelOnce(ctx, s, id) })
}

func (c *client) cancelOnce(ctx context.Context, s *Server, id string) error {
	return c.see(s.Matchmaking.CancelTicket(ctx, &pb.CancelTicketRequest{Queue: TrafficQueue, TicketId: id}))
}

// watch follows a ticket to its end.
func (c *client) watch(id string) bool {
	return c.persist("watch "+id, func(ctx context.Context, s *Server) error {
		if c.leavesOn.Load() {
			if err := c.cancelOnce(ctx, s, id); err != nil {
				return err
			}
		}
		watch, err := s.Matchmaking.WatchTicket(ctx, &pb.WatchTicketRequest{Queue: TrafficQueue, TicketId: id})
		var news *pb.WatchTicketResponse
		for err == nil && !hasEnded(news.GetTicket().GetState()) {
			news, err = watch.Recv()
			err = c.see(news, err)
		}
		if news.GetTicket().GetState() == assigned {
			c.assigned.Add(1)
		}
		return err
	})
}

// see shows the witness the ticket in a response, and passes the error on.
func (c *client) see(response interface{ GetTicket() *pb.Ticket }, err error) error {
	if err == nil {
		c.witness.SeeTicket(response.GetTicket())
	}
	return err
}

// host claims matches and assigns them, but drops a few, which must be offered again.
func (c *client) host() {
	c.persist("host matches", func(ctx context.Context, s *Server) error {
		offers, err := s.Matchmaking.ClaimMatches(ctx, &pb.ClaimMatchesRequest{Queue: TrafficQueue, MaxUnassigned: players})
		for err == nil {
			var offer *pb.ClaimMatchesResponse
			if offer, err = offers.Recv(); err == nil {
				err = c.assign(ctx, s, offer.GetMatch())
			}
		}
		switch {
		case c.closed.Load():
			return nil
		case status.Code(err) == codes.DeadlineExceeded:
			return errNotYet // a claim has no end of its own
		}
		return err
	})
}

func (c *client) assign(ctx context.Context, s *Server, match *pb.Match) error {
	if c.witness.SeeMatch(match); c.random.Float64() < droppedOffers {
		return nil
	}
	response, err := s.Matchmaking.AssignMatch(ctx, &pb.AssignMatchRequest{Queue: TrafficQueue, MatchId: match.GetId(), Connection: c.name})
	if err == nil {
		c.witness.SeeMatch(response.GetMatch())
	}
	if status.Code(err) == codes.FailedPrecondition {
		return nil // the offer lapsed, and another host was quicker
	}
	return err
}
