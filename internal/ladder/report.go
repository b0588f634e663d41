package ladder

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/skillserver/skillserver/internal/batch"
	"github.com/skillserver/skillserver/internal/cache"
	"github.com/skillserver/skillserver/internal/cache/record"
	"github.com/skillserver/skillserver/internal/fault"
	"github.com/skillserver/skillserver/internal/game"
	"github.com/skillserver/skillserver/internal/skill"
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
		result:  &pb.MatchResult{MatchId: result.GetMatchId(), Teams: result.GetTeams(), PlayedAt: result.GetPlayedAt()},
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

func (r *Report) apply(d *draft) {
	first, logged := d.logged[r.key()]
	switch {
	case d.model == nil:
		r.err = notFound(r.ladder)
	case !logged:
		r.duplicate, r.err = false, r.rate(d)
	case !r.repeats(first.Entry.GetResult()):
		r.err = fault.IDReused.Errorf("match_id %q was reported before with other content", r.result.GetMatchId())
	default:
		// If a reply was lost, this may be its own first attempt, which is no resend to the caller.
		r.duplicate = r.duplicate || !d.afterLostReply || r.sequence != first.Sequence
		r.sequence, r.rated, r.err = first.Sequence, first.Entry.GetResult(), nil
	}
}

// repeats reports whether this is the same result as one in the log.
func (r *Report) repeats(first *record.RatedResult) bool {
	sameTime := r.stamped && first.GetStamped() || proto.Equal(r.result.GetPlayedAt(), first.GetResult().GetPlayedAt())
	return sameTime && slices.EqualFunc(r.result.GetTeams(), first.GetResult().GetTeams(),
		func(a, b *pb.Team) bool { return proto.Equal(a, b) })
}

func (r *Report) rate(d *draft) error {
	playedAt := r.result.GetPlayedAt().AsTime()
	match := d.table.Seat(r.result.GetTeams(), playedAt, d.career)
	if err := d.model.Rate(d.head.GetLearnt(), match, &d.update); err != nil {
		return fault.Invalid("teams", "%w", err)
	}
	if !isFinite(&d.update) {
		return fmt.Errorf("rating match %q gave a number that is not finite", r.result.GetMatchId())
	}

	r.rated = &record.RatedResult{
		Result:   r.result,
		Stamped:  r.stamped,
		Ratings:  make([]float64, 0, 4*len(r.players)),
		Previous: make([]int64, len(r.players)),
	}
	r.sequence = d.log(&record.Entry{Step: &record.Entry_Result{Result: r.rated}})
	hasVolatility := d.model.Newcomer(d.head.GetLearnt()).Volatility != 0
	for i, id := range r.players {
		before, after := d.career(id), d.update.Ratings[i]
		addChange(r.rated, before.Rating, after, hasVolatility)
		player := d.edit(id)
		if player.LastResult != 0 {
			r.rated.Previous[i] = r.sequence - player.LastResult
		}
		player.Career, player.LastResult = before.After(after, playedAt), r.sequence
	}
	d.head.Results++
	d.score(match)
	d.head.Learnt = append(d.head.Learnt[:0], d.update.Learnt...)
	return nil
}

const (
	// scoreWindow is about how many results the running log loss covers.
	scoreWindow = 1000
	// leastChance keeps one confident miss from being an infinite loss.
	leastChance = 1e-6
)

// score adds a match to the running log loss, by what was known before it.
func (d *draft) score(match skill.Match) {
	winner, loser := match.Teams[0], match.Teams[1]
	if winner.Rank == loser.Rank {
		return
	} else if winner.Rank > loser.Rank {
		winner, loser = loser, winner
	}
	loss := -math.Log(max(d.model.WinChance(d.head.GetLearnt(), winner, loser, match.At), leastChance))
	d.head.Scored++
	d.head.LogLoss += (loss - d.head.GetLogLoss()) / float64(min(d.head.GetScored(), scoreWindow))
}

// isFinite is the last guard against a fault in a model spreading through a ladder.
func isFinite(update *skill.Update) bool {
	var sum float64
	for _, rating := range update.Ratings {
		sum += rating.Mu + rating.Sigma + rating.Volatility
		for _, x := range rating.Memory {
			sum += float64(x)
		}
	}
	for _, x := range update.Learnt {
		sum += x
	}
	return !math.IsNaN(sum) && !math.IsInf(sum, 0)
}

// addChange packs the next player's change as receiptOf unpacks it.
func addChange(rated *record.RatedResult, before, after skill.Rating, hasVolatility bool) {
	rated.Ratings = append(rated.Ratings, before.Mu, before.Sigma, after.Mu, after.Sigma)
	if hasVolatility {
		rated.Volatilities = append(rated.Volatilities, before.Volatility, after.Volatility)
	}
}

func receiptOf(sequence int64, rated *record.RatedResult) *pb.Receipt {
	teams := rated.GetResult().GetTeams()
	// One allocation for all the messages: this runs for every result.
	parts := make([]struct {
		change        pb.RatingChange
		before, after pb.Rating
	}, game.HeadCount(teams))
	changes := make([]*pb.RatingChange, len(parts))
	for i, player := range game.Players(teams) {
		p, figures := &parts[i], rated.GetRatings()[4*i:]
		p.before.Mu, p.before.Sigma, p.after.Mu, p.after.Sigma = figures[0], figures[1], figures[2], figures[3]
		if volatilities := rated.GetVolatilities(); len(volatilities) > 0 {
			p.before.Volatility, p.after.Volatility = volatilities[2*i], volatilities[2*i+1]
		}
		p.change.PlayerId, p.change.Before, p.change.After = player.GetId(), &p.before, &p.after
		changes[i] = &p.change
	}
	return &pb.Receipt{MatchId: rated.GetResult().GetMatchId(), Sequence: sequence, Changes: changes}
}
