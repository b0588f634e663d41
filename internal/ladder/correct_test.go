package ladder_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/skillserver/skillserver/internal/cache"
	"github.com/skillserver/skillserver/internal/cache/journal"
	"github.com/skillserver/skillserver/internal/fault"
	"github.com/skillserver/skillserver/internal/ladder"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

func season(seed uint64, results int) (all []*pb.MatchResult) {
	random := rand.New(rand.NewPCG(seed, 0))
	for i := range results {
		all = append(all, randomResult(random, fmt.Sprint("s", seed, "-", i)))
	}
	return all
}

func (c *club) failsWith(kind fault.Kind) func(any, error) {
	return func(_ any, err error) {
		c.Helper()
		if !errors.Is(err, kind) {
			c.Errorf("got %v, want %s", err, kind)
		}
	}
}

// stored returns every byte that the store has.
func (c *club) stored() []byte {
	c.Helper()
	if c.redis == nil {
		return must(os.ReadFile(journal.Path(c.dir)))(c)
	}
	admin := c.redis.Client()
	c.ok(admin.ConfigSet(c.ctx, "rdbcompression", "no").Err())
	c.ok(admin.Save(c.ctx).Err())
	return must(os.ReadFile(filepath.Join(admin.ConfigGet(c.ctx, "dir").Val()["dir"], "dump.rdb")))(c)
}

func TestResendsAndHistoriesShowCorrections(t *testing.T) {
	onEachStore(t, &pb.Ladder{}, func(c *club) {
		cheated, wrong, right := duel("1", "cheat", "ann"), duel("2", "ann", "bob"), duel("2", "bob", "ann")
		c.report(cheated, wrong)
		before := c.ratings()
		void := &pb.VoidResultsRequest{MatchIds: []string{"1"}, Reason: "aimbot", DryRun: true}
		rehearsal := must(c.Void(c.ctx, void))(c)
		c.same("the ladder after a dry run", c.ratings(), before)
		c.same("players moved", rehearsal.GetPlayersMoved(), int64(3))

		void.DryRun = false
		c.same("results voided", must(c.Void(c.ctx, void))(c).GetResults(), int64(1))
		for _, move := range rehearsal.GetMoves() {
			c.same(move.GetPlayerId(), c.player(move.GetPlayerId()).GetRating(), move.GetAfter())
		}
		c.same("the leaderboard", c.listed(), "ann bob ")
		c.same("results voided again", must(c.Void(c.ctx, void))(c).GetResults(), int64(0))

		must(c.Amend(c.ctx, &pb.AmendResultRequest{Result: right, Reason: "swapped"}))(c)
		sequence, history := c.status().GetSequence(), c.history("ann")
		c.same("the leaderboard", c.listed(), "bob ann ")
		c.same("why", history[0].GetReceipt().GetAmended().GetReason()+" "+history[1].GetReceipt().GetVoided().GetReason(), "swapped aimbot")
		c.same("the cheat's history", c.history("cheat"), history[1:])
		for resend, entry := range map[*pb.MatchResult]*pb.HistoryEntry{wrong: history[0], right: history[0], cheated: history[1]} {
			entry.Receipt.Duplicate = true
			c.same("a resend's receipt", c.report(resend), entry.GetReceipt())
		}
		c.same("the log's length", c.status().GetSequence(), sequence)
		c.same("the result", must(c.Result(c.ctx, &pb.GetResultRequest{MatchId: "2"}))(c).GetResult(), history[0].GetResult())
		c.failsWith(fault.IDReused)(c.try(duel("2", "x", "y")))
		c.failsWith(fault.ResultNotFound)(c.Void(c.ctx, &pb.VoidResultsRequest{MatchIds: []string{"2", "3"}}))
	})
}

func TestRebuildUnderAnotherModelAndInOrderOfPlay(t *testing.T) {
	onEachStore(t, &pb.Ladder{Model: "trueskill"}, func(c *club) {
		results := season(1, 60)
		c.ok(c.SetPlayers(c.ctx, &pb.SetPlayersRequest{Players: []*pb.Player{{Id: member(0), Rating: &pb.Rating{Mu: 40}}}}))
		c.report(results...)
		request := &pb.RebuildLadderRequest{Model: "glicko2", Params: map[string]float64{"tau": 0.3}, ByPlayedAt: true}
		before := c.ratings()
		c.failsWith(fault.ModelInUse)(c.Rebuild(c.ctx, request))
		c.same("the ladder after a refusal", c.ratings(), before)

		request.DropSetPlayers = true
		must(c.Rebuild(c.ctx, request))(c)
		fresh := embeddedClub(c.T, &pb.Ladder{Model: "glicko2", Params: request.GetParams()})
		slices.SortStableFunc(results, func(a, b *pb.MatchResult) int { return a.GetPlayedAt().AsTime().Compare(b.GetPlayedAt().AsTime()) })
		fresh.report(results...)
		c.same("the ladder", c.ratings(), fresh.ratings())
		c.same("a resend", c.report(results[7]).GetChanges(), fresh.report(results[7]).GetChanges())
	})
}

