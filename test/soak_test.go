package test

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"iter"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"google.golang.org/protobuf/types/known/durationpb"

	"github.com/skillserver/skillserver/internal/cache"
	"github.com/skillserver/skillserver/internal/cache/redistest"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
	"github.com/skillserver/skillserver/test/rig"
)

var soakFor = flag.Duration("soak", 0, "how long clients come and vanish in the soak, which then waits five minutes for their tickets to go")

const (
	soakQueue    = "revolving door"
	visitPeriod  = 50 * time.Millisecond
	warmUpVisits = 150
	silentShare  = 0.1

	// heapAllowance is for what is bounded but fills slowly: statistics of recent tickets, and
	// pooled connections to Redis. In ten minutes, 270 bytes left behind per visit exceed it.
	heapAllowance = 1 << 20
)

func TestNothingIsLeftOfClientsThatVanish(t *testing.T) {
	if *soakFor == 0 {
		t.Skip("it takes minutes: run it with -soak 10m")
	}
	s := newSoak(t)

	// A server does some things on first use, so it begins only once it has seen every kind of visit.
	for range warmUpVisits {
		s.visit().Crash()
	}
	s.awaitQuiet()
	began := s.measure()
	t.Logf("at the start: %v", began)

	for end, pace := time.Now().Add(*soakFor), time.Tick(visitPeriod); time.Now().Before(end); <-pace {
		if visitor := s.visit(); s.random.Float64() < silentShare {
			visitor.FallSilent()
		} else {
			visitor.Crash()
		}
	}
	t.Logf("after %d visits: %v, and %d passing keys of queues", s.visits, s.measure(), len(s.passingKeys()))

	for end, poll := time.Now().Add(cache.Linger+rig.Patience), time.Tick(5*time.Second); ; <-poll {
		now := s.measure()
		if err := errors.Join(began.exceededBy(now), s.strayKeys()); err == nil || time.Now().After(end) {
			t.Logf("at the end: %v, and %d passing keys of queues", now, len(s.passingKeys()))
			must(t, err)
			return
		}
	}
}

// soak is servers, and one visitor after another.
type soak struct {
	t      *testing.T
	redis  *redistest.Server
	fleet  *rig.Fleet
	random *rand.Rand
	result func() (*pb.MatchResult, bool)
	visits int
}

func newSoak(t *testing.T) *soak {
	redis := redistest.Start(t)
	// A pooled connection keeps 160 KiB of buffers, so a large pool could hide a leak or pass for one.
	serve := rig.ServeCommand("--redis", redis.URL()+"?pool_size=4", "--pprof")
	s := &soak{t: t, redis: redis, fleet: rig.StartFleet(t, serve, serve, serve), random: rand.New(rand.NewPCG(1, 0))}
	server := s.fleet.Server(0)

	var stop func()
	s.result, stop = iter.Pull(rig.NewLeague(server).Season(1))
	t.Cleanup(stop)
	must(t, errorOf(server.Admin.PutQueue(rig.Context(t), &pb.PutQueueRequest{Queue: &pb.Queue{
		Name: soakQueue, TeamSizes: []int32{1, 1}, SameAttributes: []string{"mode"},
		TicketTtl: durationpb.New(2 * time.Second), AssignTimeout: durationpb.New(2 * time.Second),
	}})))
	return s
}

// visit returns a visitor that is in the middle of a call.
func (s *soak) visit() *rig.Visitor {
	s.t.Helper()
	s.visits++
	visitor := s.fleet.Server(s.random.IntN(s.fleet.Size())).Visit()

	// The call has no deadline, which would end it for the server. The timer only bounds our wait.
	ctx, cancel := context.WithCancel(s.t.Context())
	defer time.AfterFunc(rig.Patience, cancel).Stop()
	calls := []func(context.Context, *rig.Visitor) error{s.watch, s.claim, s.stream}
	must(s.t, calls[s.random.IntN(len(calls))](ctx, visitor))
	return visitor
}

