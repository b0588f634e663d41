package arena

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/skillserver/skillserver/client"
	"github.com/skillserver/skillserver/internal/server/servertest"
)

const asGame = "play-one-game"

// TestMain lets the test binary stand in for a user's command.
func TestMain(m *testing.M) {
	if len(os.Args) == 4 && os.Args[1] == asGame {
		os.Exit(playByName(os.Args[2:]))
	}
	m.Run()
}

// playByName lets the longer name win, unless a name asks for trouble.
func playByName(agents []string) (exitCode int) {
	fmt.Println(strings.Repeat("thinking\n", keptOutput))
	fmt.Println([]string{"second", "draw", "first"}[1+cmp.Compare(len(agents[0]), len(agents[1]))])
	switch {
	case slices.Contains(agents, "crash"):
		fmt.Fprintln(os.Stderr, strings.Repeat("trace\n", keptOutput)+"out of memory")
		return 3
	case slices.Contains(agents, "hang"):
		time.Sleep(time.Hour)
	case slices.Contains(agents, "babble"):
		fmt.Println("42")
	}
	return 0
}

func arenaOf(agents ...string) Arena {
	return Arena{
		Agents: agents, Command: []string{os.Args[0], asGame}, Ladder: "arena", Picker: "informative",
		Workers: 1, Timeout: time.Minute, Games: 200, Certainty: 0.95, MaxFailures: 3,
	}
}

func runAlone(t *testing.T, a Arena, dir string) *Report {
	t.Helper()
	report, err := a.RunAlone(t.Context(), dir, io.Discard)
	if err != nil {
		t.Fatal(err)
	}
	return report
}

func TestRanksUntilCertain(t *testing.T) {
	want := []string{"$(echo a); 'b' \"c\"", "--help", "-x"}
	report := runAlone(t, arenaOf(want[1], want[2], want[0]), "")
	if report.Stopped != OrderCertain || *report.Certainty < 0.95 || report.Rated > 50 {
		t.Errorf("stopped for %q at %v after %d games", report.Stopped, *report.Certainty, report.Rated)
	}
	for i, s := range report.Ranking {
		if s.Agent != want[i] || s.Position != i+1 || s.Low >= s.Mu || s.High <= s.Mu {
			t.Errorf("line %d is %+v, want %q inside an interval", i+1, s, want[i])
		}
	}
}

func TestGameOutcomes(t *testing.T) {
	a := arenaOf()
	for agents, want := range map[pairing][2]int32{{"aa", "b"}: {1, 2}, {"a", "bb"}: {2, 1}, {"a", "b"}: {1, 1}} {
		if got := a.playGame(t.Context(), agents); got.failure != nil || got.ranks != want {
			t.Errorf("%v gave %v, %v; want %v", agents, got.ranks, got.failure, want)
		}
	}
	crash := a.playGame(t.Context(), pairing{"a", "crash"}).failure
	if crash.Kind != Crashed || len(crash.Stderr) != keptOutput || !strings.Contains(crash.String(), "out of memory") {
		t.Errorf("a crash gave %v, with %d bytes kept", crash, len(crash.Stderr))
	}
	if got := a.playGame(t.Context(), pairing{"a", "babble"}).failure; got.Kind != Nonsense {
		t.Errorf("nonsense gave %v", got)
	}
	a.Timeout = 50 * time.Millisecond
	if got := a.playGame(t.Context(), pairing{"a", "hang"}).failure; got.Kind != TimedOut {
		t.Errorf("a hang gave %v", got)
	}
}

func TestBrokenAgentIsWithdrawnUnrated(t *testing.T) {
	for picker := range pickers {
		t.Run(picker, func(t *testing.T) {
			a := arenaOf("crash", "a", "bb")
			a.Picker, a.Games, a.Certainty, a.MaxFailures = picker, 30, 1, 4
			report := runAlone(t, a, "")
			if report.Stopped != BudgetSpent || report.Failed[Crashed] != 4 || report.Rated != 26 {
				t.Errorf("stopped for %q with %d rated and %v", report.Stopped, report.Rated, report.Failed)
			}
			for _, s := range report.Ranking {
				if broken := s.Agent == "crash"; s.Withdrawn != broken || (s.Games == 0) != broken || (s.Position == 0) != broken {
					t.Errorf("got %+v", s)
				}
			}
		})
	}
}

