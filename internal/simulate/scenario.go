// Package simulate runs a queue definition through the real matchmaker on a virtual
// clock, so that a designer can see its waits and its fairness before launch. The
// same scenario always gives the same outcome.
package simulate

import (
	"errors"
	"fmt"
	"time"

	"github.com/skillserver/skillserver/internal/queue"
	"github.com/skillserver/skillserver/internal/skill"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// These bound a run's time and memory.
const (
	maxPlayers  = 5_000_000
	maxDuration = 24 * time.Hour
	// maxPatience stands in for a longer ticket_ttl as the time that a queue gets to
	// fill up beforehand and to serve its tickets afterwards.
	maxPatience = time.Hour
)

// Scenario is a queue and the players who come to it.
type Scenario struct {
	Queue *pb.Queue
	Model skill.Model // of the queue's ladder
	Crowd Crowd
	Seed  uint64
	// WarmUp is how long the queue fills before anything is measured, and Duration
	// is for how long it is then measured.
	WarmUp, Duration time.Duration
	// Rewarm has a run start again with a warm-up of the ticket_ttl if its waits
	// outlast WarmUp, which is a sign that the queue was still filling.
	Rewarm bool
}

// patience returns the longest that a run follows one of the queue's tickets.
func patience(definition *pb.Queue) time.Duration {
	return min(queue.TicketTTL(definition), maxPatience)
}

func (s Scenario) check() error {
	if err := queue.CheckFor(s.Queue, s.Model); err != nil {
		return err
	}
	if err := s.Crowd.check(queue.Rules(s.Queue), s.Model); err != nil {
		return err
	}
	longest := s.WarmUp + s.Duration + patience(s.Queue)
	if s.Rewarm {
		longest += max(patience(s.Queue)-s.WarmUp, 0)
	}
	switch players := s.Crowd.Rate * longest.Seconds(); {
	case s.Duration <= 0 || s.Duration > maxDuration:
		return errors.New("the duration must be above 0 and at most 24h")
	case s.WarmUp < 0 || s.WarmUp > maxDuration:
		return errors.New("the warm-up must be from 0 to 24h")
	case players > maxPlayers:
		return fmt.Errorf("a run of up to %v would bring %.3g players, and the limit is %d: lower the rate, the duration or the warm-up", longest, players, maxPlayers)
	}
	return nil
}
