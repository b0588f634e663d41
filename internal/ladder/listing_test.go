package ladder_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp/cmpopts"
	"google.golang.org/protobuf/types/known/durationpb"
	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/skillserver/skillserver/internal/fault"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

func (c *club) set(players ...*pb.Player) {
	c.Helper()
	c.ok(c.SetPlayers(c.ctx, &pb.SetPlayersRequest{Players: players}))
}

func settled(id string, mu float64) *pb.Player {
	return &pb.Player{Id: id, Rating: &pb.Rating{Mu: mu, Sigma: 1}, Games: 10}
}

func ruled(rules *pb.LeaderboardRules) *pb.Ladder {
	return &pb.Ladder{Model: "trueskill", Params: map[string]float64{"initial_sigma": 9}, Leaderboard: rules}
}

func TestASeasonKeepsItsLeaderboardAndResetsByItsRule(t *testing.T) {
	onEachStore(t, ruled(&pb.LeaderboardRules{PlacementGames: 2}), func(c *club) {
		c.set(settled("ann", 45), settled("bob", 15))
		final := c.board(0)
		request := &pb.CloseSeasonRequest{Name: "spring", SoftReset: &pb.SoftReset{Pull: 0.25, Doubt: 0.5}}
		closed := must(c.CloseSeason(c.ctx, request))(c)
		c.same("a resend", must(c.CloseSeason(c.ctx, request))(c), closed)
		c.same("ann", c.player("ann"), &pb.Player{Id: "ann", Rating: &pb.Rating{Mu: 40, Sigma: 5}, Ordinal: 25, Games: 10, Peak: 45, PlacementGamesLeft: 2})

		c.same("bob before his first game", c.report(duel("1", "bob", "cy")).GetChanges()[0].GetBefore(), &pb.Rating{Mu: 17.5, Sigma: 5})
		c.same("after one game", c.listed(), "")
		c.report(duel("2", "bob", "di"))
		c.same("after two", c.listed(), "bob ")
		c.same("the final leaderboard", c.board(1), final)
		c.failsWith(fault.SeasonNotFound)(c.Leaderboard(c.ctx, &pb.ListLeaderboardRequest{Season: 3}))
	})
}

func TestTiersPercentilesAndFriends(t *testing.T) {
	tiers := []*pb.Tier{{Name: "champion", TopPercent: new(1.0)}, {Name: "gold", MinOrdinal: new(27.0)}, {Name: "bronze"}}
	onEachStore(t, ruled(&pb.LeaderboardRules{Tiers: tiers}), func(c *club) {
		c.set(settled("a", 50), settled("b", 40), settled("c", 30), settled("d", 20))
		show := func(players []*pb.Player) (text string) {
			for _, p := range players {
				text += fmt.Sprintf("%d %s %v %s, ", p.GetPosition(), p.GetId(), p.GetPercentile(), p.GetTier())
			}
			return text
		}
		c.same("the leaderboard", show(c.board(0)), "1 a 100 champion, 2 b 75 gold, 3 c 50 gold, 4 d 25 bronze, ")
		friends := must(c.Leaderboard(c.ctx, &pb.ListLeaderboardRequest{PlayerIds: []string{"d", "stranger", "b", "d"}}))(c)
		c.same("friends", show(friends.GetPlayers()), "2 b 75 gold, 4 d 25 bronze, ")
		c.same("how many", friends.GetTotalSize(), int32(2))
	})
}

func TestChangingTheRulesRelistsEveryoneAndTheIdleDropOff(t *testing.T) {
	onEachStore(t, ruled(&pb.LeaderboardRules{Disabled: true}), func(c *club) {
		gone, going, here := settled("gone", 50), settled("going", 40), settled("here", 30)
		gone.LastPlayedAt, here.LastPlayedAt = day(0), timestamppb.Now()
		c.set(gone, here)
		c.same("with no leaderboard", c.listed(), "")
		c.put(ruled(nil))
		c.same("with one", c.listed(), "gone here ")

		c.put(ruled(&pb.LeaderboardRules{InactiveAfter: durationpb.New(time.Hour)}))
		c.same("with the idle left off", c.listed(), "here ")
		going.LastPlayedAt = timestamppb.New(time.Now().Add(2*time.Second - time.Hour))
		c.set(going)
		c.await("a player to drop off", func() bool { return c.listed() == "here " })
		c.report(duel("1", "gone", "going"))
		c.same("after they play", c.listed(), "gone going here ")
	})
}

func TestRetentionByAgeGoesByArrival(t *testing.T) {
	t.Parallel()
	c := embeddedClub(t, &pb.Ladder{Retention: &pb.Retention{MaxAge: durationpb.New(time.Hour)}})
	c.report(season(1, 5)...) // played years ago
	before := c.ratings()
	c.put(&pb.Ladder{Retention: &pb.Retention{MaxAge: durationpb.New(time.Hour), MaxEntries: 6}})
	c.await("the first trim", func() bool { return c.status().GetTrimmed() > 0 })
	c.same("entries trimmed", c.status().GetTrimmed(), int64(1))

	c.put(&pb.Ladder{Retention: &pb.Retention{MaxAge: durationpb.New(time.Second)}})
	c.await("the whole log to go", func() bool { return c.status().GetTrimmed() == 8 })
	must(c.Rebuild(c.ctx, &pb.RebuildLadderRequest{}))(c)
	c.same("the ladder", c.ratings(), before)
}

func TestStakesAreWhatAResultThenDoes(t *testing.T) {
	t.Parallel()
	for outcome, stakeOf := range []func(*pb.Stake) float64{(*pb.Stake).GetLoss, (*pb.Stake).GetDraw, (*pb.Stake).GetWin} {
		c := embeddedClub(t, ruled(nil))
		c.set(settled("ann", 30))
		result := duel("1", "ann", "bob")
		result.Teams[1].Rank = new(int32(outcome))
		stakes := must(c.Predict(c.ctx, &pb.PredictRequest{Teams: result.GetTeams(), WithStakes: true}))(c).GetStakes()
		change := c.report(result).GetChanges()[0]
		c.same("ann's stake", stakeOf(stakes[0]), change.GetAfter().GetMu()-change.GetBefore().GetMu(), cmpopts.EquateApprox(0, 1e-12))
	}
}
