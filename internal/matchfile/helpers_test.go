package matchfile

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/skillserver/skillserver/internal/game"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

func tryOpen(t *testing.T, content string, options Options) (*History, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "history")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	history, err := Open(t.Context(), path, options)
	if err == nil {
		t.Cleanup(func() { _ = history.Close() })
	}
	return history, err
}

func open(t *testing.T, content string, options Options) *History {
	t.Helper()
	history, err := tryOpen(t, content, options)
	if err != nil {
		t.Fatal(err)
	}
	return history
}

// results collects a history's results, and holds it to the promises made for all of them.
func results(t *testing.T, history *History) []*pb.MatchResult {
	t.Helper()
	var all []*pb.MatchResult
	seen := make(map[string]bool)
	for result, err := range history.Results() {
		if err != nil {
			t.Fatal(err)
		}
		if err := game.CheckResult(result, time.Now()); err != nil || seen[result.GetMatchId()] {
			t.Fatalf("%v is repeated or unsound: %v", result, err)
		}
		all, seen[result.GetMatchId()] = append(all, result), true
	}
	if len(all) != history.Len() {
		t.Fatalf("Len is %d, with %d results", history.Len(), len(all))
	}
	return all
}

func ids(t *testing.T, content string, options Options) []string {
	t.Helper()
	var all []string
	for _, result := range results(t, open(t, content, options)) {
		all = append(all, result.GetMatchId())
	}
	return all
}

// summary writes results as "03-09 ada+bo#1=3@ cy#2=0": the day, then players#rank=score, @ at home.
func summary(all []*pb.MatchResult) string {
	var matches []string
	for _, result := range all {
		var words []string
		if at := result.GetPlayedAt(); at != nil {
			words = append(words, strings.TrimSuffix(at.AsTime().Format("01-02T15:04"), "T00:00"))
		}
		for _, team := range result.GetTeams() {
			word := strings.Join(game.PlayerIDs([]*pb.Team{team}), "+")
			if team.Rank != nil {
				word += fmt.Sprint("#", team.GetRank())
			}
			if team.Score != nil {
				word += fmt.Sprint("=", team.GetScore())
			}
			if team.GetHome() {
				word += "@"
			}
			words = append(words, word)
		}
		matches = append(matches, strings.Join(words, " "))
	}
	return strings.Join(matches, "; ")
}
