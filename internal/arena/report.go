package arena

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/skillserver/skillserver/internal/cli"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// deviations on each side of a rating make a 95% interval.
const deviations = 1.96

// Report is how a run ended.
type Report struct {
	Ladder       string              `json:"ladder"`
	Stopped      Stop                `json:"stopped"`
	Certainty    *float64            `json:"certainty,omitempty"` // among the agents not withdrawn
	Rated        int                 `json:"rated"`
	Failed       map[FailureKind]int `json:"failed"`
	Ranking      []Standing          `json:"ranking"`
	LastFailures []*Failure          `json:"last_failures"`
}

// Standing is one agent's line of the ranking.
type Standing struct {
	Position int     `json:"position"` // 0 for an agent with no rated game
	Agent    string  `json:"agent"`
	Mu       float64 `json:"mu"`
	Sigma    float64 `json:"sigma"`
	Low      float64 `json:"low"` // of the 95% interval
	High     float64 `json:"high"`
	Games    int32   `json:"games"` // on the ladder, from every run
	Tally
	Withdrawn bool `json:"withdrawn"`
}

func (t *tournament) report(ctx context.Context, stopped Stop) (*Report, error) {
	report := &Report{Ladder: t.Ladder, Stopped: stopped, Rated: t.rated, Failed: t.failed, LastFailures: t.lastFailures}
	if len(t.entrants.active) >= 2 {
		suggestion, err := t.ladder.suggest(ctx, t.entrants.active, pb.Picker_PICKER_RANDOM, nil)
		if err != nil {
			return nil, err
		}
		report.Certainty = suggestion.Certainty
	}
	players, err := t.ladder.players(ctx, t.Agents)
	if err != nil {
		return nil, err
	}
	slices.SortStableFunc(players, func(a, b *pb.Player) int {
		return cmp.Or(cmp.Compare(min(b.GetGames(), 1), min(a.GetGames(), 1)), cmp.Compare(estimate(b), estimate(a)))
	})
	for i, player := range players {
		agent, mu, sigma := player.GetId(), player.GetRating().GetMu(), player.GetRating().GetSigma()
		standing := Standing{
			Agent: agent, Mu: mu, Sigma: sigma, Low: mu - deviations*sigma, High: mu + deviations*sigma,
			Games: player.GetGames(), Tally: t.entrants.records[agent].Tally, Withdrawn: !t.entrants.isActive(agent),
		}
		if standing.Games > 0 {
			standing.Position = i + 1
		}
		report.Ranking = append(report.Ranking, standing)
	}
	return report, nil
}

// estimate is what agents are ranked by. A leaderboard's ordinal would mark down those who
// were picked less, but with no uncertainty it only says which way the model's scale runs.
func estimate(player *pb.Player) float64 {
	if player.GetRating().GetSigma() == 0 {
		return player.GetOrdinal()
	}
	return player.GetRating().GetMu()
}

var stopTexts = map[Stop]string{
	BudgetSpent:  "The budget is spent.",
	OrderCertain: "The order is certain enough.",
	Interrupted:  "Interrupted.",
	TooFewAgents: "Too few agents are left.",
}

// WriteText writes the report for a person.
func (r *Report) WriteText(w io.Writer) {
	rows := make([][]string, len(r.Ranking))
	for i, standing := range r.Ranking {
		rows[i] = standing.row()
	}
	cli.Table(w, []string{"PLACE", "AGENT", "RATING", "95% INTERVAL", "GAMES", "WON-DRAWN-LOST", "FAILED"}, rows)
	fmt.Fprintf(w, "\nGames: %d rated, %d crashed, %d timed out, %d printed nonsense.\n", r.Rated, r.Failed[Crashed], r.Failed[TimedOut], r.Failed[Nonsense])
	fmt.Fprint(w, stopTexts[r.Stopped])
	if r.Certainty != nil {
		fmt.Fprintf(w, " About %.1f%% of pairs should be in the right order.", 100**r.Certainty)
	}
	fmt.Fprintln(w)
}

func (s Standing) row() []string {
	place, rating, interval, failed := "-", "-", "-", fmt.Sprint(s.Failed)
	if s.Position > 0 {
		place, rating = fmt.Sprint(s.Position), fmt.Sprintf("%.1f", s.Mu)
		if s.Sigma > 0 {
			interval = fmt.Sprintf("%.1f to %.1f", s.Low, s.High)
		}
	}
	if s.Withdrawn {
		failed += ", withdrawn"
	}
	return []string{place, s.Agent, rating, interval, fmt.Sprint(s.Games), fmt.Sprintf("%d-%d-%d", s.Won, s.Drawn, s.Lost), failed}
}
