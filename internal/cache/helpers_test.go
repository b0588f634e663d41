package cache_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"go.uber.org/zap"
	"google.golang.org/protobuf/testing/protocmp"

	"github.com/skillserver/skillserver/internal/cache"
	"github.com/skillserver/skillserver/internal/fault"
	"github.com/skillserver/skillserver/internal/ladder"
	"github.com/skillserver/skillserver/internal/queue"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

func TestMain(m *testing.M) {
	cache.LogDriverTo(zap.NewNop())
	m.Run()
}

func ok(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func same(t *testing.T, what string, got, want any) {
	t.Helper()
	if diff := cmp.Diff(want, got, protocmp.Transform()); diff != "" {
		t.Errorf("%s (-want +got):\n%.2000s", what, diff)
	}
}

// site is a store with the services that run on it.
type site struct {
	t       *testing.T
	ctx     context.Context
	store   *cache.Store
	ladders *ladder.Service
	queues  *queue.Service
}

func onRedis(t *testing.T, config cache.Config) *site {
	t.Helper()
	store, err := cache.Open(t.Context(), config, zap.NewNop())
	ok(t, err)
	return newSite(t, store)
}

func onFolder(t *testing.T, dir string) *site {
	t.Helper()
	store, err := cache.OpenEmbedded(t.Context(), dir, zap.NewNop())
	ok(t, err)
	return newSite(t, store)
}

func newSite(t *testing.T, store *cache.Store) *site {
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	s := &site{t: t, ctx: ctx, store: store, ladders: ladder.NewService(store)}
	s.queues = queue.Start(store, s.ladders, zap.NewNop())
	t.Cleanup(func() {
		cancel()
		s.close()
	})
	return s
}

func (s *site) close() {
	s.queues.Stop()
	_ = s.store.Close() // it may be closed already
}

// define makes the default ladder and a queue named q.
func (s *site) define() *site {
	s.t.Helper()
	ok(s.t, s.ladders.Seed(s.ctx, &pb.Ladder{}, false))
	ok(s.t, s.queues.Seed(s.ctx, &pb.Queue{Name: "q", TeamSizes: []int32{1, 1}}, false))
	return s
}

// duel returns the same result for the same number.
func duel(number int) *pb.MatchResult {
	random := rand.New(rand.NewPCG(uint64(number), 0))
	result := &pb.MatchResult{MatchId: fmt.Sprint("m", number)}
	for side := range int32(2) {
		player := &pb.Participant{Id: fmt.Sprint(side, "-", random.IntN(400))}
		result.Teams = append(result.Teams, &pb.Team{Rank: &side, Players: []*pb.Participant{player}})
	}
	return result
}

// report rates the duels from one number up to another, and returns the last receipt.
func (s *site) report(from, to int) (receipt *pb.Receipt, err error) {
	reports := make([]*ladder.Report, to-from)
	for i := range reports {
		if reports[i], err = s.ladders.Submit(s.ctx, duel(from+i)); err != nil {
			return nil, err
		}
	}
	for _, report := range reports {
		if receipt, err = report.Receipt(s.ctx); err != nil {
			return nil, err
		}
	}
	return receipt, nil
}

func (s *site) mustReport(from, to int) *pb.Receipt {
	s.t.Helper()
	receipt, err := s.report(from, to)
	ok(s.t, err)
	return receipt
}

// persist repeats a call for as long as the store is unavailable.
func (s *site) persist(call func() error) {
	s.t.Helper()
	err := call()
	for retry := time.Tick(20 * time.Millisecond); errors.Is(err, fault.StoreUnavailable) && s.ctx.Err() == nil; err = call() {
		<-retry
	}
	ok(s.t, err)
}

// match queues two players and waits for them to meet.
func (s *site) match(a, b string) {
	s.t.Helper()
	for _, id := range []string{a, b} {
		s.persist(func() error {
			_, err := s.queues.Create(s.ctx, &pb.Ticket{Queue: "q", Id: id, Players: []*pb.TicketPlayer{{Id: id}}})
			return err
		})
	}
	matched := errors.New("matched")
	s.persist(func() error {
		err := s.queues.Watch(s.ctx, &pb.WatchTicketRequest{Queue: "q", TicketId: a}, func(seen *pb.WatchTicketResponse) error {
			if seen.GetTicket().GetMatch() != nil {
				return matched
			}
			return nil
		})
		if errors.Is(err, matched) {
			return nil
		}
		return err
	})
}

// state returns all that can be seen of the default ladder, less its log.
func (s *site) state() []any {
	s.t.Helper()
	definition, status, err := s.ladders.Get(s.ctx, "")
	ok(s.t, err)
	board, err := s.ladders.Leaderboard(s.ctx, &pb.ListLeaderboardRequest{PageSize: 1000})
	ok(s.t, err)
	history, err := s.ladders.History(s.ctx, &pb.ListHistoryRequest{PlayerId: "0-1", PageSize: 1000})
	ok(s.t, err)
	return []any{definition, status, board, history}
}
