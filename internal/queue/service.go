// Package queue runs matchmaking queues.
//
// Every change to a queue goes through one group commit, as on a ladder, and comes out
// as an event. Each server follows those events into a mirror of the queue, from which
// it tells its watchers and feeds its claimers; the one that holds the lease also forms
// matches and expires what is overdue.
package queue

import (
	"context"
	"slices"
	"sync"
	"time"

	"go.uber.org/zap"

	"github.com/skillserver/skillserver/internal/batch"
	"github.com/skillserver/skillserver/internal/cache"
	"github.com/skillserver/skillserver/internal/fault"
	"github.com/skillserver/skillserver/internal/ladder"
)

const (
	// batchTickets bounds a commit by the tickets and matches in it.
	batchTickets = 1000
	// discoveryPeriod is how soon a server can stand in for a queue that it has never served.
	discoveryPeriod = time.Second
)

// ErrStopping ends the calls that would otherwise outlast the server.
var ErrStopping = fault.Stopping.Errorf("the server is stopping: call again")

// Service is every queue in one store. It is safe for concurrent use.
type Service struct {
	store   *cache.Store
	ladders *ladder.Service
	log     *zap.Logger
	commits *batch.Group[*change]
	lookups *batch.Group[*lookup]
	seeds   sync.Map // name → *pb.Queue; see Seed

	life    context.Context
	stop    context.CancelCauseFunc
	workers sync.WaitGroup

	mu      sync.Mutex
	runners map[string]*runner
}

// Start runs the queues in store until [Service.Stop].
func Start(store *cache.Store, ladders *ladder.Service, log *zap.Logger) *Service {
	s := &Service{store: store, ladders: ladders, log: log, runners: make(map[string]*runner)}
	s.commits = batch.NewGroup(batchTickets, s.commit)
	s.lookups = batch.NewGroup(batchTickets, s.lookUp)
	s.life, s.stop = context.WithCancelCause(context.Background())
	s.workers.Go(s.discover)
	return s
}

// Stop ends watches and claims and gives up this server's leases. Other calls go on working.
func (s *Service) Stop() {
	s.mu.Lock()
	s.stop(ErrStopping)
	s.mu.Unlock()
	s.workers.Wait()
}

// Flush waits for the commits and reads that are under way.
func (s *Service) Flush() {
	s.commits.Flush()
	s.lookups.Flush()
}

func (s *Service) discover() {
	for {
		asked := time.Now()
		names, err := s.names(s.life) // the runners log a store that is down
		if err == nil {
			s.retireAllBut(names, asked)
		}
		for _, name := range names {
			s.runner(name)
		}
		if !pause(s.life, discoveryPeriod) {
			return
		}
	}
}

// retireAllBut stops the runners of deleted queues. One that started after the sorted names were asked for stays.
func (s *Service) retireAllBut(names []string, asked time.Time) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for name, r := range s.runners {
		if _, listed := slices.BinarySearch(names, name); !listed && r.started.Before(asked) {
			r.retire(notFound(name))
			delete(s.runners, name)
		}
	}
}

// existingRunner is runner for a name from a caller, who must not start one for nothing.
func (s *Service) existingRunner(ctx context.Context, name string) (*runner, error) {
	s.mu.Lock()
	r := s.runners[name]
	s.mu.Unlock()
	if r != nil {
		return r, nil
	}
	if _, err := s.Get(ctx, name); err != nil {
		return nil, err
	}
	return s.runner(name), nil
}

// runner returns the runner of a queue that exists, starting it if need be.
func (s *Service) runner(name string) *runner {
	s.mu.Lock()
	defer s.mu.Unlock()
	r := s.runners[name]
	if r == nil {
		r = newRunner(s, name)
		s.runners[name] = r
		if s.life.Err() == nil {
			s.workers.Go(func() { r.follow(r.life) })
			s.workers.Go(func() { r.run(r.life) })
		}
	}
	return r
}

// pause waits for d, and reports false if ctx ended first.
func pause(ctx context.Context, d time.Duration) bool {
	select {
	case <-time.After(d):
		return true
	case <-ctx.Done():
		return false
	}
}
