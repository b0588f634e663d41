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
	ids     []string
	numbers map[string]int32
}

func (r *roll) fixture(result *pb.MatchResult) fixture {
	if r.numbers == nil {
		r.numbers = make(map[string]int32)
	}
	players := make([]int32, game.HeadCount(result.GetTeams()))
	for i, player := range game.Players(result.GetTeams()) {
		number, known := r.numbers[player.GetId()]
		if !known {
			id := strings.Clone(player.GetId()) // it may be part of a larger buffer
			number, r.ids = int32(len(r.ids)), append(r.ids, id)
			r.numbers[id] = number
		}
		players[i] = number
	}
	return fixture{result, players}
}

// read sends a history in chunks.
func (r *roll) read(ctx context.Context, history History, chunks chan<- []fixture) error {
	var chunk []fixture
	players := 0
	for result, err := range history.Results() {
		if err != nil {
			return err
		}
		next := r.fixture(result)
		chunk, players = append(chunk, next), players+len(next.players)
		if players >= chunkPlayers {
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
	var names roll
	sample := new(Sample)
	for result, err := range history.Results() {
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
