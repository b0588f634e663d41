package demo

import (
	"io"
	"os"
	"strings"
	"testing"
	"time"
)

func TestDemoShowsRealMatchesAndLeavesNothing(t *testing.T) {
	temp := t.TempDir()
	t.Setenv("TMPDIR", temp)
	report, err := Demo{Model: "glicko2", Players: 12, Duration: time.Minute, Matches: 10}.Run(t.Context(), io.Discard)
	if err != nil {
		t.Fatal(err)
	}
	var text strings.Builder
	report.WriteText(&text)
	for _, want := range []string{"rated by glicko2", "(1500.0, +", "(1500.0, -", report.Leaderboard[0].ID} {
		if !strings.Contains(text.String(), want) {
			t.Errorf("no %q in:\n%s", want, &text)
		}
	}
	if left, err := os.ReadDir(temp); err != nil || len(left) > 0 {
		t.Errorf("left behind: %v, %v", left, err)
	}
}

func TestNicknamesDiffer(t *testing.T) {
	names := map[string]bool{}
	for player := range maxPlayers {
		names[nickname(player)] = true
	}
	if len(names) != maxPlayers {
		t.Errorf("%d names for %d players", len(names), maxPlayers)
	}
}
