package engagement

import (
	"google.golang.org/protobuf/types/known/timestamppb"

	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// LearnerOf is the inverse of [Learner.Proto]. Nil is a new player.
func LearnerOf(topics *pb.PlayerTopics) *Learner {
	l := &Learner{
		Skills: beliefsOf(topics.GetSkills()), Interests: beliefsOf(topics.GetInterests()),
		Events: topics.GetEvents(), Engagements: topics.GetEngagements(),
	}
	if weights := topics.GetWeights(); weights != nil {
		l.Weights = new(weightsOf(weights))
	}
	return l
}

// Proto returns the learner as the API shows it.
func (l *Learner) Proto() *pb.PlayerTopics {
	return &pb.PlayerTopics{
		Skills: l.Skills.proto(), Interests: l.Interests.proto(), Weights: l.Weights.proto(),
		Events: l.Events, Engagements: l.Engagements,
	}
}

// Proto returns the prediction as the API shows it.
func (p Prediction) Proto() *pb.EngagementPrediction {
	shown := &pb.EngagementPrediction{Probability: p.Probability, Engaged: p.Engaged}
	if p.Parts != nil {
		shown.Parts = map[string]*pb.EngagementPrediction{Novelty: p.Parts.Novelty.Proto(), Interest: p.Parts.Interest.Proto()}
	}
	return shown
}

func beliefsOf(beliefs map[string]*pb.TopicBelief) Beliefs {
	return mapValues(beliefs, func(b *pb.TopicBelief) Belief {
		return Belief{Gaussian{b.GetMean(), b.GetVariance()}, b.GetUpdatedAt().AsTime()}
	})
}

func (b Beliefs) proto() map[string]*pb.TopicBelief {
	return mapValues(b, func(belief Belief) *pb.TopicBelief {
		return &pb.TopicBelief{Mean: belief.Mean, Variance: belief.Variance, UpdatedAt: timestamppb.New(belief.Updated)}
	})
}

func weightsOf(given *pb.InkWeights) (weights Weights) {
	for i, weight := range []*pb.InkWeight{given.GetNovelty(), given.GetInterest(), given.GetBias()} {
		weights[i] = Gaussian{weight.GetMean(), weight.GetVariance()}
	}
	return weights
}

func (w *Weights) proto() *pb.InkWeights {
	if w == nil {
		return nil
	}
	weight := func(g Gaussian) *pb.InkWeight { return &pb.InkWeight{Mean: &g.Mean, Variance: &g.Variance} }
	return &pb.InkWeights{Novelty: weight(w[0]), Interest: weight(w[1]), Bias: weight(w[2])}
}

func mapValues[From, To any](from map[string]From, convert func(From) To) map[string]To {
	to := make(map[string]To, len(from))
	for key, value := range from {
		to[key] = convert(value)
	}
	return to
}