func TestOneJobAtATimeAndACancelledOneLeavesNothing(t *testing.T) {
	t.Parallel()
	c := redisClub(t, &pb.Ladder{Retention: &pb.Retention{MaxEntries: 1000}})
	c.report(season(1, 300)...)
	before, keys := c.ratings(), c.redis.Client().DBSize(c.ctx).Val()

	// A backup is a job that lasts as long as its reader likes.
	reader, writer := io.Pipe()
	ctx, cancel := context.WithCancel(c.ctx)
	finished := make(chan error)
	go func() { finished <- ladder.NewService(c.store).BackUp(ctx, writer) }()
	c.await("the job to show", func() bool { return c.status().GetJob().GetKind() == "backup" })
	c.failsWith(fault.LadderBusy)(c.Rebuild(c.ctx, &pb.RebuildLadderRequest{}))
	c.failsWith(fault.LadderBusy)(c.Put(c.ctx, &pb.PutLadderRequest{Ladder: &pb.Ladder{}}))
	cancel()
	c.ok(reader.Close())
	if <-finished == nil {
		t.Error("a cancelled backup succeeded")
	}

	must(c.Rebuild(c.ctx, &pb.RebuildLadderRequest{}))(c)
	c.same("the ladder", c.ratings(), before)
	c.await("the debris to go", func() bool { return c.redis.Client().DBSize(c.ctx).Val() == keys+1 }) // and the new generation's progress
}

// everything gives a ladder a past: ratings from elsewhere, seasons and an amendment, some of it trimmed.
func (c *club) everything() {
	c.ok(c.SetPlayers(c.ctx, &pb.SetPlayersRequest{Players: []*pb.Player{{Id: member(1), Rating: &pb.Rating{Mu: 1700}}}}))
	for i := range 3 {
		c.report(season(uint64(i), 40)...)
		must(c.CloseSeason(c.ctx, &pb.CloseSeasonRequest{Name: fmt.Sprint(i), SoftReset: &pb.SoftReset{Pull: 0.3}}))(c)
	}
	late := duel("late", member(1), member(2))
	late.PlayedAt = day(400)
	c.report(late)
	must(c.Amend(c.ctx, &pb.AmendResultRequest{Result: duel("late", member(2), member(1)), Reason: member(1) + " owned up"}))(c)
}

func trimmedLadder() *pb.Ladder { return &pb.Ladder{Retention: &pb.Retention{MaxEntries: 60}} }

func (c *club) awaitTrim() {
	c.await("the trim", func() bool { status := c.status(); return status.GetSequence()-status.GetTrimmed() == 60 })
}

func TestCorrectionsWorkWithinWhatRetentionKeeps(t *testing.T) {
	onEachStore(t, trimmedLadder(), func(c *club) {
		whole := embeddedClub(c.T, &pb.Ladder{})
		for _, c := range []*club{c, whole} {
			c.everything()
		}
		c.awaitTrim()
		c.same("the ladder", c.ratings(), whole.ratings())
		if kept := c.history(member(0)); len(kept) == 0 || len(kept) >= len(whole.history(member(0))) {
			c.Errorf("the history has %d results", len(kept))
		}
		for _, c := range []*club{c, whole} {
			must(c.Void(c.ctx, &pb.VoidResultsRequest{MatchIds: []string{"s1-39", "s2-5"}}))(c)
			c.report(season(9, 5)...)
		}
		c.same("the corrected ladder", c.ratings(), whole.ratings())
		c.failsWith(fault.ResultNotFound)(c.Void(c.ctx, &pb.VoidResultsRequest{MatchIds: []string{"s0-1"}}))
		c.failsWith(fault.LogTrimmed)(c.Rebuild(c.ctx, &pb.RebuildLadderRequest{Model: "glicko2"}))

		// A backup has the checkpoint and the seasons too.
		path := filepath.Join(c.TempDir(), "backup")
		file := must(os.Create(path))(c)
		defer file.Close()
		if c.redis != nil {
			c.ok(c.BackUp(c.ctx, file))
		} else {
			c.ok(cache.BackUpFolder(c.dir, file))
		}
		restored := redisClub(c.T, nil)
		must(restored.store.Restore(c.ctx, path))(c)
		c.same("the restored ladder", restored.ratings(), whole.ratings())
		must(restored.Rebuild(c.ctx, &pb.RebuildLadderRequest{}))(c)
		c.same("the restored ladder, rebuilt", restored.ratings(), whole.ratings())
	})
}

