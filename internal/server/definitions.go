package server

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/skillserver/skillserver/internal/fault"
	"github.com/skillserver/skillserver/internal/ladder"
	"github.com/skillserver/skillserver/internal/queue"
	"github.com/skillserver/skillserver/internal/skill"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// define applies the configured ladders and queues, then adds the built-in ones that are missing.
func (s *Server) define(ctx context.Context, config Config) error {
	ladders, queues := config.Definitions.GetLadders(), config.Definitions.GetQueues()
	if err := s.rehearse(ctx, config); err != nil {
		return err
	}
	if err := s.defineDefault(ctx, config.Model, ladders); err != nil {
		return err
	}
	for _, l := range ladders {
		if err := s.ladders.Seed(ctx, l, true); err != nil {
			return fmt.Errorf("ladder %q: %w", ladder.Name(l.GetName()), err)
		}
	}
	for _, builtIn := range queue.BuiltIn() {
		if err := s.queues.Seed(ctx, builtIn, false); err != nil {
			return fmt.Errorf("queue %q: %w", builtIn.GetName(), err)
		}
	}
	for _, q := range queues {
		if err := s.queues.Seed(ctx, q, true); err != nil {
			return fmt.Errorf("queue %q: %w", q.GetName(), err)
		}
	}
	return nil
}

// rehearse finds what the store would refuse, so that a failed start changes nothing.
func (s *Server) rehearse(ctx context.Context, config Config) error {
	coming := make(map[string]*pb.Ladder)
	if config.Model != "" {
		coming[ladder.Default] = &pb.Ladder{Model: config.Model}
	}
	for _, l := range config.Definitions.GetLadders() {
		coming[ladder.Name(l.GetName())] = l
		if err := s.ladders.Rehearse(ctx, l); err != nil {
			return err
		}
	}
	for _, q := range config.Definitions.GetQueues() {
		if err := s.rehearseQueue(ctx, q, coming); err != nil {
			return fmt.Errorf("queue %q: %w", q.GetName(), err)
		}
	}
	return nil
}

func (s *Server) rehearseQueue(ctx context.Context, q *pb.Queue, coming map[string]*pb.Ladder) (err error) {
	name := ladder.Name(q.GetLadder())
	definition := coming[name]
	if definition == nil {
		definition, _, err = s.ladders.Get(ctx, name)
		if name == ladder.Default && errors.Is(err, fault.LadderNotFound) {
			definition, err = new(pb.Ladder), nil
		}
	}
	if err != nil {
		return err
	}
	model, err := ladder.Model(definition)
	if err != nil {
		return err
	}
	return queue.CheckFor(q, model)
}

// defineDefault makes sure of the default ladder, unless it is among those configured.
func (s *Server) defineDefault(ctx context.Context, model string, configured []*pb.Ladder) error {
	i := slices.IndexFunc(configured, func(l *pb.Ladder) bool { return ladder.Name(l.GetName()) == ladder.Default })
	if i >= 0 {
		if inFile := cmp.Or(configured[i].GetModel(), skill.DefaultModel); model != "" && model != inFile {
			return fmt.Errorf("--model is %s, but the configuration gives the default ladder %s", model, inFile)
		}
		return nil
	}
	// Naming the model that it already has must not reset its parameters.
	current, _, err := s.ladders.Get(ctx, ladder.Default)
	if err != nil && !errors.Is(err, fault.LadderNotFound) {
		return err
	}
	replace := model != "" && model != current.GetModel()
	if err := s.ladders.Seed(ctx, &pb.Ladder{Model: model}, replace); err != nil {
		return fmt.Errorf("the default ladder: %w", err)
	}
	return nil
}
