package engagement_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"google.golang.org/protobuf/encoding/protojson"

	"github.com/skillserver/skillserver/internal/engagement"
	"github.com/skillserver/skillserver/internal/engagement/engagementtest"
	"github.com/skillserver/skillserver/internal/fault"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

func ok(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

func define(tb testing.TB, model, params string) (engagement.Classifier, error) {
	tb.Helper()
	var p pb.ClassifierParams
	ok(tb, protojson.Unmarshal([]byte("{"+params+"}"), &p))
	return engagement.New(model, &p)
}

type subject struct {
	t          *testing.T
	classifier engagement.Classifier
	learner    engagement.Learner
}

func (s *subject) content(topics map[string]*pb.TopicDepth) engagement.Content {
	content, err := engagement.ContentOf(topics)
	ok(s.t, err)
	return content
}

func (s *subject) Predict(topics map[string]*pb.TopicDepth) float64 {
	return s.classifier.Predict(&s.learner, s.content(topics)).Probability
}

func (s *subject) Fit(e *pb.EngagementEvent) {
	s.classifier.Fit(&s.learner, engagement.Event{Content: s.content(e.GetTopics()), At: e.GetOccurredAt().AsTime(), Engaged: e.GetEngaged()})
}

func (s *subject) Topics() *pb.PlayerTopics { return s.learner.Proto() }

func TestVectors(t *testing.T) {
	engagementtest.Run(t, func(t *testing.T, definition *pb.Classifier) engagementtest.Subject {
		classifier, err := engagement.New(definition.GetModel(), definition.GetParams())
		ok(t, err)
		return &subject{t: t, classifier: classifier}
	})
}

func TestBadParametersAreRefusedByField(t *testing.T) {
	for _, test := range []struct{ model, params, field string }{
		{"", ``, "model"},
		{"knowledge", `"threshold": 1.1`, "params.threshold"},
		{"knowledge", `"def_var": 0`, "params.def_var"},
		{"knowledge", `"init_skill": "NaN"`, "params.init_skill"},
		{"knowledge", `"tau": -1`, "params.tau"},
		{"knowledge", `"greedy": false`, "params.greedy"},
		{"knowledge", `"draw_proba_type": "fixed"`, "params.draw_proba_type"},
		{"knowledge", `"draw_proba_type": "static"`, "params.draw_proba_static"},
		{"knowledge", `"draw_proba_static": 0.5`, "params.draw_proba_static"},
		{"knowledge", `"draw_proba_factor": 1.01`, "params.draw_proba_factor"},
		{"knowledge", `"draw_proba_type": "static", "draw_proba_static": 0.5, "draw_proba_factor": 2`, "params.draw_proba_factor"},
		{"novelty", `"beta": 0`, "params.beta"},
		{"novelty", `"draw_proba_factor": 0`, "params.draw_proba_factor"},
		{"novelty", `"draw_proba_type": "static", "draw_proba_static": 0`, "params.draw_proba_static"},
		{"novelty", `"decay_func_factor": 1`, "params.decay_func_factor"},
		{"interest", `"positive_only": true`, "params.positive_only"},
		{"interest", `"decay_func_type": ""`, "params.decay_func_type"},
		{"ink", `"beta": 1`, "params.beta"},
		{"ink", `"draw_proba_static": 1`, "params.draw_proba_static"},
		{"ink", `"weights": {"bias": {"variance": 0}}`, "params.weights.bias.variance"},
		{"ink", `"novelty": {"beta": 0}`, "params.novelty.beta"},
		{"ink", `"interest": {"interest": {}}`, "params.interest.interest"},
	} {
		if _, err := define(t, test.model, test.params); !errors.Is(err, fault.InvalidArgument) || !strings.HasPrefix(err.Error(), test.field+": ") {
			t.Errorf("%s with %s gave %v, want a refusal of %s", test.model, test.params, err, test.field)
		}
	}
}

func TestEachPartOfINKHasItsOwnThreshold(t *testing.T) {
	classifier, err := define(t, "ink", `"threshold": 1, "novelty": {"threshold": 0}, "interest": {"threshold": 1}`)
	ok(t, err)
	got := classifier.Predict(new(engagement.Learner), fiveTopicEvents(1)[0].Content).Proto()
	if got.GetEngaged() || !got.GetParts()["novelty"].GetEngaged() || got.GetParts()["interest"].GetEngaged() {
		t.Errorf("got %+v, want a yes from novelty alone", got)
	}
}

func TestNoveltyLearnsNothingFromLeavingAPerfectMatch(t *testing.T) {
	classifier, err := define(t, "novelty", `"tau": 0.1`)
	ok(t, err)
	var learner engagement.Learner
	classifier.Fit(&learner, engagement.Event{Content: engagement.Content{{Topic: "a", Gaussian: engagement.Gaussian{Variance: 1e-9}}}})
	if got := learner.Skills["a"].Gaussian; got != (engagement.Gaussian{Variance: 0.5}) {
		t.Errorf("the topic is %+v", got)
	}
}

func TestNumbersAtTheLimitsStayFinite(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	pick := func(among ...float64) float64 { return among[random.IntN(len(among))] }
	part := func() string {
		return fmt.Sprintf(`"init_skill": %v, "def_var": %v, "beta": %v, "tau": %v, "draw_proba_factor": %v`,
			pick(-1e6, 0, 1e6), pick(1e-18, 1, 1e6), pick(1e-300, 1, 1e6), pick(0, 1e6), pick(1e-300, 1))
	}
	for range 500 {
		for _, model := range engagement.Models() {
			params := part()
			if model == engagement.INK {
				params = fmt.Sprintf(`"tau": %v, "novelty": {%s}, "interest": {%s}`, pick(0, 1e6), params, part())
			}
			classifier, err := define(t, model, params)
			ok(t, err)
			var learner engagement.Learner
			for range 50 {
				content := engagement.Content{{Topic: "a", Gaussian: engagement.Gaussian{Mean: pick(-1e6, 0, 1e6), Variance: pick(1e-18, 1e6)}}}
				classifier.Fit(&learner, engagement.Event{Content: content, Engaged: pick(0, 1) == 1})
				p, skill, interest := classifier.Predict(&learner, content).Probability, learner.Skills["a"], learner.Interests["a"]
				if sum := p + skill.Mean + interest.Mean; math.IsNaN(sum) || math.IsInf(sum, 0) || min(skill.Variance, interest.Variance) < 0 {
					t.Fatalf("%s with %s predicts %v from %+v", model, params, p, learner)
				}
			}
		}
	}
}

func fiveTopicEvents(count int) []engagement.Event {
	random := rand.New(rand.NewPCG(3, 4))
	events := make([]engagement.Event, count)
	for i := range events {
		events[i] = engagement.Event{At: time.Unix(int64(i)*3600, 0), Engaged: random.IntN(2) == 0}
		for _, topic := range random.Perm(200)[:5] {
			depth := engagement.Gaussian{Mean: random.Float64(), Variance: 1e-9}
			events[i].Content = append(events[i].Content, engagement.Depth{Topic: fmt.Sprint("topic-", topic), Gaussian: depth})
		}
	}
	return events
}

// BenchmarkFiveTopicEvent predicts an event and then learns from it, for a hundred players in turn.
func BenchmarkFiveTopicEvent(b *testing.B) {
	events := fiveTopicEvents(10_007)
	for _, model := range engagement.Models() {
		b.Run(model, func(b *testing.B) {
			classifier, err := engagement.New(model, nil)
			ok(b, err)
			learners := make([]engagement.Learner, 100)
			for i := 0; b.Loop(); i++ {
				learner, event := &learners[i%len(learners)], events[i%len(events)]
				classifier.Predict(learner, event.Content)
				classifier.Fit(learner, event)
			}
			b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "events/s")
		})
	}
}
