package cli

import (
	"strings"
	"testing"
)

func TestComplete(t *testing.T) {
	type exportCmd struct {
		What   string `arg:"" enum:"ratings,results"`
		File   string `arg:""`
		Format string `enum:",csv,jsonl" default:"" short:"f"`
		Force  bool
		Ladder string
		Model  string `suggest:"${models},other"`
	}
	var commands struct {
		Export exportCmd `cmd:""`
		Season struct {
			Close struct{} `cmd:""`
			List  struct{} `cmd:""`
		} `cmd:""`
	}
	root := Program{Name: "program", Commands: &commands, Vars: map[string]string{"models": "elo,glicko"}}.Parser().Model.Node

	for line, want := range map[string]string{
		"":                          "export season completion",
		"--json s":                  "season",
		"season ":                   "close list",
		"season list ":              "",
		"--":                        "--help --json --version",
		"export --f":                "--format --force",
		"export --j":                "--json",
		"export ":                   "ratings results",
		"export --force ra":         "ratings",
		"export --ladder ":          "",
		"export --ladder season re": "results",
		"export --ladder=x re":      "results",
		"export ratings ":           "",
		"export --format ":          "csv jsonl",
		"export --model ":           "elo glicko other",
		"export -f j":               "jsonl",
		"export --format=c":         "--format=csv",
		"export --unknown=":         "",
		"export -- --f":             "",
	} {
		var written strings.Builder
		complete(&written, root, strings.Split(line, " "))
		var got []string
		for offer := range strings.Lines(written.String()) {
			candidate, _, _ := strings.Cut(offer, "\t")
			got = append(got, candidate)
		}
		if got := strings.Join(got, " "); got != want {
			t.Errorf("after %q: got %q, want %q", line, got, want)
		}
	}
}