func TestNothingWorks(t *testing.T) {
	report, err := arenaOf("a", "babble").RunAlone(t.Context(), "", io.Discard)
	if err == nil || report.Stopped != TooFewAgents || len(report.LastFailures) != 3 {
		t.Errorf("got %+v, %v", report, err)
	}
}

func TestSidesAlternate(t *testing.T) {
	e := newEntrants([]string{"a", "b", "c"}, 1)
	got := []pairing{e.seat(pairing{"a", "b"}), e.seat(pairing{"a", "c"}), e.seat(pairing{"a", "b"}), e.seat(pairing{"c", "a"})}
	if want := []pairing{{"a", "b"}, {"c", "a"}, {"b", "a"}, {"a", "c"}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestCarriesOnFromAFolder(t *testing.T) {
	a, dir := arenaOf("a", "b"), t.TempDir()
	a.Games = 3
	runAlone(t, a, dir)
	if top := runAlone(t, a, dir).Ranking[0]; top.Games != 6 || top.Drawn != 3 {
		t.Errorf("got %+v, want 6 games, 3 of them from this run", top)
	}
}

func TestCertaintyWaitsForANewcomer(t *testing.T) {
	a, dir := arenaOf("a", "bb"), t.TempDir()
	runAlone(t, a, dir)
	a.Agents, a.Certainty = append(a.Agents, "ccc"), 0.6
	if report := runAlone(t, a, dir); report.Stopped != OrderCertain || report.Ranking[2].Games == 0 {
		t.Errorf("got %+v", report)
	}
}

func TestMachinesShareALadder(t *testing.T) {
	server, err := client.Dial(servertest.Start(t))
	if err != nil {
		t.Fatal(err)
	}
	defer server.Close()
	a := arenaOf("a", "b")
	a.Games, a.Workers = 5, 3
	var machines errgroup.Group
	for range 2 {
		machines.Go(func() error {
			_, err := a.Run(t.Context(), server, io.Discard)
			return err
		})
	}
	if err := machines.Wait(); err != nil {
		t.Fatal(err)
	}
	if players, err := (ladder{server, a.Ladder}).players(t.Context(), a.Agents); err != nil || players[0].GetGames() != 10 {
		t.Errorf("got %v, %v; want 10 games each", players, err)
	}
}

// interrupter ends a run at its first line of progress.
type interrupter context.CancelFunc

func (interrupt interrupter) Write(p []byte) (int, error) {
	interrupt()
	return len(p), nil
}

func TestInterruptKeepsTheRankingSoFar(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	a := arenaOf("a", "bb", "hang")
	a.Workers, a.Games = 3, 3
	report, err := a.RunAlone(ctx, "", interrupter(cancel))
	if err != nil {
		t.Fatal(err)
	}
	if report.Stopped != Interrupted || report.Rated != 1 || len(report.LastFailures) != 0 || report.Ranking[0].Agent != "bb" {
		t.Errorf("got %+v", report)
	}
}

func TestMistakesAreNamed(t *testing.T) {
	for mention, spoil := range map[string]func(*Arena){
		"from 2 to":      func(a *Arena) { a.Agents = a.Agents[:1] },
		"twice":          func(a *Arena) { a.Agents[1] = a.Agents[0] },
		"is required":    func(a *Arena) { a.Agents[1] = "" },
		"--picker":       func(a *Arena) { a.Picker = "best" },
		"--workers":      func(a *Arena) { a.Workers = 0 },
		"--timeout":      func(a *Arena) { a.Timeout = 0 },
		"--games":        func(a *Arena) { a.Games = 0 },
		"--certainty":    func(a *Arena) { a.Certainty = math.NaN() },
		"--max-failures": func(a *Arena) { a.MaxFailures = 0 },
		"after --":       func(a *Arena) { a.Command = nil },
		"no-such-game":   func(a *Arena) { a.Command = []string{"./no-such-game"} },
	} {
		a := arenaOf("a", "b")
		spoil(&a)
		if _, err := a.RunAlone(t.Context(), "", io.Discard); err == nil || !strings.Contains(err.Error(), mention) {
			t.Errorf("got %v, want a mention of %s", err, mention)
		}
	}
}
