package demo

import (
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/skillserver/skillserver/internal/cli"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// Report is what the demo shows.
type Report struct {
	Model           string     `json:"model"`
	Players         int        `json:"players"`
	Matches         int        `json:"matches"`
	Seconds         float64    `json:"seconds"`
	MeanBalance     float64    `json:"mean_balance"`
	RankCorrelation float64    `json:"rank_correlation"` // of ratings with hidden skills
	Highlights      []Match    `json:"highlights"`
	Leaderboard     []Standing `json:"leaderboard"`
}

// Match is one that was played.
type Match struct {
	Number int    `json:"number"`
	Teams  []Team `json:"teams"`
}

// Team is one side of a [Match].
type Team struct {
	Players   []Change `json:"players"`
	WinChance float64  `json:"win_chance"` // as predicted
	Won       bool     `json:"won"`
}

// Change is what a match did to a player's mu.
type Change struct {
	ID     string  `json:"id"`
	Before float64 `json:"before"`
	After  float64 `json:"after"`
}

// Standing is a line of the leaderboard, beside the truth that the server never saw.
type Standing struct {
	Position     int32   `json:"position"`
	ID           string  `json:"id"`
	Mu           float64 `json:"mu"`
	Sigma        float64 `json:"sigma"`
	Games        int32   `json:"games"`
	TruePosition int     `json:"true_position"` // by hidden skill
}

func standings(top []*pb.Player, skills map[string]float64) []Standing {
	rows := make([]Standing, len(top))
	for i, player := range top {
		rating := player.GetRating()
		rows[i] = Standing{player.GetPosition(), player.GetId(), rating.GetMu(), rating.GetSigma(), player.GetGames(), 1}
		for _, skill := range skills {
			if skill > skills[player.GetId()] {
				rows[i].TruePosition++
			}
		}
	}
	return rows
}

// WriteText writes the report for a person.
func (r *Report) WriteText(w io.Writer) {
	var rows [][]string
	for _, match := range r.Highlights {
		number := strconv.Itoa(match.Number)
		for _, team := range match.Teams {
			rows = append(rows, team.row(number))
			number = ""
		}
	}
	cli.Table(w, []string{"MATCH", "CHANCE", "RESULT", "TEAM (RATING, CHANGE)"}, rows)

	rows = nil
	for _, s := range r.Leaderboard {
		rating := fmt.Sprintf("%.1f ± %.1f", s.Mu, s.Sigma)
		rows = append(rows, []string{fmt.Sprint(s.Position), s.ID, rating, fmt.Sprint(s.Games), fmt.Sprint(s.TruePosition)})
	}
	fmt.Fprintln(w)
	cli.Table(w, []string{"PLACE", "PLAYER", "RATING ± σ", "GAMES", "PLACE BY HIDDEN SKILL"}, rows)

	fmt.Fprintf(w, "\n%d matches in %.1f s, rated by %s, with a mean balance of %.2f.\n", r.Matches, r.Seconds, r.Model, r.MeanBalance)
	fmt.Fprintf(w, "Rank correlation of ratings with hidden skills: %.2f (1 is the true order, 0 is chance).\n", r.RankCorrelation)
}

func (t Team) row(number string) []string {
	players, result := make([]string, len(t.Players)), "lost"
	for i, p := range t.Players {
		players[i] = fmt.Sprintf("%s (%.1f, %+.1f)", p.ID, p.Before, p.After-p.Before)
	}
	if t.Won {
		result = "won"
	}
	return []string{number, fmt.Sprintf("%.0f%%", 100*t.WinChance), result, strings.Join(players, "  ")}
}
