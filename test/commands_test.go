package test

import (
	"strings"
	"testing"

	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
	"github.com/skillserver/skillserver/test/rig"
)

func TestDemoRecoversHiddenSkills(t *testing.T) {
	t.Parallel()
	var report struct {
		Highlights, Leaderboard []any
		RankCorrelation         float64 `json:"rank_correlation"`
	}
	rig.Skillserver("demo").RunJSON(t, &report)
	// A slow machine plays fewer matches, so this asks only for far better than chance.
	if len(report.Highlights) == 0 || len(report.Leaderboard) == 0 || report.RankCorrelation < 0.3 {
		t.Errorf("want some matches, a leaderboard and ratings that follow skill; got %+v", report)
	}
}

const historyCSV = `match_id,time,team,player,rank,score,home
1,2024-03-01T18:00:00Z,1,ada,1,250,
1,2024-03-01T18:00:00Z,1,bo,1,250,
1,2024-03-01T18:00:00Z,2,cy,2,190,
1,2024-03-01T18:00:00Z,2,di,2,190,
2,2024-03-02T18:00:00Z,1,bo,2,120,
2,2024-03-02T18:00:00Z,1,di,2,120,
2,2024-03-02T18:00:00Z,2,ada,1,250,
2,2024-03-02T18:00:00Z,2,cy,1,250,
`

func TestImportingTwiceChangesNothing(t *testing.T) {
	t.Parallel()
	server := rig.Serve(t, "--data", t.TempDir())
	importHistory := rig.Skillserver("import", writeFile(t, "history.csv", historyCSV), "--server", server.Addr)
	leaderboard := rig.Skillserver("leaderboard", "--server", server.Addr)

	importHistory.Run(t)
	first := leaderboard.Run(t)
	if winner, loser := strings.Index(first, " ada "), strings.Index(first, " di "); winner < 0 || loser < winner {
		t.Errorf("want ada above di in:\n%s", first)
	}

	importHistory.Run(t)
	if second := leaderboard.Run(t); second != first {
		t.Errorf("the leaderboard changed from:\n%s\nto:\n%s", first, second)
	}
	if results := countResults(t, server); results != 2 {
		t.Errorf("the ladder has %d results, want 2", results)
	}
}

func TestLoadgen(t *testing.T) {
	t.Parallel()
	// The crowd's outliers would wait half a minute for the built-in limits to widen.
	const openQueue = `queues: [{name: open, team_sizes: [2, 2], min_balance: {start: 0, end: 0}, max_spread: {start: 99, end: 99}}]`

	for command, test := range map[string]struct {
		flags    []string
		positive []string // figures beyond those of every command
		rates    bool
	}{
		"results": {flags: []string{"--team-size", "2", "--players", "100", "--duration", "300ms", "--window", "64"}, rates: true},
		"tickets": {flags: []string{"--queue", "open", "--count", "100"}, positive: []string{"matches", "mean_spread"}},
		"loop":    {flags: []string{"--queue", "open", "--players", "40", "--matches", "30"}, positive: []string{"matches"}, rates: true},
	} {
		t.Run(command, func(t *testing.T) {
			t.Parallel()
			server := rig.Serve(t, "--data", t.TempDir(), "--config", writeFile(t, "config.yaml", openQueue))

			var figures map[string]any
			rig.Loadgen(append([]string{command, "--server", server.Addr}, test.flags...)...).RunJSON(t, &figures)

			for _, name := range append(test.positive, "per_second", "p50_ms", "p99_ms") {
				if figure, _ := figures[name].(float64); figure <= 0 {
					t.Errorf("%s = %v, want a positive number", name, figures[name])
				}
			}
			if figures["errors"] != 0.0 {
				t.Errorf("errors = %v, want 0", figures["errors"])
			}
			if results := countResults(t, server); (results > 0) != test.rates {
				t.Errorf("the ladder has %d results; want some: %t", results, test.rates)
			}
		})
	}
}

func countResults(t *testing.T, server *rig.Server) int64 {
	t.Helper()
	ladder, err := server.Admin.GetLadder(rig.Context(t), &pb.GetLadderRequest{})
	must(t, err)
	return ladder.GetStatus().GetResults()
}
