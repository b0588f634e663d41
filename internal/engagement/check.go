package engagement

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/skillserver/skillserver/internal/fault"
	"github.com/skillserver/skillserver/internal/game"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

const (
	// MaxTopics is the most topics in one piece of content.
	MaxTopics = 64
	// knownDepth is the variance of a depth that is given without one.
	knownDepth = 1e-9
	// Within these bounds on every number that is given, the maths stays finite.
	greatest, leastVariance = 1e6, 1e-18
)

// ContentOf checks the API's topics. It sorts them, so that sums round the same way each time.
func ContentOf(topics map[string]*pb.TopicDepth) (Content, error) {
	if len(topics) == 0 || len(topics) > MaxTopics {
		return nil, fault.Invalid("topics", "there must be from 1 to %d, not %d", MaxTopics, len(topics))
	}
	content := make(Content, 0, len(topics))
	for topic, given := range topics {
		depth := Depth{topic, Gaussian{given.GetMean(), knownDepth}}
		if given != nil && given.Variance != nil {
			depth.Variance = given.GetVariance()
		}
		content = append(content, depth)
	}
	slices.SortFunc(content, func(a, b Depth) int { return cmp.Compare(a.Topic, b.Topic) })
	for _, depth := range content {
		if err := game.CheckID("topics name", depth.Topic); err != nil {
			return nil, err
		}
		if err := depth.check(); err != nil {
			return nil, within(fmt.Sprintf("topics[%q]", depth.Topic), err)
		}
	}
	return content, nil
}

func (g Gaussian) check() error {
	return cmp.Or(checkRange("mean", g.Mean, -greatest, greatest), checkRange("variance", g.Variance, leastVariance, greatest))
}

func checkRange(field string, x, least, most float64) error {
	if x >= least && x <= most {
		return nil
	}
	return fault.Invalid(field, "must be from %v to %v, not %v", least, most, x)
}

// within is [fault.Within] for an error that may be nil.
func within(field string, err error) error {
	if err == nil {
		return nil
	}
	return fault.Within(err, "%s", field)
}
