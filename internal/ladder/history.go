package ladder

import (
	"cmp"
	"context"
	"slices"

	"google.golang.org/protobuf/proto"

	"github.com/skillserver/skillserver/internal/game"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// History returns one page of a player's results, newest first. Each log entry points
// to its players' previous ones, so there is no index to keep.
func (s *Service) History(ctx context.Context, request *pb.ListHistoryRequest) (*pb.ListHistoryResponse, error) {
	id := request.GetPlayerId()
	page, err := parsePage(request, historyPages)
	if err := cmp.Or(err, game.CheckID("player_id", id)); err != nil {
		return nil, err
	}
	v, err := s.open(ctx, request.GetLadder())
	if err != nil {
		return nil, err
	}
	players, err := v.Players(ctx, []string{id})
	if err != nil {
		return nil, err
	}
	if page.from > players[0].LastResult {
		return nil, errForeignToken
	}

	response := new(pb.ListHistoryResponse)
	sequence := cmp.Or(page.from, players[0].LastResult)
	for bytes := 0; sequence != 0 && len(response.Entries) < page.size && bytes < maxPageBytes; {
		entries, err := v.Entries(ctx, sequence)
		if err != nil {
			return nil, err
		}
		rated := entries[0].GetResult()
		seat := slices.Index(game.PlayerIDs(rated.GetResult().GetTeams()), id)
		if seat < 0 {
			return nil, errForeignToken
		}
		entry := &pb.HistoryEntry{Result: rated.GetResult(), Receipt: receiptOf(sequence, rated)}
		entry.Result.Ladder = Name(request.GetLadder())
		response.Entries = append(response.Entries, entry)
		bytes += proto.Size(entry)

		if back := rated.GetPrevious()[seat]; back != 0 {
			sequence -= back
		} else {
			sequence = 0
		}
	}
	if sequence != 0 {
		response.NextPageToken = historyPages.token(sequence)
	}
	return response, nil
}