// watch waits on a ticket that nobody can be matched with, so it is left to expire.
func (s *soak) watch(ctx context.Context, v *rig.Visitor) error {
	id := fmt.Sprint("loner ", s.visits)
	if err := join(ctx, v, id, id); err != nil {
		return err
	}
	watch, err := v.Matchmaking.WatchTicket(ctx, &pb.WatchTicketRequest{Queue: soakQueue, TicketId: id, WaitEvery: durationpb.New(time.Second)})
	if err != nil {
		return err
	}
	return errorOf(watch.Recv())
}

// claim brings a match about, and holds an offer that it never assigns.
func (s *soak) claim(ctx context.Context, v *rig.Visitor) error {
	offers, err := v.Matchmaking.ClaimMatches(ctx, &pb.ClaimMatchesRequest{Queue: soakQueue})
	if err != nil {
		return err
	}
	offered := make(chan error, 1)
	go func() { offered <- errorOf(offers.Recv()) }()

	// Claimers that have fallen silent are still dealt matches, so one may not be enough.
	for pair := 0; ; pair++ {
		for _, side := range []string{"home", "away"} {
			if err := join(ctx, v, fmt.Sprint(side, " ", s.visits, ".", pair), "duel"); err != nil {
				return err
			}
		}
		select {
		case err := <-offered:
			return err
		case <-time.After(visitPeriod):
		}
	}
}

// stream sends results, and stays for only the first receipt.
func (s *soak) stream(ctx context.Context, v *rig.Visitor) error {
	stream, err := v.Ratings.StreamResults(ctx)
	for sent := 0; sent < 4 && err == nil; sent++ {
		result, _ := s.result()
		err = stream.Send(&pb.StreamResultsRequest{Result: result})
	}
	if err != nil {
		return err
	}
	return errorOf(stream.Recv())
}

func join(ctx context.Context, v *rig.Visitor, id, mode string) error {
	return errorOf(v.Matchmaking.CreateTicket(ctx, &pb.CreateTicketRequest{Ticket: &pb.Ticket{
		Queue: soakQueue, Id: id, Players: []*pb.TicketPlayer{{Id: id}}, Attributes: map[string]string{"mode": mode},
	}}))
}

// awaitQuiet waits until every ticket has ended.
func (s *soak) awaitQuiet() {
	rig.Await(s.t, "the queue to empty", func() error {
		live, err := s.redis.Client().Keys(s.t.Context(), "skillserver:{queue:*}:tickets").Result()
		if len(live) > 0 {
			return fmt.Errorf("%q remains", live)
		}
		return err
	})
}

// passingKeys returns the queues' keys, except the definition and the head that each keeps.
func (s *soak) passingKeys() []string {
	keys, err := s.redis.Client().Keys(s.t.Context(), "skillserver:{queue:*").Result()
	must(s.t, err)
	return slices.DeleteFunc(keys, func(key string) bool {
		return strings.HasSuffix(key, "}:definition") || strings.HasSuffix(key, "}:head")
	})
}

func (s *soak) strayKeys() error {
	if keys := s.passingKeys(); len(keys) > 0 {
		return fmt.Errorf("%d keys remain, such as %q", len(keys), keys[0])
	}
	return nil
}

// footprints is what each server holds.
type footprints []footprint

type footprint struct{ goroutines, heap int }

func (f footprint) String() string {
	return fmt.Sprintf("(%d goroutines, %d KiB)", f.goroutines, f.heap>>10)
}

func (s *soak) measure() (all footprints) {
	for place := range s.fleet.Size() {
		server := s.fleet.Server(place)
		heap := server.LiveHeap()
		goroutines := math.Inf(1)
		for range 5 { // a reading may count goroutines that are just ending
			goroutines = min(goroutines, server.Metric("go_goroutines"))
		}
		all = append(all, footprint{goroutines: int(goroutines), heap: heap})
	}
	return all
}

func (began footprints) exceededBy(now footprints) error {
	for place, was := range began {
		if is := now[place]; is.goroutines > was.goroutines || is.heap > was.heap+heapAllowance {
			return fmt.Errorf("server %d began with %v and has %v", place, was, is)
		}
	}
	return nil
}
