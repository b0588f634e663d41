package classifier

import (
	"cmp"
	"context"
	"slices"

	"github.com/skillserver/skillserver/internal/engagement"
	"github.com/skillserver/skillserver/internal/fault"
	"github.com/skillserver/skillserver/internal/game"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// Predict gives the chance that a player engages with a piece of content.
func (s *Service) Predict(ctx context.Context, request *pb.PredictEngagementRequest) (*pb.EngagementPrediction, error) {
	content, err := engagement.ContentOf(request.GetTopics())
	if err != nil {
		return nil, err
	}
	predict, err := s.predictor(ctx, request)
	if err != nil {
		return nil, err
	}
	return predict(content), nil
}

// Rank orders candidates from the most engaging down. Equals keep their order.
func (s *Service) Rank(ctx context.Context, request *pb.RankContentRequest) ([]*pb.RankedContent, error) {
	if request.GetLimit() < 0 {
		return nil, fault.Invalid("limit", "must not be negative")
	}
	contents, err := contentsOf(request.GetCandidates())
	if err != nil {
		return nil, err
	}
	predict, err := s.predictor(ctx, request)
	if err != nil {
		return nil, err
	}
	ranking := make([]*pb.RankedContent, len(contents))
	for i, candidate := range request.GetCandidates() {
		ranking[i] = &pb.RankedContent{Id: candidate.GetId(), Prediction: predict(contents[i])}
	}
	slices.SortStableFunc(ranking, func(a, b *pb.RankedContent) int {
		return cmp.Compare(b.GetPrediction().GetProbability(), a.GetPrediction().GetProbability())
	})
	if limit := int(request.GetLimit()); limit > 0 && limit < len(ranking) {
		ranking = ranking[:limit]
	}
	return ranking, nil
}

func contentsOf(candidates []*pb.ContentCandidate) ([]engagement.Content, error) {
	if len(candidates) == 0 || len(candidates) > maxCandidates {
		return nil, fault.Invalid("candidates", "there must be from 1 to %d, not %d", maxCandidates, len(candidates))
	}
	contents, seen := make([]engagement.Content, len(candidates)), make(map[string]bool, len(candidates))
	for i, candidate := range candidates {
		content, err := engagement.ContentOf(candidate.GetTopics())
		if seen[candidate.GetId()] {
			err = fault.Invalid("id", "%q appears twice", candidate.GetId())
		}
		if err := cmp.Or(game.CheckID("id", candidate.GetId()), err); err != nil {
			return nil, fault.Within(err, "candidates[%d]", i)
		}
		contents[i], seen[candidate.GetId()] = content, true
	}
	return contents, nil
}

// predictor reads a player once, for any number of predictions.
func (s *Service) predictor(ctx context.Context, request aboutPlayer) (func(engagement.Content) *pb.EngagementPrediction, error) {
	head, topics, err := s.readPlayer(ctx, request)
	if err != nil {
		return nil, err
	}
	model, err := modelOf(head)
	if err != nil {
		return nil, err
	}
	learner := engagement.LearnerOf(topics)
	return func(content engagement.Content) *pb.EngagementPrediction {
		return model.Predict(learner, content).Proto()
	}, nil
}
