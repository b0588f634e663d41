package test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/skillserver/skillserver/test/rig"
)

func TestATunedDefinitionScoresAsPromisedAndServes(t *testing.T) {
	t.Parallel()
	season := rig.WriteSeason(t, 400, 30)
	tune := []string{"tune", season, "--model", "trueskill", "--grid", "initial_sigma=2,6", "--ladder", "tuned"}
	var fit struct {
		LogLoss float64 `json:"log_loss"`
	}
	rig.Skillserver(tune...).RunJSON(t, &fit)
	definition, report := writeFile(t, "tuned.yaml", rig.Skillserver(tune...).Run(t)), filepath.Join(t.TempDir(), "out.html")

	var outcome struct {
		Models []struct {
			Model   string
			LogLoss float64 `json:"log_loss"`
		}
	}
	rig.Skillserver("backtest", season, "--model", "glicko2", "--config", definition, "--report", report).RunJSON(t, &outcome)
	if got := fmt.Sprint(outcome.Models); len(outcome.Models) != 2 || !strings.Contains(got, fmt.Sprint("ladder tuned ", fit.LogLoss)) {
		t.Errorf("tune promised %v, and backtest gave %s", fit.LogLoss, got)
	}
	if page, err := os.ReadFile(report); err != nil || !strings.Contains(string(page), "ladder tuned") {
		t.Errorf("the report is missing or incomplete: %v", err)
	}

	server := rig.Serve(t, "--data", t.TempDir(), "--config", definition)
	rig.Skillserver("import", season, "--ladder", "tuned", "--server", server.Addr).Run(t)
	if ratings := rig.Skillserver("export", "--ladder", "tuned", "--server", server.Addr).Run(t); strings.Count(ratings, "player0") != 30 {
		t.Errorf("exported:\n%s", ratings)
	}
}
