package ladder

import (
	"fmt"
	"math"

	"github.com/skillserver/skillserver/internal/cache/record"
	"github.com/skillserver/skillserver/internal/fault"
	"github.com/skillserver/skillserver/internal/game"
	"github.com/skillserver/skillserver/internal/skill"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// rate applies a result and writes into it what it did. A voided one only joins its players' histories.
func (d *draft) rate(rated *record.RatedResult) error {
	teams := rated.GetResult().GetTeams()
	rated.Ratings, rated.Volatilities, rated.Previous = nil, nil, make([]int64, game.HeadCount(teams))
	rated.Period, rated.FirstChance = 0, 0
	if rated.GetVoided() == nil {
		if err := d.moveRatings(rated); err != nil {
			return err
		}
	}
	for i, seat := range game.Players(teams) {
		player := d.touch(seat.GetId())
		if player.LastResult != 0 {
			rated.Previous[i] = d.next() - player.LastResult
		}
		player.LastResult = d.next()
	}
	return nil
}

func (d *draft) moveRatings(rated *record.RatedResult) error {
	result := rated.GetResult()
	match := d.table.SeatResult(result, d.career)
	if model := d.periodic(); model != nil {
		return d.gather(model, rated, match)
	}
	if err := d.model.Rate(d.head.GetLearnt(), match, &d.update); err != nil {
		return fault.Invalid("teams", "%w", err)
	}
	if !isFinite(&d.update) {
		return fmt.Errorf("rating match %q gave a number that is not finite", result.GetMatchId())
	}

	rated.Ratings = make([]float64, 0, 4*len(d.update.Ratings))
	afters, hasVolatility := d.update.Ratings, d.update.Ratings[0].Volatility != 0
	for i, team := range match.Teams {
		for j, before := range team.Players {
			addChange(rated, before.Rating, afters[0], hasVolatility)
			d.edit(result.GetTeams()[i].GetPlayers()[j].GetId()).Career, afters = before.After(afters[0], match.At), afters[1:]
		}
	}
	d.head.Results++
	d.score(rated, match)
	d.head.Learnt = append(d.head.Learnt[:0], d.update.Learnt...)
	return nil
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
	if rated.GetVoided() != nil {
		teams = nil
	}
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
	return &pb.Receipt{
		MatchId: rated.GetResult().GetMatchId(), Sequence: sequence, Changes: changes,
		Voided: rated.GetVoided(), Amended: rated.GetAmended(), PendingPeriod: rated.GetPeriod(),
	}
}
