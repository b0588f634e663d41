package ladder

import (
	"cmp"
	"context"
	"math"
	"slices"

	"google.golang.org/protobuf/proto"

	"github.com/skillserver/skillserver/internal/cache"
	"github.com/skillserver/skillserver/internal/cache/record"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// movesShown is the most players that a dry run lists.
const movesShown = 1000

// rehearseRevision replays the log with the revision and without, so that results
// which arrive meanwhile cannot pass for its effects.
func (s *Service) rehearseRevision(ctx context.Context, ladder string, rev revision) (*pb.Impact, error) {
	v, err := s.open(ctx, ladder)
	if err != nil {
		return nil, err
	}
	var replays [2]*replay
	for i, rev := range []revision{{revise: func(*record.Entry) (bool, error) { return false, nil }}, rev} {
		if replays[i], err = newReplay(ctx, v, rev, func(context.Context, cache.LadderCommit) error { return nil }); err != nil {
			return nil, err
		}
		if err := replays[i].advance(ctx, v.Ladder); err != nil {
			return nil, err
		}
	}
	before, after := replays[0], replays[1]
	for id := range before.players {
		after.player(id)
	}
	var moves []*pb.RatingChange
	for id, player := range after.players {
		move := &pb.RatingChange{PlayerId: id, Before: ratingOf(before.career(id).Rating), After: ratingOf(after.career(id).Rating)}
		if (player.Known || before.player(id).Known) && !isErased(id) && !proto.Equal(move.GetBefore(), move.GetAfter()) {
			moves = append(moves, move)
		}
	}
	distance := func(move *pb.RatingChange) float64 {
		return math.Abs(move.GetAfter().GetMu() - move.GetBefore().GetMu())
	}
	slices.SortFunc(moves, func(a, b *pb.RatingChange) int {
		return cmp.Or(cmp.Compare(distance(b), distance(a)), cmp.Compare(a.GetPlayerId(), b.GetPlayerId()))
	})
	after.impact.PlayersMoved, after.impact.Moves = int64(len(moves)), moves[:min(len(moves), movesShown)]
	return after.impact, nil
}
