package classifier

import (
	"cmp"
	"context"
	"crypto/sha256"
	"fmt"
	"math"
	"time"

	"github.com/skillserver/skillserver/internal/cache/record"
	"github.com/skillserver/skillserver/internal/engagement"
	"github.com/skillserver/skillserver/internal/fault"
	"github.com/skillserver/skillserver/internal/game"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// digestBytes is enough that two different events never pass for one.
const digestBytes = 16

// report is an event on its way into a classifier.
type report struct {
	id, playerID string
	event        engagement.Event
	digest       []byte

	receipt   *record.EventReceipt
	duplicate bool
	err       error
}

// Record learns from an event exactly once, and returns when that has been committed.
func (s *Service) Record(ctx context.Context, event *pb.EngagementEvent) (*pb.RecordEngagementResponse, error) {
	r, err := newReport(event, time.Now())
	if err != nil {
		return nil, err
	}
	if err := s.commits.Do(ctx, event.GetClassifier(), r, 1); err != nil {
		return nil, err
	}
	if r.err != nil {
		return nil, r.err
	}
	return &pb.RecordEngagementResponse{Prediction: r.receipt.GetPrediction(), Duplicate: r.duplicate}, nil
}

func newReport(event *pb.EngagementEvent, now time.Time) (*report, error) {
	if event == nil {
		return nil, fault.Invalid("event", "is required")
	}
	content, err := engagement.ContentOf(event.GetTopics())
	err = cmp.Or(checkPlayer(event), game.CheckID("event_id", event.GetEventId()), err, game.CheckPast("occurred_at", event.GetOccurredAt(), now))
	if err != nil {
		return nil, err
	}
	if event.Engaged == nil {
		return nil, fault.Invalid("engaged", "is required")
	}
	at := now
	if event.GetOccurredAt() != nil {
		at = event.GetOccurredAt().AsTime()
	}
	return &report{
		id: event.GetEventId(), playerID: event.GetPlayerId(), digest: digest(event, content),
		event: engagement.Event{Content: content, At: at, Engaged: event.GetEngaged()},
	}, nil
}

// digest stands for an event in its receipt. Receipts outlive releases, so its input must
// never change, which protobuf's encoding does not promise.
func digest(event *pb.EngagementEvent, content engagement.Content) []byte {
	hash, at := sha256.New(), event.GetOccurredAt()
	fmt.Fprintf(hash, "%x,%x,%t,%t,%d,%d", event.GetEventId(), event.GetPlayerId(), event.GetEngaged(), at != nil, at.GetSeconds(), at.GetNanos())
	for _, depth := range content {
		fmt.Fprintf(hash, ",%x,%x,%x", depth.Topic, math.Float64bits(depth.Mean), math.Float64bits(depth.Variance))
	}
	return hash.Sum(nil)[:digestBytes]
}
