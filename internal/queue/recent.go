package queue

import (
	"cmp"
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

// ending is how one ticket's wait ended.
type ending struct {
	at              time.Time
	wait            time.Duration
	party, expired  bool
	spread, balance float64
}

// recent is the latest endings and matches. Every server reads every event, so each can keep its own.
type recent struct {
	endings []ending // oldest first, as the matches are
	matches []*pb.FormedMatch
}

func (r *recent) note(event *record.Event, now time.Time) {
	matches := matchesByID(event)
	longest := make(map[*pb.Match]time.Duration)
	for _, stored := range event.GetTickets() {
		ticket, match := stored.GetTicket(), matches[stored.GetMatchId()].GetMatch()
		e := ending{at: now, party: len(ticket.GetPlayers()) > 1, spread: match.GetSpread(), balance: match.GetPrediction().GetBalance()}
		switch {
		case ticket.GetBackfill() != nil:
			continue
		case stored.State() == matched, match.GetBackfillId() != "":
			e.wait = match.GetCreatedAt().AsTime().Sub(ticket.GetCreatedAt().AsTime())
			longest[match] = max(longest[match], e.wait)
		case stored.State() == expired && match == nil:
			e.expired = true
		default:
			continue
		}
		r.endings = push(r.endings, e, recentTickets)
	}
	for _, stored := range event.GetMatches() {
		if wait, formed := longest[stored.GetMatch()]; formed {
			r.matches = push(r.matches, &pb.FormedMatch{Match: stored.GetMatch(), LongestWait: durationpb.New(wait)}, mostListed)
		}
	}
}

// push appends an item, and drops the oldest if that makes too many.
func push[T any](items []T, item T, most int) []T {
	return append(items[max(len(items)+1-most, 0):], item)
}

// since returns the endings after a time, shortest wait first.
func (r *recent) since(start time.Time) []ending {
	endings := slices.DeleteFunc(slices.Clone(r.endings), func(e ending) bool { return e.at.Before(start) })
	slices.SortFunc(endings, func(a, b ending) int { return cmp.Compare(a.wait, b.wait) })
	return endings
}

// matchesSince returns the matches formed after a time, newest first.
func (r *recent) matchesSince(start time.Time) (matches []*pb.FormedMatch) {
	for _, formed := range slices.Backward(r.matches) {
		if formed.GetMatch().GetCreatedAt().AsTime().After(start) {
			matches = append(matches, formed)
		}
	}
	return matches
}

func matchesByID(event *record.Event) map[string]*record.Match {
	matches := make(map[string]*record.Match, len(event.GetMatches()))
	for _, match := range event.GetMatches() {
		matches[match.GetMatch().GetId()] = match
	}
	return matches
}
