package ladder

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"google.golang.org/protobuf/proto"

	"github.com/skillserver/skillserver/internal/cache"
	"github.com/skillserver/skillserver/internal/fault"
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
	players, err := v.Players(ctx, cache.Live, []string{id})
	if err != nil {
		return nil, err
	}
	if page.from > players[0].LastResult {
		return nil, errForeignToken
	}

	response := new(pb.ListHistoryResponse)
	sequence := cmp.Or(page.from, players[0].LastResult)
	trimmed := v.Head.GetCheckpoint().GetSequence()
	for bytes := 0; sequence > trimmed && len(response.Entries) < page.size && bytes < maxPageBytes; {
		entries, err := v.At(ctx, sequence)
		if errors.Is(err, fault.LogTrimmed) {
			return response, nil // since the head was read
		} else if err != nil {
			return nil, err
		}
		rated := entries[0].Entry.GetResult()
		seat := slices.Index(game.PlayerIDs(rated.GetResult().GetTeams()), id)
		if seat < 0 {
			return nil, errForeignToken
		}
		entry := &pb.HistoryEntry{Result: rated.GetResult(), Receipt: receiptOf(sequence, rated)}
		entry.Result.Ladder = Name(request.GetLadder())
		if request.GetWithOdds() {
			entry.WinProbabilities = v.oddsBefore(rated, entry.GetReceipt())
		}
		response.Entries = append(response.Entries, entry)
		bytes += proto.Size(entry)

		if back := rated.GetPrevious()[seat]; back != 0 {
			sequence -= back
		} else {
			sequence = 0
		}
	}
	if sequence > trimmed {
		response.NextPageToken = historyPages.token(sequence)
	}
	return response, nil
}

// Result returns one result as it now stands.
func (s *Service) Result(ctx context.Context, request *pb.GetResultRequest) (*pb.GetResultResponse, error) {
	if err := game.CheckID("match_id", request.GetMatchId()); err != nil {
		return nil, err
	}
	v, err := s.open(ctx, request.GetLadder())
	if err != nil {
		return nil, err
	}
	entries, err := find(ctx, v.Ladder, cache.MatchKey(request.GetMatchId()))
	if len(entries) == 0 {
		return nil, cmp.Or(err, v.resultNotFound(request.GetMatchId()))
	}
	rated := entries[0].Entry.GetResult()
	rated.Result.Ladder = Name(request.GetLadder())
	return &pb.GetResultResponse{Result: rated.GetResult(), Receipt: receiptOf(entries[0].Sequence, rated)}, nil
}
