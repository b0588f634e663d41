package ladder

import (
	"context"
	"slices"
	"time"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/skillserver/skillserver/internal/batch"
	"github.com/skillserver/skillserver/internal/cache"
	"github.com/skillserver/skillserver/internal/cache/record"
	"github.com/skillserver/skillserver/internal/fault"
	"github.com/skillserver/skillserver/internal/game"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// Report is a result on its way into a ladder.
type Report struct {
	ladder  string
	result  *pb.MatchResult // as the log holds it
	stamped bool            // played_at is the time of arrival
	players []string
	batch   *batch.Batch[change]

	sequence  int64
	rated     *record.RatedResult
	duplicate bool
	err       error
}

// Submit checks a result and queues it behind those submitted before, blocking while too
// many are waiting. The result must not be changed afterwards.
func (s *Service) Submit(ctx context.Context, result *pb.MatchResult) (*Report, error) {
	now := time.Now()
	if err := game.CheckResult(result, now); err != nil {
		return nil, err
	}
	r := &Report{
		ladder:  Name(result.GetLadder()),
		result:  &pb.MatchResult{MatchId: result.GetMatchId(), Teams: result.GetTeams(), PlayedAt: result.GetPlayedAt(), Importance: result.Importance},
		stamped: result.GetPlayedAt() == nil,
		players: game.PlayerIDs(result.GetTeams()),
	}
	if r.stamped {
		r.result.PlayedAt = timestamppb.New(now)
	}
	var err error
	r.batch, err = s.commits.Submit(ctx, r.ladder, r, len(r.players))
	return r, err
}

// Receipt waits for the result's commit.
func (r *Report) Receipt(ctx context.Context) (*pb.Receipt, error) {
	if err := r.batch.Wait(ctx); err != nil {
		return nil, err
	}
	if r.err != nil {
		return nil, r.err
	}
	receipt := receiptOf(r.sequence, r.rated)
	receipt.Duplicate = r.duplicate
	return receipt, nil
}

func (r *Report) needs() ([]string, cache.EntryKey) { return r.players, r.key() }

func (r *Report) key() cache.EntryKey { return cache.MatchKey(r.result.GetMatchId()) }

func (r *Report) apply(round *round) {
	first, logged := round.logged[r.key()]
	switch {
	case round.model == nil:
		r.err = notFound(r.ladder)
	case !logged:
		r.sequence, r.rated = round.next(), &record.RatedResult{Result: r.result, Stamped: r.stamped}
		r.duplicate, r.err = false, round.log(&record.Entry{Step: &record.Entry_Result{Result: r.rated}})
	case !r.repeats(first.Entry.GetResult()):
		r.err = fault.IDReused.Errorf("match_id %q was reported before with other content", r.result.GetMatchId())
	default:
		// If a reply was lost, this may be its own first attempt, which is no resend to the caller.
		r.duplicate = r.duplicate || !round.afterLostReply || r.sequence != first.Sequence
		r.sequence, r.rated, r.err = first.Sequence, first.Entry.GetResult(), nil
	}
}

// repeats reports whether this is the same result as one in the log, in any form that it has had.
func (r *Report) repeats(first *record.RatedResult) bool {
	return slices.ContainsFunc(append([]*pb.MatchResult{first.GetResult()}, first.GetFormer()...), func(form *pb.MatchResult) bool {
		sameTime := r.stamped && (first.GetStamped() || first.GetAmended() != nil) || proto.Equal(r.result.GetPlayedAt(), form.GetPlayedAt())
		sameImportance := game.Importance(r.result) == game.Importance(form)
		return sameTime && sameImportance && slices.EqualFunc(r.result.GetTeams(), form.GetTeams(), func(a, b *pb.Team) bool { return proto.Equal(a, b) })
	})
}
