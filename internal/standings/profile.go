package standings

import (
	"context"
	"encoding/json"
	"fmt"
	"io"

	"github.com/skillserver/skillserver/internal/cli"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// Profile is a player's standing on a ladder, and their latest matches.
type Profile struct {
	Ladder  string
	Player  *pb.Player
	History []*pb.HistoryEntry // newest first
}

// FetchProfile returns a player with up to limit of their matches.
func FetchProfile(ctx context.Context, ratings pb.RatingServiceClient, ladder, id string, limit int) (*Profile, error) {
	call, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	found, err := ratings.GetPlayers(call, &pb.GetPlayersRequest{Ladder: ladder, PlayerIds: []string{id}})
	if err != nil {
		return nil, err
	}
	if len(found.GetPlayers()) != 1 {
		return nil, fmt.Errorf("asked for one player and got %d", len(found.GetPlayers()))
	}
	history, err := collect(ctx, limit, func(ctx context.Context, size int32, token string) ([]*pb.HistoryEntry, string, error) {
		page, err := ratings.ListHistory(ctx, &pb.ListHistoryRequest{Ladder: ladder, PlayerId: id, PageSize: size, PageToken: token})
		return page.GetEntries(), page.GetNextPageToken(), err
	})
	if err != nil {
		return nil, err
	}
	return &Profile{Ladder: ladder, Player: found.GetPlayers()[0], History: history}, nil
}

// MarshalJSON uses the field names of the API.
func (p *Profile) MarshalJSON() ([]byte, error) {
	return json.Marshal(map[string]any{"ladder": p.Ladder, "player": cli.Message{Message: p.Player}, "history": messages(p.History)})
}

// Print writes the profile for a person.
func (p *Profile) Print(w io.Writer) {
	id, rating := p.Player.GetId(), formatRating(p.Player.GetRating())
	if p.Player.GetGames() == 0 && p.Player.GetPosition() == 0 && len(p.History) == 0 {
		fmt.Fprintf(w, "%q has not played on ladder %q, and would start at %s.\n", id, p.Ladder, rating)
		fmt.Fprintln(w, "Ids are case-sensitive; `skillserver leaderboard` lists those who have played.")
		return
	}
	position := "not on the leaderboard"
	if p.Player.GetPosition() > 0 {
		position = nth(int(p.Player.GetPosition()))
	}
	if tier := p.Player.GetTier(); tier != "" {
		position += ", " + cli.Text(tier)
	}
	if left := p.Player.GetPlacementGamesLeft(); left > 0 {
		position += fmt.Sprintf(" (placement games left: %d)", left)
	}
	fmt.Fprintf(w, "%s on ladder %q\n", cli.Text(id), p.Ladder)
	fmt.Fprintf(w, "Position  %s\n", position)
	fmt.Fprintf(w, "Rating    %s (ordinal %.2f, peak %.2f)\n", rating, p.Player.GetOrdinal(), p.Player.GetPeak())
	fmt.Fprintf(w, "Games     %d\n", p.Player.GetGames())
	if len(p.History) == 0 {
		return
	}
	rows := make([][]string, len(p.History))
	for i, entry := range p.History {
		rows[i] = historyRow(id, entry)
	}
	fmt.Fprintln(w)
	cli.Table(w, historyHeader, rows)
}
