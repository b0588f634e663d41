package cache

import (
	"testing"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/skillserver/skillserver/internal/cache/record"
	"github.com/skillserver/skillserver/internal/skill"
)

// Whatever is stored, decoding it gives an error or a record that can be stored again.
func FuzzRecords(f *testing.F) {
	player := Player{Career: skill.Career{Rating: skill.Rating{Mu: 25, Sigma: 8, Memory: [12]float32{1, 2}}, Games: 3, LastPlayed: time.Unix(1e9, 1)}}
	stored, _ := new(playerEncoder).encode(&player)
	f.Add(string(stored))
	for _, seed := range []proto.Message{
		&record.LadderHead{Sequence: 7, Learnt: []float64{1}},
		&record.Entry{Step: &record.Entry_Result{Result: &record.RatedResult{Ratings: []float64{1, 2, 3, 4}, Previous: []int64{1}}}},
		&record.Event{Tickets: []*record.Ticket{{MatchId: "m"}}},
	} {
		stored, _ := encode(seed)
		f.Add(string(stored))
	}
	f.Fuzz(func(t *testing.T, stored string) {
		if players, err := decodePlayers([]string{"ann"}, []any{stored}); err == nil {
			if _, err := new(playerEncoder).encode(&players[0]); err != nil {
				t.Error(err)
			}
		}
		if entry, err := decodeEntry(stored); err == nil {
			// Readers index these by player without checking.
			if rated, players := entry.GetResult(), len(entry.PlayerIDs()); rated != nil && rated.GetVoided() == nil && (len(rated.GetRatings()) != 4*players || len(rated.GetPrevious()) != players) {
				t.Errorf("accepted %v", entry)
			}
		}
		for _, message := range []proto.Message{new(record.LadderHead), new(record.Event), new(record.QueueHead)} {
			if decode(stored, message) == nil {
				if _, err := encode(message); err != nil {
					t.Error(err)
				}
			}
		}
	})
}
