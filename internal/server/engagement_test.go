package server_test

import (
	"fmt"
	"math"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/skillserver/skillserver/internal/engagement/engagementtest"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// learner is the player ann of one classifier.
type learner struct {
	*fixture
	classifier string
}

func (f *fixture) putClassifier(definition *pb.Classifier) (*pb.Classifier, error) {
	response, err := f.Engagement.PutClassifier(f.ctx, &pb.PutClassifierRequest{Classifier: definition})
	return response.GetClassifier(), err
}

func (f *fixture) learner(definition *pb.Classifier) learner {
	f.Helper()
	_, err := f.putClassifier(definition)
	f.ok(err)
	return learner{f, definition.GetName()}
}

func (l learner) Predict(topics map[string]*pb.TopicDepth) float64 {
	response, err := l.Engagement.PredictEngagement(l.ctx, &pb.PredictEngagementRequest{Classifier: l.classifier, PlayerId: "ann", Topics: topics})
	l.ok(err)
	return response.GetPrediction().GetProbability()
}

func (l learner) record(event *pb.EngagementEvent) (*pb.RecordEngagementResponse, error) {
	event.Classifier, event.PlayerId = l.classifier, "ann"
	return l.Engagement.RecordEngagement(l.ctx, &pb.RecordEngagementRequest{Event: event})
}

func (l learner) Fit(event *pb.EngagementEvent) {
	_, err := l.record(event)
	l.ok(err)
}

func (l learner) Topics() *pb.PlayerTopics {
	response, err := l.Engagement.GetPlayerTopics(l.ctx, &pb.GetPlayerTopicsRequest{Classifier: l.classifier, PlayerId: "ann"})
	l.ok(err)
	return response.GetTopics()
}

func jumping(depth float64) map[string]*pb.TopicDepth {
	return map[string]*pb.TopicDepth{"jumping": {Mean: depth}}
}

func played(id string) *pb.EngagementEvent {
	return &pb.EngagementEvent{EventId: id, Topics: jumping(0.5), Engaged: new(true)}
}

func manyTopics(from, count int) map[string]*pb.TopicDepth {
	topics := make(map[string]*pb.TopicDepth)
	for i := range count {
		topics[fmt.Sprint(from+i)] = &pb.TopicDepth{}
	}
	return topics
}

func TestEngagementVectors(t *testing.T) {
	onEachStore(t, func(f *fixture) {
		engagementtest.Run(f.T, func(t *testing.T, definition *pb.Classifier) engagementtest.Subject {
			own := *f
			own.T = t
			return own.learner(definition)
		})
	})
}

func TestAnEventCountsOnce(t *testing.T) {
	onEachStore(t, func(f *fixture) {
		ann := f.learner(&pb.Classifier{Name: "levels", Model: "ink"})
		expected := ann.Predict(jumping(0.5))
		first, err := ann.record(played("first"))
		f.ok(err)
		f.same("the prediction", first.GetPrediction().GetProbability(), expected)

		const events = 30
		var fresh atomic.Int64
		var sending sync.WaitGroup
		for _, through := range []learner{ann, ann, {serve(f.T, f.store), "levels"}} {
			for i := range events {
				sending.Go(func() {
					if response, err := through.record(played(fmt.Sprint(i))); err != nil {
						f.Error(err)
					} else if !response.GetDuplicate() {
						fresh.Add(1)
					}
				})
			}
		}
		sending.Wait()
		f.same("first answers and events", []int64{fresh.Load(), ann.Topics().GetEvents()}, []int64{events, events + 1})

		again, err := ann.record(played("first"))
		f.ok(err)
		first.Duplicate = true
		f.same("a resend", again, first)
		for _, other := range []*pb.EngagementEvent{
			{EventId: "first", Topics: jumping(0.5), Engaged: new(false)},
			{EventId: "first", Topics: jumping(0.6), Engaged: new(true)},
			{EventId: "first", Topics: jumping(0.5), Engaged: new(true), OccurredAt: &timestamppb.Timestamp{}},
		} {
			_, err := ann.record(other)
			f.fails(err, codes.AlreadyExists, `event_id "first"`)
		}
	})
}

func TestAClassifierFromDefinitionToDeletion(t *testing.T) {
	onEachStore(t, func(f *fixture) {
		ann := f.learner(&pb.Classifier{Name: "levels", Model: "interest"})
		stored, err := f.putClassifier(&pb.Classifier{Name: "levels", Model: "novelty"})
		f.ok(err)
		f.same("the default beta", stored.GetParams().GetBeta(), 0.35)
		unchanged, err := f.putClassifier(stored)
		f.ok(err)
		f.same("the same definition", unchanged, stored)

		ann.Fit(played("e"))
		_, err = f.putClassifier(&pb.Classifier{Name: "levels", Model: "ink"})
		f.fails(err, codes.FailedPrecondition, "1 players")
		stored.Params.Beta = new(1.0)
		changed, err := f.putClassifier(stored)
		f.ok(err)
		_, err = f.putClassifier(stored)
		f.fails(err, codes.Aborted, "etag")
		got, err := f.Engagement.GetClassifier(f.ctx, &pb.GetClassifierRequest{Name: "levels"})
		f.ok(err)
		f.same("the classifier", got, &pb.GetClassifierResponse{Classifier: changed, Status: &pb.ClassifierStatus{Players: 1, Events: 1}})

		_, err = f.Engagement.ErasePlayerTopics(f.ctx, &pb.ErasePlayerTopicsRequest{Classifier: "levels", PlayerId: "ann"})
		f.ok(err)
		ann.Fit(played("e"))
		f.same("an erased player after a resend", ann.Topics(), &pb.PlayerTopics{})

		other, err := f.putClassifier(&pb.Classifier{Name: "quests", Model: "knowledge"})
		f.ok(err)
		list, err := f.Engagement.ListClassifiers(f.ctx, &pb.ListClassifiersRequest{})
		f.ok(err)
		f.same("the list", list.GetClassifiers(), []*pb.Classifier{changed, other})

		ann.Fit(played("f"))
		_, err = f.Engagement.DeleteClassifier(f.ctx, &pb.DeleteClassifierRequest{Name: "levels"})
		f.ok(err)
		_, err = ann.record(played("g"))
		f.fails(err, codes.NotFound, "levels")
		f.learner(&pb.Classifier{Name: "levels", Model: "ink"}).Fit(played("e"))
		f.same("events under a successor", ann.Topics().GetEvents(), int64(1))
	})
}

func TestContentIsRankedForItsPlayer(t *testing.T) {
	f := onEmbedded(t)
	ann := f.learner(&pb.Classifier{Name: "levels", Model: "novelty"})
	ann.Fit(played("e"))
	response, err := f.Engagement.RankContent(f.ctx, &pb.RankContentRequest{Classifier: "levels", PlayerId: "ann", Limit: 3, Candidates: []*pb.ContentCandidate{
		{Id: "hard", Topics: jumping(3)}, {Id: "easy", Topics: jumping(0)}, {Id: "right", Topics: jumping(0.4)}, {Id: "as right", Topics: jumping(0.4)},
	}})
	f.ok(err)
	var ids []string
	for _, ranked := range response.GetRanking() {
		ids = append(ids, ranked.GetId())
	}
	f.same("the order", ids, []string{"right", "as right", "easy"})
	f.same("the best", response.GetRanking()[0].GetPrediction(), &pb.EngagementPrediction{Probability: ann.Predict(jumping(0.4)), Engaged: true})
}

func TestBadEngagementRequestsAreRefusedByField(t *testing.T) {
	f := onEmbedded(t)
	ann := f.learner(&pb.Classifier{Name: "levels", Model: "interest"})
	for field, spoil := range map[string]func(*pb.EngagementEvent){
		"event_id:":                   func(e *pb.EngagementEvent) { e.EventId = "" },
		"engaged:":                    func(e *pb.EngagementEvent) { e.Engaged = nil },
		"occurred_at:":                func(e *pb.EngagementEvent) { e.OccurredAt = timestamppb.New(time.Now().AddDate(0, 0, 2)) },
		"not 0":                       func(e *pb.EngagementEvent) { e.Topics = nil },
		"not 65":                      func(e *pb.EngagementEvent) { e.Topics = manyTopics(0, 65) },
		`topics["jumping"].mean:`:     func(e *pb.EngagementEvent) { e.Topics = jumping(math.NaN()) },
		`topics["jumping"].variance:`: func(e *pb.EngagementEvent) { e.Topics["jumping"].Variance = new(0.0) },
	} {
		event := played("e")
		spoil(event)
		_, err := ann.record(event)
		f.fails(err, codes.InvalidArgument, field)
	}
	one := &pb.ContentCandidate{Id: "a", Topics: jumping(0)}
	for field, request := range map[string]*pb.RankContentRequest{
		"candidates:":           {},
		"limit:":                {Limit: -1},
		"candidates[1].id:":     {Candidates: []*pb.ContentCandidate{one, one}},
		"candidates[0].topics:": {Candidates: []*pb.ContentCandidate{{Id: "a"}}},
		"player_id:":            {Classifier: "levels", Candidates: []*pb.ContentCandidate{one}},
	} {
		_, err := f.Engagement.RankContent(f.ctx, request)
		f.fails(err, codes.InvalidArgument, field)
	}

	for i := range 64 {
		ann.Fit(&pb.EngagementEvent{EventId: fmt.Sprint(i), Topics: manyTopics(64*i, 64), Engaged: new(true)})
	}
	_, err := ann.record(played("e"))
	f.fails(err, codes.FailedPrecondition, "the limit is 4096")
	ann.Fit(&pb.EngagementEvent{EventId: "e", Topics: manyTopics(0, 1), Engaged: new(true)})
}
