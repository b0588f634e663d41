package queue

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"slices"

	"google.golang.org/protobuf/proto"

	"github.com/skillserver/skillserver/internal/fault"
	"github.com/skillserver/skillserver/internal/game"
	"github.com/skillserver/skillserver/internal/ladder"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// BuiltIn returns the queues that exist with no configuration.
func BuiltIn() (queues []*pb.Queue) {
	for _, size := range []int32{1, 2, 5} {
		queues = append(queues, &pb.Queue{Name: fmt.Sprintf("%dv%d", size, size), TeamSizes: []int32{size, size}})
	}
	return queues
}

// Put creates a queue or replaces its definition, and returns it as stored. Waiting tickets stay.
func (s *Service) Put(ctx context.Context, queue *pb.Queue) (*pb.Queue, error) {
	next, err := s.newDefinition(ctx, queue)
	if err != nil {
		return nil, err
	}
	return s.define(ctx, next.GetName(), func(current *pb.Queue) (*pb.Queue, error) {
		switch etag := current.GetEtag(); {
		case etag == next.GetEtag():
			return current, nil // this very put, whose reply was lost
		case queue.GetEtag() != "" && queue.GetEtag() != etag:
			return nil, fault.StaleEtag.Errorf("queue %q has changed since that etag was read", next.GetName())
		case proto.Equal(current, withEtag(next, etag)):
			return current, nil
		}
		return next, nil
	})
}

// Seed makes sure that a queue exists, now and if the store ever comes back empty.
// One that exists already is replaced if replace is set, and otherwise left alone.
func (s *Service) Seed(ctx context.Context, queue *pb.Queue, replace bool) error {
	seed, err := s.newDefinition(ctx, queue)
	if err != nil {
		return err
	}
	// Looking first lets a server start, and serve reads, on a store that can take no writes.
	switch current, missing := s.Get(ctx, seed.GetName()); {
	case missing == nil && (!replace || proto.Equal(current, withEtag(seed, current.GetEtag()))):
	case replace:
		_, err = s.Put(ctx, withEtag(seed, ""))
	default:
		_, err = s.defineIfNew(ctx, seed)
	}
	if err == nil {
		s.seeds.Store(seed.GetName(), seed)
	}
	return err
}

// Get returns a queue's definition.
func (s *Service) Get(ctx context.Context, name string) (*pb.Queue, error) {
	if err := game.CheckID("queue", name); err != nil {
		return nil, err
	}
	state, err := s.store.QueueState(ctx, name)
	if err != nil || state.Definition != nil {
		return state.Definition, err
	}
	if seed, ok := s.seeds.Load(name); ok {
		return s.defineIfNew(ctx, seed.(*pb.Queue))
	}
	return nil, notFound(name)
}

// List returns every queue's definition, in order of name.
func (s *Service) List(ctx context.Context) ([]*pb.Queue, error) {
	names, err := s.names(ctx)
	if err != nil {
		return nil, err
	}
	var queues []*pb.Queue
	for _, name := range names {
		queue, err := s.Get(ctx, name)
		if errors.Is(err, fault.QueueNotFound) {
			continue // its put was refused, or is still under way
		} else if err != nil {
			return nil, err
		}
		queues = append(queues, queue)
	}
	return queues, nil
}

// Delete removes a queue and its tickets. Its watches and claims end with an error.
func (s *Service) Delete(ctx context.Context, name string) error {
	if _, err := s.Get(ctx, name); err != nil {
		return err
	}
	if _, seeded := s.seeds.Load(name); seeded {
		return fault.QueueBuiltIn.Errorf("queue %q is built in or in this server's configuration, and would come back", name)
	}
	return s.store.DeleteQueue(ctx, name)
}

// CheckUnused refuses the deletion of a ladder that would leave a queue without one.
func (s *Service) CheckUnused(ctx context.Context, ladderName string) error {
	queues, err := s.List(ctx)
	for _, queue := range queues {
		if queue.GetLadder() == ladderName && !s.ladders.IsSeeded(ladderName) {
			return fault.LadderInUse.Errorf("queue %q uses ladder %q", queue.GetName(), ladderName)
		}
	}
	return err
}

func (s *Service) names(ctx context.Context) ([]string, error) {
	names, err := s.store.QueueNames(ctx)
	for name := range s.seeds.Range {
		names = append(names, name.(string))
	}
	slices.Sort(names)
	return slices.Compact(names), err
}

func (s *Service) newDefinition(ctx context.Context, queue *pb.Queue) (*pb.Queue, error) {
	if err := Check(queue); err != nil {
		return nil, err
	}
	roster, err := s.ladders.Roster(ctx, queue.GetLadder(), nil)
	if err != nil {
		return nil, err
	}
	if err := CheckFor(queue, roster.Model); err != nil {
		return nil, err
	}
	definition := withEtag(queue, rand.Text())
	definition.Ladder = ladder.Name(queue.GetLadder())
	return definition, nil
}

func withEtag(queue *pb.Queue, etag string) *pb.Queue {
	queue = proto.CloneOf(queue)
	queue.Etag = etag
	return queue
}

func (s *Service) defineIfNew(ctx context.Context, queue *pb.Queue) (*pb.Queue, error) {
	return s.define(ctx, queue.GetName(), func(current *pb.Queue) (*pb.Queue, error) {
		return cmp.Or(current, queue), nil
	})
}

func (s *Service) define(ctx context.Context, name string, decide func(current *pb.Queue) (*pb.Queue, error)) (stored *pb.Queue, err error) {
	err = s.store.UpdateQueueDefinition(ctx, name, func(current *pb.Queue) (_ *pb.Queue, err error) {
		stored, err = decide(current)
		return stored, err
	})
	if err != nil {
		return nil, err
	}
	// Any commit announces a new definition, so make one in case the queue is quiet.
	return stored, s.submit(ctx, name, &change{apply: func(*draft) error { return nil }})
}

func notFound(name string) error {
	return fault.QueueNotFound.Errorf("there is no queue %q", name)
}
