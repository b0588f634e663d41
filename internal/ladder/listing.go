package ladder

import (
	"cmp"
	"fmt"
	"time"

	"github.com/skillserver/skillserver/internal/cache"
	"github.com/skillserver/skillserver/internal/cache/record"
	"github.com/skillserver/skillserver/internal/fault"
	"github.com/skillserver/skillserver/internal/game"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// rulesOf returns the rules of a season's leaderboard, and the time at which they are judged.
func rulesOf(head *record.LadderHead, season int, now time.Time) (*pb.LeaderboardRules, time.Time) {
	if closed := head.GetSeasons(); season < len(closed) {
		return closed[season].GetLeaderboard(), closed[season].GetSeason().GetClosedAt().AsTime()
	}
	return head.GetDefinition().GetLadder().GetLeaderboard(), now
}

// standing places a record on the leaderboard of its own season.
func (d *draft) standing(player *cache.Player) cache.Standing {
	rules, at := rulesOf(d.head, player.Season, d.now)
	patience := rules.GetInactiveAfter().AsDuration()
	// One who was given a rating and no last game has no time to count from.
	canDropOff := patience > 0 && !player.LastPlayed.IsZero()
	listed := player.Known && !isErased(player.ID) && !rules.GetDisabled() && !player.Tally.GetDebut() &&
		player.Games-player.EarlierGames >= int(rules.GetPlacementGames()) &&
		(!canDropOff || player.LastPlayed.Unix() >= at.Add(-patience).Unix())
	tracked := listed && canDropOff && player.Season == len(d.head.GetSeasons())
	return cache.Standing{
		Player: player, Ordinal: d.model.Ordinal(player.Rating),
		Listed: listed, Tracked: tracked, Untracked: patience > 0 && !tracked, Periodic: d.head.GetPeriods() != nil,
	}
}

// listsDifferently reports whether two sets of rules could list different players.
func listsDifferently(a, b *pb.LeaderboardRules) bool {
	return a.GetDisabled() != b.GetDisabled() || a.GetPlacementGames() != b.GetPlacementGames() ||
		a.GetInactiveAfter().AsDuration() != b.GetInactiveAfter().AsDuration()
}

// place sets what follows from a listed player's position on a leaderboard of that size.
func place(player *pb.Player, position, size int, rules *pb.LeaderboardRules) {
	if position == 0 {
		return
	}
	above := 100 * float64(position-1) / float64(max(size, position))
	player.Position, player.Percentile = int32(position), 100-above
	for _, tier := range rules.GetTiers() {
		if (tier.MinOrdinal == nil || player.GetOrdinal() >= tier.GetMinOrdinal()) && (tier.TopPercent == nil || above < tier.GetTopPercent()) {
			player.Tier = tier.GetName()
			return
		}
	}
}

func checkLeaderboard(rules *pb.LeaderboardRules) error {
	switch {
	case rules.GetPlacementGames() < 0:
		return fault.Invalid("leaderboard.placement_games", "must not be negative")
	case rules.GetInactiveAfter() != nil && rules.GetInactiveAfter().AsDuration() < time.Second:
		return fault.Invalid("leaderboard.inactive_after", "must be at least a second")
	case len(rules.GetTiers()) > game.MaxNames:
		return fault.Invalid("leaderboard.tiers", "there are %d; the limit is %d", len(rules.GetTiers()), game.MaxNames)
	}
	for i, tier := range rules.GetTiers() {
		field := fmt.Sprintf("leaderboard.tiers[%d]", i)
		if err := cmp.Or(game.CheckID(field+".name", tier.GetName()), game.CheckFinite(field+".min_ordinal", tier.GetMinOrdinal())); err != nil {
			return err
		}
		if top := tier.GetTopPercent(); tier.TopPercent != nil && !(top > 0 && top <= 100) {
			return fault.Invalid(field+".top_percent", "must be above 0 and at most 100, not %v", top)
		}
	}
	return nil
}
