package ladder

import (
	"cmp"
	"fmt"
	"math"
	"time"

	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/skillserver/skillserver/internal/cache"
	"github.com/skillserver/skillserver/internal/cache/record"
	"github.com/skillserver/skillserver/internal/fault"
	"github.com/skillserver/skillserver/internal/game"
	"github.com/skillserver/skillserver/internal/skill"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// gather adds a result to its players' tallies, and leaves their careers as the period began.
func (d *draft) gather(model skill.Periodic, rated *record.RatedResult, match skill.Match) error {
	teams := rated.GetResult().GetTeams()
	sums := make([]skill.Tally, game.HeadCount(teams))
	for i, seat := range game.Players(teams) {
		copy(sums[i][:], settled(&d.player(seat.GetId()).Player, d.head, model).Tally.GetSums())
	}
	if err := model.Gather(match, sums); err != nil {
		return fault.Invalid("teams", "%w", err)
	}
	if !areFinite(sums) {
		return fmt.Errorf("gathering match %q gave a number that is not finite", rated.GetResult().GetMatchId())
	}

	hasVolatility := match.Teams[0].Players[0].Volatility != 0
	for i, team := range match.Teams {
		for j, seated := range team.Players {
			addChange(rated, seated.Rating, seated.Rating, hasVolatility)
			d.addGame(teams[i].GetPlayers()[j], seated.Career, sums[0], match.At)
			sums = sums[1:]
		}
	}
	rated.Period = d.head.GetPeriods().GetClosed() + 1
	d.head.Periods.Results++
	d.head.Results++
	d.score(rated, match)
	return nil
}

func (d *draft) addGame(seat *pb.Participant, career skill.Career, sums skill.Tally, at time.Time) {
	before := d.player(seat.GetId())
	debut := !before.Known || before.Season < len(d.head.GetSeasons())
	player := d.edit(seat.GetId())
	tally := cmp.Or(player.Tally, &record.Tally{Debut: debut})
	tally.Sums, tally.Age = sums[:], cmp.Or(seat.Age, tally.Age)
	if tally.Games++; tally.GetLastPlayed() == nil || at.After(tally.GetLastPlayed().AsTime()) {
		tally.LastPlayed = timestamppb.New(at)
	}
	player.Career, player.Tally = career, tally
}

func areFinite(tallies []skill.Tally) bool {
	var sum float64
	for _, tally := range tallies {
		for _, x := range tally {
			sum += x
		}
	}
	return !math.IsNaN(sum) && !math.IsInf(sum, 0)
}

// settled returns a record with the games of a closed period rated, or the same record if it has none.
// The outcome does not depend on when that is done, so storing it needs no log entry.
func settled(player *cache.Player, head *record.LadderHead, model skill.Model) *cache.Player {
	tally := player.Tally
	if tally == nil || player.Periods >= head.GetPeriods().GetClosed() {
		return player
	}
	after := *player
	after.Tally, after.Periods = nil, player.Periods+1
	if model, ok := model.(skill.Periodic); ok {
		var sums skill.Tally
		copy(sums[:], tally.GetSums())
		rating := model.Settle(game.Player(&pb.Participant{Age: tally.Age}, player.Career), sums)
		after.Career = player.After(rating, tally.GetLastPlayed().AsTime())
		after.Games = player.Games + skill.GamesCounted(model, int(tally.GetGames()))
	}
	return &after
}

// settle makes a record [settled].
func (d *draft) settle(player *cache.Player) {
	if player.Tally != nil {
		*player = *settled(player, d.head, d.model)
	}
}

// idle returns a rating after some periods without a game.
func idle(model skill.Model, rating skill.Rating, periods int64) skill.Rating {
	if periods > 0 {
		if model, ok := model.(skill.Periodic); ok {
			return model.Idle(rating, int(periods))
		}
	}
	return rating
}
