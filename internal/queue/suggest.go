package queue

import (
	"context"
	"fmt"
	"math/rand/v2"
	"time"

	"github.com/skillserver/skillserver/internal/fault"
	"github.com/skillserver/skillserver/internal/game"
	"github.com/skillserver/skillserver/internal/picker"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

const maxUnderWay = 10_000

var pickers = map[pb.Picker]picker.Picker{
	pb.Picker_PICKER_UNSPECIFIED:  picker.Informative,
	pb.Picker_PICKER_INFORMATIVE:  picker.Informative,
	pb.Picker_PICKER_RANDOM:       picker.Random,
	pb.Picker_PICKER_FEWEST_GAMES: picker.FewestGames,
	pb.Picker_PICKER_LONGEST_IDLE: picker.LongestIdle,
}

// Suggest picks the two players who should meet next.
func (s *Service) Suggest(ctx context.Context, request *pb.SuggestMatchRequest) (*pb.SuggestMatchResponse, error) {
	pick, known := pickers[request.GetPicker()]
	if !known {
		return nil, fault.Invalid("picker", "there is no picker %d", request.GetPicker())
	}
	ids := request.GetPlayerIds()
	places, err := placesOf(ids)
	if err != nil {
		return nil, err
	}
	underWay, err := pairsOf(request.GetUnderWay(), places)
	if err != nil {
		return nil, err
	}
	roster, err := s.ladders.Roster(ctx, request.GetLadder(), ids)
	if err != nil {
		return nil, err
	}

	field := picker.Field{Model: roster.Model, Learnt: roster.Learnt, UnderWay: underWay, At: time.Now()}
	for _, id := range ids {
		field.Careers = append(field.Careers, roster.Careers[id])
	}
	seed := request.GetSeed()
	if request.Seed == nil {
		seed = rand.Uint64()
	}
	pair := field.Pick(pick, rand.New(rand.NewPCG(seed, 0)))

	first, second := ids[pair[0]], ids[pair[1]]
	teams := []*pb.Team{{Players: []*pb.Participant{{Id: first}}}, {Players: []*pb.Participant{{Id: second}}}}
	response := &pb.SuggestMatchResponse{
		Pairing:    &pb.Pairing{FirstPlayerId: first, SecondPlayerId: second},
		Prediction: roster.Predict(teams, field.At),
	}
	if certainty, known := field.Certainty(); known {
		response.Certainty = &certainty
	}
	return response, nil
}

// placesOf checks the players to choose among, and returns the place of each in the list.
func placesOf(ids []string) (map[string]int, error) {
	if len(ids) < 2 || len(ids) > game.MaxPlayers {
		return nil, fault.Invalid("player_ids", "must name from 2 to %d players, not %d", game.MaxPlayers, len(ids))
	}
	places := make(map[string]int, len(ids))
	for i, id := range ids {
		field := fmt.Sprintf("player_ids[%d]", i)
		if err := game.CheckID(field, id); err != nil {
			return nil, err
		}
		if _, seen := places[id]; seen {
			return nil, fault.Invalid(field, "player %q appears twice", id)
		}
		places[id] = i
	}
	return places, nil
}

func pairsOf(underWay []*pb.Pairing, places map[string]int) ([]picker.Pair, error) {
	if len(underWay) > maxUnderWay {
		return nil, fault.Invalid("under_way", "there are %d; the limit is %d", len(underWay), maxUnderWay)
	}
	pairs := make([]picker.Pair, len(underWay))
	for i, pairing := range underWay {
		first, hasFirst := places[pairing.GetFirstPlayerId()]
		second, hasSecond := places[pairing.GetSecondPlayerId()]
		if !hasFirst || !hasSecond || first == second {
			return nil, fault.Invalid(fmt.Sprintf("under_way[%d]", i), "must name two different players from player_ids")
		}
		pairs[i] = picker.Pair{first, second}
	}
	return pairs, nil
}
