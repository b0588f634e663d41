package ladder_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"google.golang.org/protobuf/proto"

	"github.com/skillserver/skillserver/internal/game"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// diary is the test's own account of a ladder's log: each step by its sequence, and what
// has since been done to the results. Nothing in it is read back from the log.
type diary struct {
	mu      sync.Mutex
	steps   map[int64]func(*club)
	results map[string]*pb.MatchResult // nil once voided
	ids     []string
}

func (d *diary) report(c *club, result *pb.MatchResult) {
	receipt, err := c.try(result)
	if err != nil {
		c.Error(err)
		return
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	id := result.GetMatchId()
	d.results[id], d.ids = result, append(d.ids, id)
	d.steps[receipt.GetSequence()] = func(fresh *club) {
		if now := d.results[id]; now != nil {
			fresh.report(now)
		}
	}
}

// step takes a step while no reports are flowing, so that its sequence is known.
func (d *diary) step(c *club, take func(*club)) {
	take(c)
	d.steps[c.status().GetSequence()] = take
}

// during keeps results flowing for as long as a correction takes. They are of days and players that it does not touch.
func (d *diary) during(c *club, round int, correct func()) {
	var done atomic.Bool
	var reporters sync.WaitGroup
	for reporter := range 2 {
		reporters.Go(func() {
			random := rand.New(rand.NewPCG(uint64(round), uint64(reporter)))
			for i := 0; i < 5 || !done.Load() && i < 40; i++ {
				result := randomResult(random, fmt.Sprint("live", round, reporter, i))
				result.PlayedAt = day(-1)
				d.report(c, result)
			}
		})
	}
	correct()
	done.Store(true)
	reporters.Wait()
}

func TestACorrectedLadderEqualsOneFedTheCorrectedLog(t *testing.T) {
	for seed, model := range []string{"adaptive", "trueskill", "glicko2"} {
		t.Run(model, func(t *testing.T) {
			definition := &pb.Ladder{Model: model, Leaderboard: &pb.LeaderboardRules{PlacementGames: int32(seed)}}
			onEachStore(t, definition, func(c *club) {
				d := &diary{steps: map[int64]func(*club){}, results: map[string]*pb.MatchResult{}}
				random := rand.New(rand.NewPCG(uint64(seed), uint64(len(c.Name()))))
				for round := range 12 {
					for i := range 5 {
						d.report(c, randomResult(random, fmt.Sprint("m", round, "-", i)))
					}
					d.administer(c, random, round, definition)
					d.correct(c, random, round)
				}

				fresh := embeddedClub(c.T, definition)
				for sequence := range c.status().GetSequence() + 1 {
					if take := d.steps[sequence]; take != nil {
						take(fresh)
					}
				}
				c.same("the ladder", c.ratings(), fresh.ratings())
			})
		})
	}
}

func (d *diary) administer(c *club, random *rand.Rand, round int, definition *pb.Ladder) {
	switch round % 4 {
	case 0:
		set := &pb.SetPlayersRequest{Players: []*pb.Player{{Id: member(random.IntN(members)), Rating: &pb.Rating{Mu: c.player("new").GetRating().GetMu() + 9}, Games: 3}}}
		d.step(c, func(c *club) { c.ok(c.SetPlayers(c.ctx, proto.CloneOf(set))) })
	case 1:
		request := &pb.CloseSeasonRequest{Name: fmt.Sprint(round), SoftReset: &pb.SoftReset{Pull: random.Float64(), Doubt: random.Float64()}}
		d.step(c, func(c *club) { must(c.CloseSeason(c.ctx, request))(c) })
	case 2:
		changed := proto.CloneOf(definition)
		changed.Params = map[string]float64{"home_advantage": float64(round)}
		d.step(c, func(c *club) { c.put(changed) })
	}
}

func (d *diary) correct(c *club, random *rand.Rand, round int) {
	id := d.ids[random.IntN(len(d.ids))]
	changes := map[string]*pb.MatchResult{id: nil}
	var call func() (*pb.Impact, error)
	switch round % 3 {
	case 0:
		call = func() (*pb.Impact, error) { return c.Void(c.ctx, &pb.VoidResultsRequest{MatchIds: []string{id}}) }
	case 1:
		changes[id] = randomResult(random, id)
		call = func() (*pb.Impact, error) {
			return c.Amend(c.ctx, &pb.AmendResultRequest{Result: proto.CloneOf(changes[id])})
		}
	case 2:
		cheat, since := member(random.IntN(members)), day(random.IntN(150))
		clear(changes)
		for id, result := range d.results {
			if slices.Contains(game.PlayerIDs(result.GetTeams()), cheat) && !result.GetPlayedAt().AsTime().Before(since.AsTime()) {
				changes[id] = nil
			}
		}
		call = func() (*pb.Impact, error) {
			return c.Void(c.ctx, &pb.VoidResultsRequest{PlayerId: cheat, Since: since})
		}
	}
	d.during(c, round, func() { must(call())(c) })
	for id, result := range changes {
		d.results[id] = result
	}
}
