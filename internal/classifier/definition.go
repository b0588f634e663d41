package classifier

import (
	"cmp"
	"context"
	"crypto/rand"
	"slices"

	"google.golang.org/protobuf/proto"

	"github.com/skillserver/skillserver/internal/cache"
	"github.com/skillserver/skillserver/internal/cache/record"
	"github.com/skillserver/skillserver/internal/engagement"
	"github.com/skillserver/skillserver/internal/fault"
	"github.com/skillserver/skillserver/internal/game"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// Put creates a classifier or replaces its definition, and returns it as stored.
func (s *Service) Put(ctx context.Context, given *pb.Classifier) (*pb.Classifier, error) {
	if given == nil {
		return nil, fault.Invalid("classifier", "is required")
	}
	name := given.GetName()
	params, err := engagement.Complete(given.GetModel(), given.GetParams())
	if err := cmp.Or(game.CheckID("name", name), err); err != nil {
		return nil, err
	}
	next := &pb.Classifier{Name: name, Model: given.GetModel(), Params: params, Etag: rand.Text()}

	if err := s.store.NameClassifier(ctx, name); err != nil {
		return nil, err
	}
	var outcome *pb.Classifier
	err = s.store.UpdateClassifier(ctx, name, func(stored *cache.Classifier) (cache.ClassifierCommit, error) {
		head, err := redefine(ctx, stored, next, given.GetEtag())
		outcome = cmp.Or(head, stored.Head).GetDefinition()
		return cache.ClassifierCommit{Head: head}, err
	})
	if err != nil {
		return nil, err
	}
	return outcome, s.store.NameClassifier(ctx, name)
}

// redefine returns the head that a definition leads to, or nil if it changes nothing.
func redefine(ctx context.Context, stored *cache.Classifier, next *pb.Classifier, etag string) (*record.ClassifierHead, error) {
	current := stored.Head.GetDefinition()
	head := &record.ClassifierHead{Definition: next, Sequence: stored.Head.GetSequence(), Origin: stored.Head.GetOrigin()}
	switch {
	case current.GetEtag() == next.GetEtag():
		return nil, nil // this very put, whose reply was lost
	case etag != "" && etag != current.GetEtag():
		return nil, fault.StaleEtag.Errorf("classifier %q has changed since that etag was read", next.GetName())
	case current.GetModel() == next.GetModel() && proto.Equal(current.GetParams(), next.GetParams()):
		return nil, nil
	case current.GetModel() == next.GetModel():
		return head, nil
	}
	players, _, err := stored.Counts(ctx)
	if err != nil {
		return nil, err
	}
	if players > 0 {
		return nil, fault.ModelInUse.Errorf("classifier %q has %d players, and what %s has learnt of them means nothing to %s: delete it, or use another name",
			next.GetName(), players, current.GetModel(), next.GetModel())
	}
	head.Origin = next.GetEtag()
	return head, nil
}

// Get returns a classifier's definition and its counts.
func (s *Service) Get(ctx context.Context, name string) (*pb.Classifier, *pb.ClassifierStatus, error) {
	if err := game.CheckID("name", name); err != nil {
		return nil, nil, err
	}
	stored, err := s.open(ctx, name)
	if err != nil {
		return nil, nil, err
	}
	players, events, err := stored.Counts(ctx)
	return stored.Head.GetDefinition(), &pb.ClassifierStatus{Players: players, Events: events}, err
}

// List returns every classifier's definition, in order of name.
func (s *Service) List(ctx context.Context) ([]*pb.Classifier, error) {
	names, err := s.store.ClassifierNames(ctx)
	if err != nil {
		return nil, err
	}
	slices.Sort(names)
	var classifiers []*pb.Classifier
	for _, name := range names {
		stored, err := s.store.Classifier(ctx, name)
		if err != nil {
			return nil, err
		}
		if stored.Head != nil { // or else its put was refused, or is still under way
			classifiers = append(classifiers, stored.Head.GetDefinition())
		}
	}
	return classifiers, nil
}

// Delete removes a classifier, and returns once the embedded store's journal has forgotten it too.
func (s *Service) Delete(ctx context.Context, name string) error {
	if err := game.CheckID("name", name); err != nil {
		return err
	}
	var doomed string // so that a retry does not delete a successor
	err := s.store.UpdateClassifier(ctx, name, func(stored *cache.Classifier) (commit cache.ClassifierCommit, err error) {
		switch {
		case doomed != "" && stored.Head.GetOrigin() != doomed && stored.AfterLostReply:
			return commit, nil
		case stored.Head == nil:
			return commit, notFound(name)
		}
		doomed = stored.Head.GetOrigin()
		return cache.ClassifierCommit{Delete: true}, nil
	})
	if err != nil {
		return err
	}
	if err := s.store.UnnameClassifier(ctx, name); err != nil {
		return err
	}
	return s.store.Compact()
}
