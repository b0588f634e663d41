package queue

import (
	"context"
	"slices"

	"google.golang.org/protobuf/types/known/durationpb"

	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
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
