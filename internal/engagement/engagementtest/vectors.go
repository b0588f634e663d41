// Package engagementtest has TrueLearn's answers, for testing the classifiers at any level.
package engagementtest

import (
	"bytes"
	_ "embed" // for the vectors
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"google.golang.org/protobuf/encoding/protojson"
	"google.golang.org/protobuf/testing/protocmp"
	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/skillserver/skillserver/internal/engagement"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

//go:embed testdata/engagement.jsonl
var vectors []byte

// Subject is a classifier with one new player.
type Subject interface {
	Predict(topics map[string]*pb.TopicDepth) float64
	Fit(event *pb.EngagementEvent)
	Topics() *pb.PlayerTopics
}

type vector struct {
	ID, Classifier string
	Params         json.RawMessage
	Events         []struct {
		Topics  map[string]*pb.TopicDepth
		Time    int64
		Engaged bool
		Before  float64 `json:"p_before"`
		After   float64 `json:"p_after"`
	}
	Topics  json.RawMessage `json:"expect_topics"`
	Weights *pb.InkWeights  `json:"expect_weights"`
	Tol     float64
}

// Run checks every vector on a subject that start makes from its definition.
func Run(t *testing.T, start func(t *testing.T, definition *pb.Classifier) Subject) {
	for line := range bytes.Lines(vectors) {
		var v vector
		if err := json.Unmarshal(line, &v); err != nil {
			t.Fatal(err)
		}
		t.Run(v.ID, func(t *testing.T) {
			definition := &pb.Classifier{Name: v.ID, Model: v.Classifier, Params: new(pb.ClassifierParams)}
			want, err := v.topics()
			if err := errors.Join(err, protojson.Unmarshal(v.Params, definition.Params)); err != nil {
				t.Fatal(err)
			}
			subject := start(t, definition)
			v.play(t, subject)
			if diff := cmp.Diff(want, subject.Topics(), protocmp.Transform(), cmpopts.EquateApprox(0, v.Tol),
				protocmp.IgnoreFields(&pb.TopicBelief{}, "updated_at")); diff != "" {
				t.Errorf("the player (-want +got):\n%s", diff)
			}
		})
	}
}

func (v *vector) play(t *testing.T, subject Subject) {
	for i, e := range v.Events {
		before := subject.Predict(e.Topics)
		subject.Fit(&pb.EngagementEvent{EventId: fmt.Sprint(i), Topics: e.Topics, Engaged: &e.Engaged, OccurredAt: &timestamppb.Timestamp{Seconds: e.Time}})
		after := subject.Predict(e.Topics)
		if miss := max(math.Abs(before-e.Before), math.Abs(after-e.After)); miss > v.Tol || math.IsNaN(miss) {
			t.Fatalf("event %d took the prediction from %v to %v, want %v to %v", i, before, after, e.Before, e.After)
		}
	}
}

// topics returns the player as the vector leaves them.
func (v *vector) topics() (*pb.PlayerTopics, error) {
	want := &pb.PlayerTopics{Weights: v.Weights, Events: int64(len(v.Events))}
	for _, e := range v.Events {
		if e.Engaged {
			want.Engagements++
		}
	}
	var into any = &want.Skills
	switch v.Classifier {
	case engagement.Interest:
		into = &want.Interests
	case engagement.INK:
		into = &struct{ Novelty, Interest any }{&want.Skills, &want.Interests}
	}
	return want, json.Unmarshal(v.Topics, into)
}
