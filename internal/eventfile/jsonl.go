package eventfile

import (
	"cmp"

	"google.golang.org/protobuf/encoding/protojson"

	"github.com/skillserver/skillserver/internal/engagement"
	"github.com/skillserver/skillserver/internal/fault"
	"github.com/skillserver/skillserver/internal/game"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// parseJSON reads an event as the API takes it. All those without a time happen at once.
func parseJSON(line []byte) (Entry, error) {
	var event pb.EngagementEvent
	if err := protojson.Unmarshal(line, &event); err != nil {
		return Entry{}, err
	}
	if event.Engaged == nil {
		return Entry{}, fault.Invalid("engaged", "is required")
	}
	content, err := engagement.ContentOf(event.GetTopics())
	return Entry{
		ID: event.GetEventId(), PlayerID: event.GetPlayerId(),
		Event: engagement.Event{Content: content, At: event.GetOccurredAt().AsTime(), Engaged: event.GetEngaged()},
	}, cmp.Or(game.CheckID("player_id", event.GetPlayerId()), err)
}
