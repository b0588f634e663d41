// Package ladder rates results in order and commits them.
//
// Everything that changes a ladder is an entry in its log, and goes through one group
// commit: a batch of changes is applied to a draft in memory, and the draft is stored
// only if the ladder's head has not moved meanwhile.
package ladder

import (
	"cmp"
	"context"
	"sync"

	"github.com/skillserver/skillserver/internal/batch"
	"github.com/skillserver/skillserver/internal/cache"
	"github.com/skillserver/skillserver/internal/cache/record"
	"github.com/skillserver/skillserver/internal/fault"
	"github.com/skillserver/skillserver/internal/game"
	"github.com/skillserver/skillserver/internal/skill"
)

// Default is the ladder that an empty name means.
const Default = "default"

// batchPlayers bounds a commit by the players in it, which is what Redis's work follows.
const batchPlayers = 4000

// Service is every ladder in one store. It is safe for concurrent use.
type Service struct {
	store   *cache.Store
	commits *batch.Group[change]
	seeds   sync.Map // name → *record.Definition; see Seed

	life context.Context // ends jobs
	die  context.CancelFunc
}

// NewService returns the ladders in store.
func NewService(store *cache.Store) *Service {
	s := &Service{store: store}
	s.life, s.die = context.WithCancel(context.Background())
	s.commits = batch.NewGroup(batchPlayers, s.commit)
	return s
}

// Flush waits for the commits that are under way.
func (s *Service) Flush() { s.commits.Flush() }

// Name returns the ladder that a request's name means.
func Name(name string) string { return cmp.Or(name, Default) }

// view is a ladder that exists, with its model ready for use.
type view struct {
	*cache.Ladder
	model skill.Model
}

func (s *Service) open(ctx context.Context, name string) (view, error) {
	if err := game.CheckText("ladder", name); err != nil {
		return view{}, err
	}
	name = Name(name)
	stored, err := s.store.Ladder(ctx, name)
	if err != nil {
		return view{}, err
	}
	if stored.Head.GetDefinition() == nil {
		seed := s.seed(name)
		if seed == nil {
			return view{}, notFound(name)
		}
		stored.Head = &record.LadderHead{Definition: seed}
	}
	model, err := modelOf(stored.Head.GetDefinition())
	return view{stored, model}, err
}

func notFound(name string) error {
	return fault.LadderNotFound.Errorf("there is no ladder %q", name)
}
