package ladder

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"go.uber.org/zap"
	"google.golang.org/protobuf/testing/protocmp"
	"google.golang.org/protobuf/types/known/durationpb"
	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/skillserver/skillserver/internal/cache"
	"github.com/skillserver/skillserver/internal/cache/record"
	"github.com/skillserver/skillserver/internal/cache/redistest"
	"github.com/skillserver/skillserver/internal/fault"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// periodLadder is one ladder under test. Its methods end the test on an error.
type periodLadder struct {
	t    *testing.T
	ctx  context.Context
	s    *Service
	name string
}

func periodStore(t *testing.T, embedded bool) periodLadder {
	var store *cache.Store
	var err error
	if embedded {
		store, err = cache.OpenEmbedded(t.Context(), t.TempDir(), zap.NewNop())
	} else {
		store, err = cache.Open(t.Context(), cache.Config{URL: redistest.Start(t).URL()}, zap.NewNop())
	}
	l := periodLadder{t, t.Context(), NewService(store), "club"}
	l.ok(err)
	t.Cleanup(func() { _ = store.Close() })
	return l
}

// periodStores runs a test on each store, with a Glicko-2 ladder whose periods wait for a call.
func periodStores(t *testing.T, test func(l periodLadder)) {
	t.Parallel()
	for name, embedded := range map[string]bool{"embedded": true, "redis": false} {
		t.Run(name, func(t *testing.T) { test(periodStore(t, embedded).sibling("club")) })
	}
}

func (l periodLadder) ok(err error) {
	l.t.Helper()
	if err != nil {
		l.t.Fatal(err)
	}
}

func (l periodLadder) same(what string, got, want any) {
	l.t.Helper()
	if diff := cmp.Diff(want, got, protocmp.Transform()); diff != "" {
		l.t.Errorf("%s (-want +got):\n%.2000s", what, diff)
	}
}

func (l periodLadder) refused(err error, want fault.Kind) {
	l.t.Helper()
	if !errors.Is(err, want) {
		l.t.Errorf("got %v, want %s", err, want)
	}
}

func (l periodLadder) sibling(name string) periodLadder {
	l.name = name
	l.ok(l.put(func(*pb.Ladder) {}))
	return l
}

func (l periodLadder) put(alter func(*pb.Ladder)) error {
	ladder := &pb.Ladder{Name: l.name, Model: "glicko2", Periods: new(pb.PeriodRules)}
	alter(ladder)
	_, err := l.s.Put(l.ctx, &pb.PutLadderRequest{Ladder: ladder})
	return err
}

func (l periodLadder) duel(id, winner, loser string) *pb.Receipt {
	l.t.Helper()
	report, err := l.s.Submit(l.ctx, &pb.MatchResult{Ladder: l.name, MatchId: id, PlayedAt: &timestamppb.Timestamp{Seconds: 1e9}, Teams: []*pb.Team{
		{Rank: new(int32(1)), Players: []*pb.Participant{{Id: winner}}},
		{Rank: new(int32(2)), Players: []*pb.Participant{{Id: loser}}},
	}})
	l.ok(err)
	receipt, err := report.Receipt(l.ctx)
	l.ok(err)
	return receipt
}

func (l periodLadder) close(name string, skipped int64) *pb.Period {
	l.t.Helper()
	period, err := l.s.ClosePeriod(l.ctx, &pb.ClosePeriodRequest{Ladder: l.name, Name: name, Skipped: skipped})
	l.ok(err)
	return period
}

func (l periodLadder) closeSeason(name string, reset *pb.SoftReset) {
	l.t.Helper()
	_, err := l.s.CloseSeason(l.ctx, &pb.CloseSeasonRequest{Ladder: l.name, Name: name, SoftReset: reset})
	l.ok(err)
}

func (l periodLadder) player(id string) *pb.Player {
	l.t.Helper()
	players, err := l.s.Players(l.ctx, l.name, []string{id})
	l.ok(err)
	return players[0]
}

func (l periodLadder) board(season int32) []*pb.Player {
	l.t.Helper()
	page, err := l.s.Leaderboard(l.ctx, &pb.ListLeaderboardRequest{Ladder: l.name, Season: season})
	l.ok(err)
	return page.GetPlayers()
}

func (l periodLadder) status() *pb.LadderStatus {
	l.t.Helper()
	_, status, err := l.s.Get(l.ctx, l.name)
	l.ok(err)
	return status
}

