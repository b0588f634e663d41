package ladder

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/skillserver/skillserver/internal/cache"
	"github.com/skillserver/skillserver/internal/fault"
	"github.com/skillserver/skillserver/internal/game"
	"github.com/skillserver/skillserver/internal/skill"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// Players returns players' standings in the order asked.
func (s *Service) Players(ctx context.Context, ladder string, ids []string) ([]*pb.Player, error) {
	if err := checkIDs("player_ids", ids, game.MaxPlayers); err != nil {
		return nil, err
	}
	v, err := s.open(ctx, ladder)
	if err != nil {
		return nil, err
	}
	return v.board(len(v.Head.GetSeasons())).placed(ctx, ids)
}

func checkIDs(field string, ids []string, most int) error {
	if len(ids) > most {
		return fault.Invalid(field, "there are %d; the limit is %d", len(ids), most)
	}
	for i, id := range ids {
		if game.CheckID(field, id) != nil {
			return game.CheckID(fmt.Sprintf("%s[%d]", field, i), id)
		}
	}
	return nil
}

// Leaderboard returns one page of a ladder's leaderboard.
func (s *Service) Leaderboard(ctx context.Context, request *pb.ListLeaderboardRequest) (*pb.ListLeaderboardResponse, error) {
	page, err := parsePage(request, leaderboardPages)
	around, friends := request.GetAroundPlayerId(), request.GetPlayerIds()
	if err := cmp.Or(err, game.CheckText("around_player_id", around), checkIDs("player_ids", friends, game.MaxPlayers)); err != nil {
		return nil, err
	}
	v, err := s.open(ctx, request.GetLadder())
	if err != nil {
		return nil, err
	}
	current := len(v.Head.GetSeasons()) + 1
	number := cmp.Or(int(request.GetSeason()), current)
	if number < 1 || number > current {
		return nil, fault.SeasonNotFound.Errorf("there is no season %d; the current one is %d", number, current)
	}

	var list listOfPlayers = v.board(number - 1)
	if len(friends) > 0 {
		if list, err = v.board(number-1).among(ctx, friends); err != nil {
			return nil, err
		}
	}
	offset := int(page.from)
	if around != "" && request.GetPageToken() == "" {
		position, err := list.position(ctx, around)
		if err != nil {
			return nil, err
		}
		if position == 0 {
			return nil, fault.PlayerNotListed.Errorf("player %q is not on the leaderboard", around)
		}
		offset = max(position-1-page.size/2, 0)
	}
	players, total, err := list.page(ctx, offset, page.size)
	if err != nil {
		return nil, err
	}
	response := &pb.ListLeaderboardResponse{Players: players, TotalSize: int32(total)}
	if next := offset + len(players); next < total {
		response.NextPageToken = leaderboardPages.token(int64(next))
	}
	return response, nil
}

// listOfPlayers is a whole leaderboard, or some friends' part of it.
type listOfPlayers interface {
	position(ctx context.Context, id string) (int, error)
	page(ctx context.Context, offset, size int) (players []*pb.Player, total int, err error)
}

// board is one season's leaderboard.
type board struct {
	view
	season int // from 0
	rules  *pb.LeaderboardRules
}

func (v view) board(season int) board {
	rules, _ := rulesOf(v.Head, season, time.Time{})
	return board{v, season, rules}
}

func (b board) position(ctx context.Context, id string) (int, error) {
	positions, err := b.Positions(ctx, b.season, id)
	return positions[0], err
}

func (b board) page(ctx context.Context, offset, size int) ([]*pb.Player, int, error) {
	ids, total, err := b.Board(ctx, b.season, offset, size)
	if err != nil {
		return nil, 0, err
	}
	players, err := b.unplaced(ctx, ids)
	// A result may have landed between the two reads.
	slices.SortStableFunc(players, func(a, b *pb.Player) int { return cmp.Compare(b.GetOrdinal(), a.GetOrdinal()) })
	for i, player := range players {
		place(player, offset+i+1, total, b.rules)
	}
	return players, total, err
}

// placed returns players with their positions, listed or not.
func (b board) placed(ctx context.Context, ids []string) ([]*pb.Player, error) {
	players, err := b.unplaced(ctx, ids)
	if err != nil {
		return nil, err
	}
	positions, err := b.Positions(ctx, b.season, ids...)
	if err != nil {
		return nil, err
	}
	size, err := b.BoardSize(ctx, b.season)
	for i, position := range positions {
		place(players[i], position, size, b.rules)
	}
	return players, err
}

func (b board) unplaced(ctx context.Context, ids []string) ([]*pb.Player, error) {
	records, err := b.Players(ctx, cache.Live, ids)
	if err != nil {
		return nil, err
	}
	closed := b.season < len(b.Head.GetSeasons())
	if closed {
		// Read second, since a record moves from the live roll to the archive.
		archived, err := b.Players(ctx, cache.Archive(b.season), ids)
		if err != nil {
			return nil, err
		}
		for i, final := range archived {
			if final.Known {
				records[i] = final
			}
		}
	}

	players := make([]*pb.Player, len(records))
	for i := range records {
		p := settled(&records[i], b.Head, b.model)
		career, games := p.Career, 0
		if !closed {
			career = current(p, b.Head, b.model)
		}
		if p.Season >= b.season {
			games = p.Games - p.EarlierGames
		}
		players[i] = &pb.Player{
			Id:                 p.ID,
			Rating:             ratingOf(career.Rating),
			Ordinal:            b.model.Ordinal(career.Rating),
			Games:              int32(career.Games),
			Peak:               career.Peak,
			PlacementGamesLeft: int32(max(int(b.rules.GetPlacementGames())-games, 0)),
		}
		if !career.LastPlayed.IsZero() {
			players[i].LastPlayedAt = timestamppb.New(career.LastPlayed)
		}
	}
	return players, nil
}

func ratingOf(rating skill.Rating) *pb.Rating {
	return &pb.Rating{Mu: rating.Mu, Sigma: rating.Sigma, Volatility: rating.Volatility}
}

// friends is some listed players, in order of position.
type friends []*pb.Player

func (b board) among(ctx context.Context, ids []string) (friends, error) {
	players, err := b.placed(ctx, slices.Compact(slices.Sorted(slices.Values(ids))))
	players = slices.DeleteFunc(players, func(p *pb.Player) bool { return p.GetPosition() == 0 })
	slices.SortFunc(players, func(a, b *pb.Player) int { return cmp.Compare(a.GetPosition(), b.GetPosition()) })
	return players, err
}

func (f friends) position(_ context.Context, id string) (int, error) {
	return 1 + slices.IndexFunc(f, func(p *pb.Player) bool { return p.GetId() == id }), nil
}

func (f friends) page(_ context.Context, offset, size int) ([]*pb.Player, int, error) {
	return f[min(offset, len(f)):min(offset+size, len(f))], len(f), nil
}
