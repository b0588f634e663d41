// Package classifier keeps engagement classifiers and their players in the store.
//
// Events go through a group commit, like a ladder's results. There is no log: each event
// leaves its player's new state and a receipt by which a resend is known, in one transaction.
package classifier

import (
	"cmp"
	"context"

	"github.com/skillserver/skillserver/internal/batch"
	"github.com/skillserver/skillserver/internal/cache"
	"github.com/skillserver/skillserver/internal/cache/record"
	"github.com/skillserver/skillserver/internal/engagement"
	"github.com/skillserver/skillserver/internal/fault"
	"github.com/skillserver/skillserver/internal/game"
)

const (
	// maxPlayerTopics bounds a player's record, which each of their events rewrites.
	maxPlayerTopics = 4096
	// maxCandidates is the most pieces of content in one ranking.
	maxCandidates = 1000
	// batchEvents bounds a commit.
	batchEvents = 256
)

// Service is every classifier in one store. It is safe for concurrent use.
type Service struct {
	store   *cache.Store
	commits *batch.Group[*report]
}

// NewService returns the classifiers in store.
func NewService(store *cache.Store) *Service {
	s := &Service{store: store}
	s.commits = batch.NewGroup(batchEvents, s.commit)
	return s
}

// Flush waits for the commits that are under way.
func (s *Service) Flush() { s.commits.Flush() }

// open reads the head of a classifier that must exist.
func (s *Service) open(ctx context.Context, name string) (*cache.Classifier, error) {
	stored, err := s.store.Classifier(ctx, name)
	if err == nil && stored.Head == nil {
		return nil, notFound(name)
	}
	return stored, err
}

func modelOf(head *record.ClassifierHead) (engagement.Classifier, error) {
	definition := head.GetDefinition()
	model, err := engagement.New(definition.GetModel(), definition.GetParams())
	if err != nil {
		return nil, fault.NewerFormat.Errorf("classifier %q was defined by a later release (%w): upgrade this server", definition.GetName(), err)
	}
	return model, nil
}

// aboutPlayer is a request that names a player of a classifier.
type aboutPlayer interface {
	GetClassifier() string
	GetPlayerId() string
}

func checkPlayer(request aboutPlayer) error {
	return cmp.Or(game.CheckID("classifier", request.GetClassifier()), game.CheckID("player_id", request.GetPlayerId()))
}

func notFound(name string) error {
	return fault.ClassifierNotFound.Errorf("there is no classifier %q", name)
}