// history plays five periods and a bit, with a season's end among them, leaving out one match.
func (l periodLadder) history(without string) {
	random := rand.New(rand.NewPCG(1, 1))
	for i := range 33 {
		if id, seats := fmt.Sprint("m", i), random.Perm(10); id != without {
			l.duel(id, fmt.Sprint("p", seats[0]), fmt.Sprint("p", seats[1]))
		}
		if i == 17 {
			l.closeSeason("one", &pb.SoftReset{Pull: 0.3, Doubt: 0.3})
		} else if i%6 == 5 {
			l.close(fmt.Sprint(i), int64(i%4))
		}
	}
}

// matches checks that two ladders that have had history agree, now and once their open periods close.
func (l periodLadder) matches(want periodLadder) {
	l.t.Helper()
	for _, name := range []string{"last", "empty"} {
		l.same("periods", l.status().GetPeriods(), want.status().GetPeriods())
		l.same("the first season", l.board(1), want.board(1))
		l.same("the leaderboard", l.board(0), want.board(0))
		for i := range 10 {
			l.same("a player", l.player(fmt.Sprint("p", i)), want.player(fmt.Sprint("p", i)))
		}
		l.close(name, 0)
		want.close(name, 0)
	}
}

func TestPeriodHoldsResultsUntilItClosesAndCountsEachOnce(t *testing.T) {
	periodStores(t, func(l periodLadder) {
		newcomer, receipt := l.player("zoe"), l.duel("m1", "zoe", "al")
		l.same("the receipt's period", receipt.GetPendingPeriod(), int64(1))
		l.same("the receipt's rating", receipt.GetChanges()[0].GetAfter(), newcomer.GetRating())
		receipt.Duplicate = true
		l.same("a resend", l.duel("m1", "zoe", "al"), receipt)
		l.duel("m2", "zoe", "al")
		l.same("a player who waits", l.player("zoe"), newcomer)

		closed, zoe := l.close("one", 0), l.player("zoe")
		if zoe.GetRating().GetMu() <= 1500 || zoe.GetGames() != 2 || zoe.GetPosition() != 1 || zoe.GetLastPlayedAt() == nil {
			l.t.Errorf("after two wins: %v", zoe)
		}
		l.same("a resend after the close", l.duel("m1", "zoe", "al"), receipt)
		l.same("the next period", l.duel("m3", "al", "zoe").GetPendingPeriod(), int64(2))
		l.same("a resent close", l.close("one", 0), closed)
		l.same("the player after all that", l.player("zoe"), zoe)
		l.same("periods", l.status().GetPeriods(), &pb.PeriodStatus{Closed: 1, Results: 1})

		_, err := l.s.ClosePeriod(l.ctx, &pb.ClosePeriodRequest{Ladder: l.name, Name: "one", Skipped: 1})
		l.refused(err, fault.IDReused)
	})
}

func TestPeriodsGrowAnIdleDeviationOnEachSideOfASeason(t *testing.T) {
	periodStores(t, func(l periodLadder) {
		l.close("before they came", 7)
		l.ok(l.s.SetPlayers(l.ctx, &pb.SetPlayersRequest{Ladder: l.name, Players: []*pb.Player{{Id: "al", Rating: &pb.Rating{Mu: 1600, Sigma: 50}}}}))
		l.close("three", 2)
		l.closeSeason("one", &pb.SoftReset{Doubt: 0.5})
		l.close("four", 0)

		const drift = 0.06 * 173.7178
		want := math.Hypot((math.Hypot(50, math.Sqrt(3)*drift)+350)/2, drift)
		if got := l.player("al").GetRating(); math.Abs(got.GetSigma()-want) > 1e-9 || got.GetMu() != 1600 {
			l.t.Errorf("got %v, want a sigma of %v", got, want)
		}
		l.same("the rating that they return with", l.duel("m", "al", "bo").GetChanges()[0].GetBefore(), l.player("al").GetRating())
	})
}

func TestPeriodWithResultsClosesWithItsSeason(t *testing.T) {
	periodStores(t, func(l periodLadder) {
		plain := l.sibling("plain")
		plain.duel("m", "zoe", "al")
		plain.close("one", 0)
		l.duel("m", "zoe", "al")
		l.closeSeason("one", &pb.SoftReset{Pull: 1})
		l.same("the season's leaderboard", l.board(1), plain.board(0))
		l.same("mu after the reset", l.player("zoe").GetRating().GetMu(), 1500.0)
	})
}

