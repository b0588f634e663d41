package queue

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"
	"time"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/durationpb"

	"github.com/skillserver/skillserver/internal/cache/record"
	"github.com/skillserver/skillserver/internal/fault"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

const (
	defaultListed, mostListed = 20, 100
	// maxListBytes ends a list early, well inside the 4 MiB that gRPC clients take by default.
	maxListBytes = 2 << 20
)

// Tickets returns the tickets that have waited longest.
func (s *Service) Tickets(ctx context.Context, request *pb.ListTicketsRequest) ([]*pb.WaitingTicket, error) {
	r, limit, err := s.listing(ctx, request)
	if err != nil {
		return nil, err
	}
	var waiting []*record.Ticket
	var now time.Time
	if err := r.ask(ctx, func() { waiting, now = slices.Collect(maps.Values(r.mirror.waiting)), r.now() }); err != nil {
		return nil, err
	}
	waiting = oldest(waiting, limit)
	waits, err := r.outlooks(ctx, waiting...)
	if err != nil {
		return nil, err
	}
	tickets := make([]*pb.WaitingTicket, len(waiting))
	for i, stored := range waiting {
		waited := max(now.Sub(stored.GetTicket().GetCreatedAt().AsTime()), 0)
		tickets[i] = &pb.WaitingTicket{Ticket: shown(stored, nil), Waited: durationpb.New(waited), Wait: waits[i]}
	}
	return fitting(tickets), nil
}

// Matches returns the latest matches.
func (s *Service) Matches(ctx context.Context, request *pb.ListMatchesRequest) (matches []*pb.FormedMatch, err error) {
	r, limit, err := s.listing(ctx, request)
	if err != nil {
		return nil, err
	}
	err = r.ask(ctx, func() { matches = r.recent.matchesSince(r.now().Add(-recentTime)) })
	return fitting(matches[:min(limit, len(matches))]), err
}

type listRequest interface {
	GetQueue() string
	GetLimit() int32
}

func (s *Service) listing(ctx context.Context, request listRequest) (*runner, int, error) {
	limit := cmp.Or(int(request.GetLimit()), defaultListed)
	if limit < 0 || limit > mostListed {
		return nil, 0, fault.Invalid("limit", "must be from 0 to %d, not %d", mostListed, limit)
	}
	if _, err := s.Get(ctx, request.GetQueue()); err != nil {
		return nil, 0, err
	}
	return s.runner(request.GetQueue()), limit, nil
}

// oldest returns the first few tickets in order of arrival, without sorting a long queue.
func oldest(tickets []*record.Ticket, few int) (first []*record.Ticket) {
	byArrival := func(a, b *record.Ticket) int {
		x, y := a.GetTicket(), b.GetTicket()
		return cmp.Or(x.GetCreatedAt().AsTime().Compare(y.GetCreatedAt().AsTime()), strings.Compare(x.GetId(), y.GetId()))
	}
	for _, ticket := range tickets {
		if len(first) < few || byArrival(ticket, first[few-1]) < 0 {
			at, _ := slices.BinarySearchFunc(first, ticket, byArrival)
			first = slices.Insert(first, at, ticket)
			first = first[:min(few, len(first))]
		}
	}
	return first
}

// fitting returns as much of a list as one answer can carry.
func fitting[M proto.Message](list []M) []M {
	bytes := 0
	for i, message := range list {
		if bytes += proto.Size(message); bytes > maxListBytes {
			return list[:i+1]
		}
	}
	return list
}
