package backtest

import (
	"context"
	"strings"

	"github.com/skillserver/skillserver/internal/game"
	"github.com/skillserver/skillserver/internal/skill"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// fixture is a result whose players have been numbered, once for all the models.
type fixture struct {
	result  *pb.MatchResult
	players []int32
}

// roll numbers players in order of appearance.
type roll struct {
	ids   []string
	short map[shortID]int32
	long  map[string]int32
	keys  []shortID // of the match in hand
}

// shortID is an id that is its own key, with its length in the last byte. Following
// a string to its bytes would be a cache miss for every player of every match.
type shortID [16]byte

func newRoll() *roll { return &roll{short: make(map[shortID]int32), long: make(map[string]int32)} }

func (r *roll) fixture(result *pb.MatchResult) fixture {
	// The keys come first: hashing one that was only just written stalls, and the lookups' misses no longer overlap.
	r.keys = r.keys[:0]
	for i, player := range game.Players(result.GetTeams()) {
		r.keys = append(r.keys, shortID{})
		key := r.keys[i][:]
		key[len(key)-1] = byte(copy(key, player.GetId()))
	}
	players := make([]int32, len(r.keys))
	for i, player := range game.Players(result.GetTeams()) {
		if id := player.GetId(); len(id) < len(shortID{}) {
			players[i] = enrol(r, r.short, r.keys[i], id)
		} else {
			players[i] = enrol(r, r.long, id, id)
		}
	}
	return fixture{result, players}
}

func enrol[K comparable](r *roll, numbers map[K]int32, key K, id string) int32 {
	number, known := numbers[key]
	if !known {
		number, r.ids = int32(len(r.ids)), append(r.ids, strings.Clone(id)) // id may be part of a larger buffer
		numbers[key] = number
	}
	return number
}

// read sends a history in chunks.
func (r *roll) read(ctx context.Context, history History, chunks chan<- []fixture) error {
	var chunk []fixture
	players := 0
	for result, err := range history.Borrow((chunksInFlight + 1) * chunkMatches) {
		if err != nil {
			return err
		}
		next := r.fixture(result)
		chunk, players = append(chunk, next), players+len(next.players)
		if players >= chunkPlayers || len(chunk) == chunkMatches {
			chunks <- chunk
			chunk, players = nil, 0
			if ctx.Err() != nil {
				return ctx.Err()
			}
		}
	}
	chunks <- chunk
	return nil
}

// Sample is the start of a history, held in memory to be scored many times.
type Sample struct{ fixtures []fixture }

// NewSample reads the first matches of a history.
func NewSample(history History, matches int) (*Sample, error) {
	names := newRoll()
	sample := new(Sample)
	for result, err := range history.Borrow(0) {
		if err != nil {
			return nil, err
		}
		if len(sample.fixtures) == matches {
			break
		}
		sample.fixtures = append(sample.fixtures, names.fixture(result))
	}
	return sample, nil
}

// LogLoss scores a model on the sample's second half. It is safe for concurrent use.
func (s *Sample) LogLoss(model skill.Model) (float64, error) {
	w := newWalker(model, len(s.fixtures))
	w.walk(s.fixtures)
	if w.err == nil && w.tally.matches == 0 {
		return 0, ErrNothingToScore
	}
	return w.tally.score().LogLoss, w.err
}
