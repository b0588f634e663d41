package server_test

import (
	"slices"
	"testing"

	"google.golang.org/grpc/codes"
	"google.golang.org/protobuf/proto"

	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

func TestSuggestMatch(t *testing.T) {
	f := onEmbedded(t)
	suggest := func(request *pb.SuggestMatchRequest) (pair []string, certainty float64) {
		response, err := f.Matchmaking.SuggestMatch(f.ctx, request)
		f.ok(err)
		return []string{response.GetPairing().GetFirstPlayerId(), response.GetPairing().GetSecondPlayerId()}, response.GetCertainty()
	}
	ids := []string{"ann", "bob", "cat", "dan"}

	pair, certainty := suggest(&pb.SuggestMatchRequest{PlayerIds: ids, UnderWay: []*pb.Pairing{{FirstPlayerId: "cat", SecondPlayerId: "ann"}}})
	f.same("those who are free", slices.Sorted(slices.Values(pair)), []string{"bob", "dan"})
	f.same("certainty among newcomers", certainty, 0.5)

	f.report(result("m1", "ann", "bob"))
	pair, certainty = suggest(&pb.SuggestMatchRequest{PlayerIds: ids, Picker: pb.Picker_PICKER_FEWEST_GAMES})
	f.same("those with no games", slices.Sorted(slices.Values(pair)), []string{"cat", "dan"})
	f.same("a result adds certainty", certainty > 0.5, true)

	for seed := range uint64(5) {
		seeded := &pb.SuggestMatchRequest{PlayerIds: ids, Picker: pb.Picker_PICKER_RANDOM, Seed: proto.Uint64(seed)}
		pair, _ = suggest(seeded)
		again, _ := suggest(seeded)
		f.same("the same seed", again, pair)
	}

	for mention, request := range map[string]*pb.SuggestMatchRequest{
		"from 2 to":     {PlayerIds: ids[:1]},
		"appears twice": {PlayerIds: []string{"ann", "ann"}},
		"player_ids[1]": {PlayerIds: []string{"ann", ""}},
		"picker":        {PlayerIds: ids, Picker: 99},
		"under_way[0]":  {PlayerIds: ids, UnderWay: []*pb.Pairing{{FirstPlayerId: "bob", SecondPlayerId: "eve"}}},
	} {
		_, err := f.Matchmaking.SuggestMatch(f.ctx, request)
		f.fails(err, codes.InvalidArgument, mention)
	}
}