func TestPeriodsCloseByTheClock(t *testing.T) {
	periodStores(t, func(l periodLadder) {
		l.ok(l.put(func(ladder *pb.Ladder) { ladder.Periods.Length = durationpb.New(time.Hour) }))
		// age moves the clock's next boundary back, as if time had passed with no server running.
		age := func(by time.Duration) time.Time {
			end := l.status().GetPeriods().GetEndsAt().AsTime().Add(-by)
			l.ok(l.s.edit(l.ctx, l.name, nil, func(r *round) error {
				r.head.Periods.EndsAt, r.moved = timestamppb.New(end), true
				return nil
			}))
			return end
		}
		l.same("the first period", l.duel("m1", "zoe", "al").GetPendingPeriod(), int64(1))
		end := age(210 * time.Minute)
		l.same("the period of a result that comes later", l.duel("m2", "bo", "al").GetPendingPeriod(), int64(4))
		l.same("periods", l.status().GetPeriods(), &pb.PeriodStatus{Closed: 3, Results: 1, EndsAt: timestamppb.New(end.Add(3 * time.Hour))})

		age(time.Hour)
		l.ok(l.s.keepUp(l.ctx, l.name))
		called := l.sibling("called")
		called.duel("m1", "zoe", "al")
		called.close("three", 2)
		called.duel("m2", "bo", "al")
		called.close("four", 0)
		l.same("the leaderboard", l.board(0), called.board(0))
	})
}

func TestPeriodCloseThatWasCutShortIsFinishedByUpkeep(t *testing.T) {
	periodStores(t, func(l periodLadder) {
		l.duel("m", "zoe", "al")
		l.ok(l.s.edit(l.ctx, l.name, nil, func(r *round) error {
			return r.log(&record.Entry{Step: &record.Entry_Period{Period: &pb.Period{Name: "one"}}})
		}))
		want := l.player("zoe")
		l.same("games and position before upkeep", []int32{want.GetGames(), want.GetPosition()}, []int32{1, 0})
		l.ok(l.s.keepUp(l.ctx, l.name))
		want.Position, want.Percentile = 1, 100
		l.same("the player", l.player("zoe"), want)
	})
}

func TestPeriodsAfterAVoidEqualAFreshLadders(t *testing.T) {
	periodStores(t, func(l periodLadder) {
		// The second log is trimmed to the middle of a period, and the void is later in the same one.
		for name, retention := range map[string]*pb.Retention{"whole": nil, "trimmed": {MaxEntries: 15}} {
			l, fresh := l.sibling(name), l.sibling("fresh "+name)
			l.ok(l.put(func(ladder *pb.Ladder) { ladder.Retention = retention }))
			l.history("")
			l.ok(l.s.keepUp(l.ctx, l.name))
			l.same("whether it is trimmed", l.status().GetTrimmed() > 0, retention != nil)
			_, err := l.s.Void(l.ctx, &pb.VoidResultsRequest{Ladder: l.name, MatchIds: []string{"m22"}})
			l.ok(err)
			fresh.history("m22")
			l.matches(fresh)
		}
	})
}

func TestPeriodsSurviveABackup(t *testing.T) {
	t.Parallel()
	l, restored := periodStore(t, false).sibling("club"), periodStore(t, true)
	l.history("")
	file, err := os.Create(filepath.Join(t.TempDir(), "backup"))
	l.ok(err)
	l.ok(errors.Join(l.s.BackUp(l.ctx, file), file.Close()))
	_, err = restored.s.store.Restore(l.ctx, file.Name())
	l.ok(err)
	restored.matches(l)
}

func TestPeriodRulesRefuseWhatWouldChangeThePast(t *testing.T) {
	l := periodStore(t, true)
	off := func(ladder *pb.Ladder) { ladder.Periods = nil }
	retune := func(ladder *pb.Ladder) { ladder.Params = map[string]float64{"tau": 1} }
	if err := l.put(func(ladder *pb.Ladder) { ladder.Model = "trueskill" }); !strings.Contains(fmt.Sprint(err), "glicko2") {
		t.Errorf("a model without periods: %v", err)
	}
	if l.put(func(ladder *pb.Ladder) { ladder.Periods.Length = durationpb.New(0) }) == nil {
		t.Error("a period of no length was accepted")
	}
	l.ok(l.put(off))
	l.same("the period of a result rated at once", l.duel("m1", "zoe", "al").GetPendingPeriod(), int64(0))
	_, err := l.s.ClosePeriod(l.ctx, &pb.ClosePeriodRequest{Ladder: l.name, Name: "one"})
	l.refused(err, fault.NoPeriods)

	l.sibling(l.name).duel("m2", "zoe", "al")
	l.refused(l.put(off), fault.ModelInUse)
	l.close("one", 0)
	l.refused(l.put(retune), fault.ModelInUse)
	if _, err := l.s.Rebuild(l.ctx, &pb.RebuildLadderRequest{Ladder: l.name, Model: "trueskill"}); err == nil {
		t.Error("it was rebuilt under a model without periods")
	}
}