func TestErasureLeavesNoTraceAndMovesNobody(t *testing.T) {
	onEachStore(t, trimmedLadder(), func(c *club) {
		c.everything()
		c.awaitTrim()
		others := func() (ratings []*pb.Rating) {
			for i := 3; i < members; i++ {
				ratings = append(ratings, c.player(member(i)).GetRating())
			}
			return ratings
		}
		finalists := len(c.board(1))
		if !bytes.Contains(c.stored(), []byte(member(1))) {
			c.Fatal("the test cannot see ids in the store")
		}

		must(c.Amend(c.ctx, &pb.AmendResultRequest{Result: duel("s2-39", "x", "y"), Reason: "boosting " + member(2)}))(c)
		before, players := others(), c.status().GetPlayers()
		must(c.Erase(c.ctx, &pb.ErasePlayersRequest{PlayerIds: []string{member(1), member(2), "stranger"}}))(c)
		if stored := c.stored(); bytes.Contains(stored, []byte(member(1))) || bytes.Contains(stored, []byte(member(2))) {
			c.Error("an erased id is still in the store")
		}
		c.same("the others", others(), before)
		c.same("players", c.status().GetPlayers(), players-2)
		c.same("the first season's finalists", len(c.board(1)), finalists-2)
		c.same("an erased player's games", c.player(member(1)).GetGames(), int32(0))

		must(c.Rebuild(c.ctx, &pb.RebuildLadderRequest{}))(c)
		c.same("the others after a rebuild", others(), before)
		if strings.Contains(fmt.Sprint(c.board(0), c.board(3)), "erased") {
			c.Error("a pseudonym is listed")
		}
	})
}

func TestADeletedLadderLeavesNothingAndItsNameIsFree(t *testing.T) {
	onEachStore(t, &pb.Ladder{}, func(c *club) {
		c.everything()
		c.ok(c.Delete(c.ctx, "default"))
		c.failsWith(fault.LadderNotFound)(c.try(duel("late", "a", "b")))
		c.failsWith(fault.LadderNotFound)(nil, c.Delete(c.ctx, "default"))
		if bytes.Contains(c.stored(), []byte("default")) {
			c.Error("something of the ladder is still in the store")
		}
		c.put(&pb.Ladder{Model: "glicko2"})
		c.same("duplicate", c.report(duel("late", "a", "b")).GetDuplicate(), false)
		c.same("the leaderboard", c.listed(), "a b ")
	})
}

func TestAVoidedResultStillHoldsTheModel(t *testing.T) {
	t.Parallel()
	c := embeddedClub(t, &pb.Ladder{Model: "trueskill"})
	c.report(duel("1", "ann", "bob"))
	must(c.Void(c.ctx, &pb.VoidResultsRequest{MatchIds: []string{"1"}}))(c)
	c.failsWith(fault.ModelInUse)(c.Put(c.ctx, &pb.PutLadderRequest{Ladder: &pb.Ladder{Model: "glicko2"}}))
}

func TestARebuildKeepsOtherParametersAndEndsAListingOfTheLog(t *testing.T) {
	t.Parallel()
	c := embeddedClub(t, &pb.Ladder{Model: "glicko2", Params: map[string]float64{"initial_mu": 1000}})
	c.report(season(1, 3)...)
	request := &pb.ListLogRequest{PageSize: 2}
	request.PageToken = must(c.Log(c.ctx, request))(c).GetNextPageToken()
	must(c.Rebuild(c.ctx, &pb.RebuildLadderRequest{Params: map[string]float64{"tau": 0.3}}))(c)
	c.same("a newcomer", c.player("new").GetRating().GetMu(), 1000.0)
	c.failsWith(fault.LadderBusy)(c.Log(c.ctx, request))
}

func TestImportanceCountsAndIsPartOfAResult(t *testing.T) {
	t.Parallel()
	c := embeddedClub(t, &pb.Ladder{Model: "elo", Params: map[string]float64{"k": 20, "k_new": 20, "initial_mu": 0}})
	final := duel("1", "ann", "bob")
	final.Importance = new(2.0)
	c.same("the winner of a final", c.report(final).GetChanges()[0].GetAfter().GetMu(), 20.0)
	c.failsWith(fault.IDReused)(c.try(duel("1", "ann", "bob")))
	final.Importance = new(0.5)
	must(c.Amend(c.ctx, &pb.AmendResultRequest{Result: final}))(c)
	c.same("the winner of a friendly", c.player("ann").GetRating().GetMu(), 5.0)
}
