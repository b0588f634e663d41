package ladder

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/skillserver/skillserver/internal/fault"
	"github.com/skillserver/skillserver/internal/game"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// Players returns players' standings in the order asked.
func (s *Service) Players(ctx context.Context, ladder string, ids []string) ([]*pb.Player, error) {
	if len(ids) > game.MaxPlayers {
		return nil, fault.Invalid("player_ids", "there are %d; the limit is %d", len(ids), game.MaxPlayers)
	}
	for i, id := range ids {
		if err := game.CheckID(fmt.Sprintf("player_ids[%d]", i), id); err != nil {
			return nil, err
		}
	}
	v, err := s.open(ctx, ladder)
	if err != nil {
		return nil, err
	}
	players, err := v.standings(ctx, ids)
	if err != nil {
		return nil, err
	}
	positions, err := v.Positions(ctx, ids...)
	for i, position := range positions {
		players[i].Position = int32(position)
	}
	return players, err
}

// Leaderboard returns one page of a ladder's leaderboard.
func (s *Service) Leaderboard(ctx context.Context, request *pb.ListLeaderboardRequest) (*pb.ListLeaderboardResponse, error) {
	page, err := parsePage(request, leaderboardPages)
	if err := cmp.Or(err, game.CheckText("around_player_id", request.GetAroundPlayerId())); err != nil {
		return nil, err
	}
	v, err := s.open(ctx, request.GetLadder())
	if err != nil {
		return nil, err
	}
	offset := int(page.from)
	if around := request.GetAroundPlayerId(); around != "" && request.GetPageToken() == "" {
		positions, err := v.Positions(ctx, around)
		if err != nil {
			return nil, err
		}
		if positions[0] == 0 {
			return nil, fault.PlayerNotListed.Errorf("player %q is not on the leaderboard", around)
		}
		offset = max(positions[0]-1-page.size/2, 0)
	}

	ids, total, err := v.Board(ctx, offset, page.size)
	if err != nil {
		return nil, err
	}
	players, err := v.standings(ctx, ids)
	if err != nil {
		return nil, err
	}
	// A result may have landed between the two reads.
	slices.SortStableFunc(players, func(a, b *pb.Player) int { return cmp.Compare(b.GetOrdinal(), a.GetOrdinal()) })
	for i, player := range players {
		player.Position = int32(offset + i + 1)
	}
	response := &pb.ListLeaderboardResponse{Players: players, TotalSize: int32(total)}
	if next := offset + len(players); next < total {
		response.NextPageToken = leaderboardPages.token(int64(next))
	}
	return response, nil
}

// standings returns players without their positions.
func (v view) standings(ctx context.Context, ids []string) ([]*pb.Player, error) {
	records, err := v.players(ctx, ids)
	players := make([]*pb.Player, len(records))
	for i, p := range records {
		players[i] = &pb.Player{
			Id:      p.ID,
			Rating:  &pb.Rating{Mu: p.Mu, Sigma: p.Sigma, Volatility: p.Volatility},
			Ordinal: v.model.Ordinal(p.Rating),
			Games:   int32(p.Games),
			Peak:    p.Peak,
		}
		if !p.LastPlayed.IsZero() {
			players[i].LastPlayedAt = timestamppb.New(p.LastPlayed)
		}
	}
	return players, err
}
