package queue

import (
	"cmp"
	"context"
	"slices"
	"time"

	"google.golang.org/protobuf/types/known/durationpb"

	"github.com/skillserver/skillserver/internal/cache/record"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// What counts as recent.
const (
	recentTickets = 2000
	recentTime    = 15 * time.Minute
)

// Stats says how a queue is doing.
func (s *Service) Stats(ctx context.Context, name string) (*pb.QueueStats, error) {
	if _, err := s.Get(ctx, name); err != nil {
		return nil, err
	}
	var endings []ending
	r := s.runner(name)
	if err := r.ask(ctx, func() { endings = r.recent.since(r.now().Add(-recentTime)) }); err != nil {
		return nil, err
	}
	// Read second, so that no ticket counts as both matched and waiting.
	state, err := s.store.QueueState(ctx, name)
	if err != nil {
		return nil, err
	}

	stats := &pb.QueueStats{WaitingTickets: state.Head.GetTickets(), WaitingPlayers: state.Head.GetPlayers()}
	served := slices.DeleteFunc(slices.Clone(endings), func(e ending) bool { return e.expired })
	stats.MatchedTickets, stats.ExpiredTickets = int32(len(served)), int32(len(endings)-len(served))
	if len(served) == 0 {
		return stats, nil
	}
	for _, e := range served {
		stats.MeanSpread += e.spread / float64(len(served))
		stats.MeanBalance += e.balance / float64(len(served))
	}
	percentile := func(p int) *durationpb.Duration { return durationpb.New(served[(len(served)*p+99)/100-1].wait) }
	stats.WaitP50, stats.WaitP90, stats.WaitP99 = percentile(50), percentile(90), percentile(99)
	return stats, nil
}

// ending is how one ticket's wait ended.
type ending struct {
	at              time.Time
	wait            time.Duration
	party, expired  bool
	spread, balance float64
}

// recent is the latest endings. Every server reads every event, so each can keep its own.
type recent struct {
	endings []ending // a ring, once full
	next    int
}

func (r *recent) note(event *record.Event, now time.Time) {
	matches := matchesByID(event)
	for _, stored := range event.GetTickets() {
		ticket, match := stored.GetTicket(), matches[stored.GetMatchId()].GetMatch()
		e := ending{at: now, party: len(ticket.GetPlayers()) > 1, spread: match.GetSpread(), balance: match.GetPrediction().GetBalance()}
		switch {
		case ticket.GetBackfill() != nil:
			continue
		case stored.State() == matched, match.GetBackfillId() != "":
			e.wait = match.GetCreatedAt().AsTime().Sub(ticket.GetCreatedAt().AsTime())
		case stored.State() == expired && match == nil:
			e.expired = true
		default:
			continue
		}
		if len(r.endings) < recentTickets {
			r.endings = append(r.endings, e)
		} else {
			r.endings[r.next] = e
			r.next = (r.next + 1) % recentTickets
		}
	}
}

// since returns the endings after a time, shortest wait first.
func (r *recent) since(start time.Time) []ending {
	endings := slices.DeleteFunc(slices.Clone(r.endings), func(e ending) bool { return e.at.Before(start) })
	slices.SortFunc(endings, func(a, b ending) int { return cmp.Compare(a.wait, b.wait) })
	return endings
}

func matchesByID(event *record.Event) map[string]*record.Match {
	matches := make(map[string]*record.Match, len(event.GetMatches()))
	for _, match := range event.GetMatches() {
		matches[match.GetMatch().GetId()] = match
	}
	return matches
}
