package simulate

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestASweepTradesWaitForFairnessByDefinitionsThatCanBeCopied(t *testing.T) {
	for _, limits := range []string{"", "max_spread: {start: 0.1, end: 5, over: 9s}, min_balance: {}"} {
		s := scenarioOf(t, define(t, "team_sizes: [1, 1], "+limits), 2)
		sweep, err := RunSweep(t.Context(), s, func(int) {})
		if err != nil || len(sweep.Trials) != len(stretches) {
			t.Fatalf("got %+v, %v", sweep, err)
		}
		for i, slower := range sweep.Trials[1:] {
			if a, b := sweep.Trials[i].Outcome, slower.Outcome; b.Waits.All.Mean <= a.Waits.All.Mean || b.Spread.Mean >= a.Spread.Mean {
				t.Errorf("%s is not both slower and tighter than the trial before", sweep.label(slower))
			}
		}

		var page strings.Builder
		if err := sweep.Page().Write(&page); err != nil {
			t.Fatal(err)
		}
		for _, trial := range sweep.all() {
			fields := "team_sizes: [1, 1]"
			for field, limit := range trial.Limits {
				if fields += ", " + field + ": " + limit; !strings.Contains(page.String(), limit) {
					t.Errorf("the page does not show %s", limit)
				}
			}
			s.Queue = define(t, fields)
			if diff := cmp.Diff(trial.Outcome, mustRun(t, s)); diff != "" {
				t.Errorf("%s does not give the sweep's figures:\n%s", fields, diff)
			}
		}
	}
}

func TestFixedLimitsCannotBeSwept(t *testing.T) {
	_, err := RunSweep(t.Context(), scenarioOf(t, define(t, anyoneWillDo), 1), func(int) {})
	if err == nil || !strings.Contains(err.Error(), "nothing to sweep") {
		t.Errorf("got %v", err)
	}
}

func TestASweepSkipsPacesAtWhichAFloorIsOutOfReach(t *testing.T) {
	s := scenarioOf(t, define(t, "team_sizes: [1, 1], ticket_ttl: 30s, min_draw_probability: {start: 1, end: 0, over: 20s}"), 1)
	sweep, err := RunSweep(t.Context(), s, func(int) {})
	if err != nil || len(sweep.Trials) != 4 {
		t.Fatalf("got %+v, %v, want the four paces up to 1×", sweep, err)
	}
}

func TestASweepPrintsOnlyFiguresThatMeanSomething(t *testing.T) {
	trial := func(tickets int, mean float64) *Trial {
		crowd := scenarioOf(t, define(t, "team_sizes: [1, 1]"), 1).Crowd
		return &Trial{Stretch: 1, Outcome: &Outcome{Crowd: crowd, Waits: Waits{Top: Wait{Tickets: tickets, Summary: Summary{Mean: mean}}}}}
	}
	var out strings.Builder
	(&Sweep{Defined: trial(10, 3), Trials: []*Trial{trial(9, 77)}}).Print(&out)
	for text, want := range map[string]bool{"--parties 1\n": true, "3.0s (10 tickets)": true, "77.0s": false} {
		if strings.Contains(out.String(), text) != want {
			t.Errorf("has %q = %v in:\n%s", text, !want, &out)
		}
	}
}
