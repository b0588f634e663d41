package matchfile

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"time"

	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/skillserver/skillserver/internal/game"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// Each of these also takes a fraction of a second.
var timeLayouts = []string{time.RFC3339, time.DateOnly, time.DateTime, "2006-01-02T15:04:05", "2006-01-02 15:04:05Z07:00"}

// row is one player's part in one match.
type row struct {
	line                  int
	matchID, team, player string
	playedAt              *timestamppb.Timestamp
	side                  *pb.Team // the team's rank, score and home
}

// parseRow reads a row's cells. Ids are opaque, so only the other cells lose their padding.
func parseRow(line int, cell func(column string) string) (row, error) {
	trimmed := func(column string) string { return strings.TrimSpace(cell(column)) }
	playedAt, timeErr := parseTime(trimmed("time"))
	rank, rankErr := parseRank(trimmed("rank"))
	score, scoreErr := parseScore(trimmed("score"))
	home, homeErr := parseHome(trimmed("home"))
	r := row{
		line:     line,
		matchID:  cell("match_id"),
		team:     trimmed("team"),
		player:   cell("player"),
		playedAt: playedAt,
		side:     &pb.Team{Rank: rank, Score: score, Home: home},
	}
	if err := cmp.Or(
		game.CheckID("match_id", r.matchID), game.CheckID("team", r.team), game.CheckID("player", r.player),
		timeErr, rankErr, scoreErr, homeErr,
	); err != nil {
		return row{}, &Error{line, err}
	}
	return r, nil
}

func parseTime(text string) (*timestamppb.Timestamp, error) {
	if text == "" {
		return nil, nil
	}
	for _, layout := range timeLayouts {
		if at, err := time.Parse(layout, text); err == nil {
			return timestamppb.New(at), nil
		}
	}
	return nil, fmt.Errorf("time: %q is not a date such as 2024-03-09 or 2024-03-09T18:30:00Z", text)
}

func parseRank(text string) (*int32, error) {
	if text == "" {
		return nil, nil
	}
	rank, err := strconv.ParseInt(text, 10, 32)
	if err != nil {
		return nil, fmt.Errorf("rank: %q is not a place such as 1 or 2", text)
	}
	return new(int32(rank)), nil
}

func parseScore(text string) (*float64, error) {
	if text == "" {
		return nil, nil
	}
	score, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return nil, fmt.Errorf("score: %q is not a number", text)
	}
	return &score, game.CheckFinite("score", score)
}

func parseHome(text string) (bool, error) {
	home, err := strconv.ParseBool(cmp.Or(text, "0"))
	if err != nil {
		return false, fmt.Errorf("home: %q is not 1, 0 or empty", text)
	}
	return home, nil
}
