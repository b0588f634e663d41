package standings

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/skillserver/skillserver/internal/cli"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// Leaderboard is a stretch of a ladder's leaderboard.
type Leaderboard struct {
	Ladder  string
	Around  string // the player in the middle, if any
	Players []*pb.Player
	Total   int // on the whole leaderboard
}

// FetchLeaderboard returns up to limit players of the list that a request describes.
// Only a limit of up to [MaxPage] can be centred on a player.
func FetchLeaderboard(ctx context.Context, ratings pb.RatingServiceClient, request *pb.ListLeaderboardRequest, limit int) (*Leaderboard, error) {
	board := &Leaderboard{Ladder: request.GetLadder(), Around: request.GetAroundPlayerId()}
	var err error
	board.Players, err = collect(ctx, limit, func(ctx context.Context, size int32, token string) ([]*pb.Player, string, error) {
		request.PageSize, request.PageToken = size, token
		page, err := ratings.ListLeaderboard(ctx, request)
		board.Total = int(page.GetTotalSize())
		return page.GetPlayers(), page.GetNextPageToken(), err
	})
	if err != nil {
		return nil, err
	}
	return board, nil
}

// MarshalJSON uses the field names of the API.
func (l *Leaderboard) MarshalJSON() ([]byte, error) {
	return json.Marshal(map[string]any{"ladder": l.Ladder, "players": messages(l.Players), "total_size": l.Total})
}

// Print writes the leaderboard for a person.
func (l *Leaderboard) Print(w io.Writer) {
	if len(l.Players) == 0 {
		fmt.Fprintf(w, "Ladder %q has no players listed. Report a result, or bring in a history with `skillserver import FILE`.\n", l.Ladder)
		return
	}
	rows := make([][]string, len(l.Players))
	for i, player := range l.Players {
		position := strconv.Itoa(int(player.GetPosition()))
		if player.GetId() == l.Around {
			position += " *"
		}
		rows[i] = []string{
			position,
			player.GetId(),
			fmt.Sprintf("%.2f", player.GetOrdinal()),
			formatRating(player.GetRating()),
			strconv.Itoa(int(player.GetGames())),
			formatTime(player.GetLastPlayedAt()),
		}
	}
	header := []string{"#", "PLAYER", "ORDINAL", "RATING ± σ", "GAMES", "LAST PLAYED (UTC)"}
	if slices.ContainsFunc(l.Players, func(p *pb.Player) bool { return p.GetTier() != "" }) {
		header = append(header, "TIER")
		for i, player := range l.Players {
			rows[i] = append(rows[i], player.GetTier())
		}
	}
	cli.Table(w, header, rows)
	fmt.Fprintf(w, "\n%d of %d on ladder %q, by ordinal, which allows for any uncertainty in a rating.\n", len(rows), l.Total, l.Ladder)
}
