// Package load drives a server with simulated players, measures it and checks its answers.
//
// Each generator returns a nil report if it could not start. Otherwise it returns what it
// measured, together with an error if any call or check failed.
package load

import (
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
	"math"
	"strings"
	"time"

	"google.golang.org/grpc/status"

	"github.com/skillserver/skillserver/client"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// maxPopulation keeps a player's number within an id of 12 bytes, and a run within memory.
const maxPopulation = 10_000_000

// Settings are what every generator takes.
type Settings struct {
	Rate     float64       // operations a second; 0 is as many as the server takes
	Patience time.Duration // how long the server may go without answering
	Seed     uint64        // of the players' skills and luck
}

func (s Settings) check() error {
	if s.Rate != 0 && (math.IsNaN(s.Rate) || s.Rate < 0.001 || s.Rate > 1e9) {
		return fmt.Errorf("--rate must be 0 or from 0.001 to 1e9, not %g", s.Rate)
	}
	return checkPositive("--patience", s.Patience)
}

func checkPositive(flag string, d time.Duration) error {
	if d <= 0 {
		return fmt.Errorf("%s must be above 0, not %v", flag, d)
	}
	return nil
}

func checkRange(flag string, value, least, most int) error {
	if value < least || value > most {
		return fmt.Errorf("%s must be from %d to %d, not %d", flag, least, most, value)
	}
	return nil
}

// newRunID returns the 8 bytes that keep one run's ids apart from those of every other.
func newRunID() string { return strings.ToLower(rand.Text()[:8]) }

// remote is the server under load.
type remote struct {
	*client.Client
	patience time.Duration
}

// ask makes one call, which fails if the server takes longer than patience.
func ask[Request, Response, Option any](ctx context.Context, patience time.Duration,
	call func(context.Context, Request, ...Option) (Response, error), request Request,
) (Response, error) {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	return call(ctx, request)
}

func (r remote) queue(ctx context.Context, name string) (*pb.Queue, error) {
	found, err := ask(ctx, r.patience, r.Admin.GetQueue, &pb.GetQueueRequest{Name: name})
	if err != nil {
		return nil, fmt.Errorf("--queue %s: %w", name, err)
	}
	return found.GetQueue(), nil
}

// cancelTicket returns the ticket as it ended.
func (r remote) cancelTicket(ctx context.Context, ticket *pb.Ticket) (*pb.Ticket, error) {
	ended, err := ask(ctx, r.patience, r.Matchmaking.CancelTicket, &pb.CancelTicketRequest{Queue: ticket.GetQueue(), TicketId: ticket.GetId()})
	return ended.GetTicket(), err
}

// whileAlive returns a context that ends, with the cause, once the server has not answered
// about the queue for longer than patience. The client by itself waits for ever.
func (r remote) whileAlive(ctx context.Context, queue string) (context.Context, context.CancelCauseFunc) {
	ctx, stop := context.WithCancelCause(ctx)
	go func() {
		heard := time.Now()
		for sleep(ctx, r.patience/10) {
			_, err := ask(ctx, r.patience-time.Since(heard), r.Admin.GetQueue, &pb.GetQueueRequest{Name: queue})
			if err == nil {
				heard = time.Now()
			} else if time.Since(heard) >= r.patience*9/10 {
				stop(fmt.Errorf("the server has not answered for %v: %s", r.patience, status.Convert(err).Message()))
			}
		}
	}()
	return ctx, stop
}

// sleep reports whether d passed before ctx ended.
func sleep(ctx context.Context, d time.Duration) bool {
	if d <= 0 {
		return ctx.Err() == nil
	}
	timer := time.NewTimer(d)
	defer timer.Stop()
	select {
	case <-timer.C:
		return true
	case <-ctx.Done():
		return false
	}
}

// seats returns how many players a match of the queue has.
func seats(queue *pb.Queue) int {
	total := 0
	for _, size := range queue.GetTeamSizes() {
		total += int(size)
	}
	return total
}

func ladderName(name string) string { return cmp.Or(name, "default") }
