package demo

import (
	"context"
	"errors"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/skillserver/skillserver/client"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// offersAtOnce keeps the opening rush from waiting for game servers.
const offersAtOnce = 16

// live has every party come and go, and hosts their games, until ctx ends or something fails.
func (w *world) live(ctx context.Context) error {
	group, ctx := errgroup.WithContext(ctx)
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	reporter := w.client.NewReporter(ctx, client.WithPatience(0)) // a laptop may sleep
	for _, m := range w.modes {
		group.Go(func() error { return w.host(ctx, m, reporter, fail) })
	}
	for _, p := range formParties(len(w.numbers), w.seed) {
		group.Go(func() error { return w.visit(ctx, p) })
	}
	_ = group.Wait()     // the first failure is the context's cause
	_ = reporter.Close() // fails for that same cause
	return context.Cause(ctx)
}

// host is a mode's game servers.
func (w *world) host(ctx context.Context, m mode, reporter *client.Reporter, fail func(error)) error {
	claim := &pb.ClaimMatchesRequest{Queue: m.queue.GetName(), MaxUnassigned: offersAtOnce}
	return w.client.HostMatches(ctx, claim, client.Host{
		Allocate: func(context.Context, *pb.Match) (string, error) { return "game.example:7777", nil },
		Assigned: func(ctx context.Context, match *pb.Match) {
			if !pause(ctx, m.length) {
				return
			}
			w.play(m, match.GetTeams())
			result := &pb.MatchResult{Ladder: match.GetLadder(), MatchId: match.GetId(), Teams: match.GetTeams()}
			err := reporter.Report(result, func(_ *pb.Receipt, err error) {
				if err != nil {
					fail(err)
				}
			})
			if err != nil {
				fail(err)
			}
		},
	})
}

// visit is a party's evening: they queue, play, rest and queue again.
func (w *world) visit(ctx context.Context, p *party) error {
	for away := p.lateness(); pause(ctx, away); {
		m := p.choose(w.modes)
		_, err := w.client.FindMatch(ctx, p.ticket(m.queue))
		if err != nil && !errors.Is(err, client.ErrTicketExpired) && !errors.Is(err, client.ErrTicketCancelled) {
			return err
		}
		away = m.length + p.rest()
	}
	return ctx.Err()
}

// pause reports whether the time passed before ctx ended.
func pause(ctx context.Context, d time.Duration) bool {
	select {
	case <-time.After(d):
		return true
	case <-ctx.Done():
		return false
	}
}
