package classifier

import (
	"context"

	"github.com/skillserver/skillserver/internal/cache"
	"github.com/skillserver/skillserver/internal/cache/record"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// Topics returns what a classifier has learnt of a player, which is nothing for one who is unknown.
func (s *Service) Topics(ctx context.Context, request *pb.GetPlayerTopicsRequest) (*pb.PlayerTopics, error) {
	_, topics, err := s.readPlayer(ctx, request)
	return topics, err
}

func (s *Service) readPlayer(ctx context.Context, request aboutPlayer) (*record.ClassifierHead, *pb.PlayerTopics, error) {
	if err := checkPlayer(request); err != nil {
		return nil, nil, err
	}
	stored, err := s.open(ctx, request.GetClassifier())
	if err != nil {
		return nil, nil, err
	}
	learners, err := stored.Learners(ctx, request.GetPlayerId())
	if learner, known := learners[request.GetPlayerId()]; known {
		return stored.Head, learner.GetTopics(), err
	}
	return stored.Head, &pb.PlayerTopics{}, err
}

// Erase forgets a player, and returns once the embedded store's journal has too.
// Their receipts stay, so that a late resend cannot bring them back; those do not name them.
func (s *Service) Erase(ctx context.Context, request *pb.ErasePlayerTopicsRequest) error {
	if err := checkPlayer(request); err != nil {
		return err
	}
	err := s.store.UpdateClassifier(ctx, request.GetClassifier(), func(stored *cache.Classifier) (cache.ClassifierCommit, error) {
		if stored.Head == nil {
			return cache.ClassifierCommit{}, notFound(request.GetClassifier())
		}
		return cache.ClassifierCommit{Head: stored.Head, Learners: map[string]*record.Learner{request.GetPlayerId(): nil}}, nil
	})
	if err != nil {
		return err
	}
	return s.store.Compact()
}
