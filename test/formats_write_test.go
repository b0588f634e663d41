package test

import (
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/skillserver/skillserver/internal/cache/redistest"
	"github.com/skillserver/skillserver/internal/skill"
	"github.com/skillserver/skillserver/test/rig"
)

var newFormat = flag.String("write-format", "", "write the fixtures of a new version of the stored format to this folder of "+formatsDir)

func TestWriteFormat(t *testing.T) {
	if *newFormat == "" {
		t.Skip("only with -write-format")
	}
	dir, err := filepath.Abs(filepath.Join(formatsDir, *newFormat))
	must(t, err)
	must(t, os.Mkdir(dir, 0o750)) // fails rather than replace what a release wrote
	data, backup := filepath.Join(dir, "data"), filepath.Join(dir, "backup")

	server := rig.Serve(t, "--data", data)
	for _, c := range historyOfEveryRecord() {
		c.make(t, server)
	}
	rig.Await(t, "the log to be trimmed", func() error {
		status := call{Route: "GET /v1/ladders/trimmed"}.make(t, server).Answer
		return unless(lacks(status, map[string]any{"status": map[string]any{"trimmed": "0"}}) != "")
	})
	server.Signal(syscall.SIGTERM)
	server.Wait()
	rig.Skillserver("backup", backup, "--data", data).Run(t)
	must(t, os.Remove(filepath.Join(data, "lock")))

	store := redistest.Start(t, "--dir", dir)
	rig.Skillserver("restore", backup, "--redis", store.URL()).Run(t)
	server = rig.Serve(t, "--redis", store.URL())
	ask("POST /v1/queues/roles/tickets", `{"id": "waiting", "players": [{"id": "ann", "roles": ["tank"]}]}`).make(t, server)
	must(t, store.Client().Save(t.Context()).Err())

	var calls bytes.Buffer
	for _, c := range questionsOfEveryRecord() {
		must(t, json.NewEncoder(&calls).Encode(c.make(t, server)))
	}
	must(t, os.WriteFile(filepath.Join(dir, "calls.jsonl"), calls.Bytes(), 0o600))
}

func ask(route, body string, args ...any) call {
	return call{Route: route, Body: fmt.Appendf(nil, body, args...)}
}

// duels returns the reports of some results among three players.
func duels(ladder string, first, end int) (calls []call) {
	players := []string{"ann", "bob", "{cy}: é"}
	for i := first; i < end; i++ {
		calls = append(calls, ask("POST /v1/ladders/"+ladder+"/results", `{"match_id": "m%d", "played_at": "2024-01-%02dT12:00:00Z", "teams": [
			{"players": [{"id": %q}], "score": %d, "home": true}, {"players": [{"id": %q}], "score": 1}]}`,
			i, i+1, players[i%3], (i+2)%4, players[(i+1)%3]))
	}
	return calls
}

func engage(event int) call {
	return ask("POST /v1/classifiers/levels/events", `{"event_id": "e%d", "player_id": "ann", "engaged": %t,
		"occurred_at": "2024-01-01T12:00:00Z", "topics": {"jumping": {"mean": 0.4}, "timing": {"mean": 0.%[1]d}}}`, event, event != 2)
}

// historyOfEveryRecord leaves a store with every kind of record that lasts.
func historyOfEveryRecord() []call {
	var calls []call
	add := func(more ...call) { calls = append(calls, more...) }
	for _, spec := range skill.Specs() {
		add(ask("PUT /v1/ladders/"+spec.Name, `{"model": %q}`, spec.Name))
		add(duels(spec.Name, 0, 4)...)
	}

	add(ask("PUT /v1/ladders/live", `{"leaderboard": {"placement_games": 1, "tiers": [{"name": "gold", "top_percent": 10}]}}`))
	add(ask("POST /v1/ladders/live/players", `{"request_id": "r1", "players": [{"id": "di", "rating": {"mu": 1600}, "games": 9}]}`))
	add(duels("live", 0, 5)...)
	add(ask("POST /v1/ladders/live/results", `{"match_id": "race", "played_at": "2024-01-06T00:00:00Z", "teams": [
		{"rank": 1, "players": [{"id": "ann", "party_id": "p"}, {"id": "gone", "party_id": "p", "weight": 0.5}]},
		{"rank": 2, "players": [{"id": "bob", "quit": true}]}, {"rank": 2, "players": [{"id": "di"}]}]}`))
	add(ask("POST /v1/ladders/live/seasons", `{"name": "winter", "soft_reset": {"pull": 0.5, "doubt": 0.5}}`))
	add(duels("live", 6, 9)...)
	add(ask("POST /v1/ladders/live/void", `{"match_ids": ["m1"], "reason": "cheating"}`))
	add(ask("POST /v1/ladders/live/amend", `{"reason": "a slip", "result": {"match_id": "m3", "teams": [
		{"players": [{"id": "ann"}], "rank": 2}, {"players": [{"id": "bob"}], "rank": 1}]}}`))
	add(ask("POST /v1/ladders/live/erase", `{"player_ids": ["gone"]}`))

	add(ask("PUT /v1/ladders/weekly", `{"model": "glicko2", "periods": {}}`))
	add(duels("weekly", 0, 3)...)
	add(ask("POST /v1/ladders/weekly/periods", `{"name": "week 1"}`))
	add(duels("weekly", 3, 5)...)

	add(duels("default", 0, 1)...)
	add(ask("PUT /v1/ladders/trimmed", `{"model": "trueskill"}`))
	add(duels("trimmed", 0, 6)...)
	add(ask("PUT /v1/ladders/trimmed", `{"model": "trueskill", "retention": {"max_entries": 4}}`))

	add(ask("PUT /v1/queues/roles", `{"ladder": "live", "team_sizes": [2, 2], "roles": {"tank": 1, "damage": 1},
		"ticket_ttl": "2592000s", "max_spread": {"start": 0.5, "end": 3, "over": "20s"}}`))
	add(ask("PUT /v1/classifiers/levels", `{"model": "ink"}`), engage(1), engage(2))
	return calls
}

// questionsOfEveryRecord reads all that history back, resends some, rates it again and carries it on.
func questionsOfEveryRecord() []call {
	var calls []call
	add := func(more ...call) { calls = append(calls, more...) }
	get := func(paths ...string) {
		for _, path := range paths {
			add(call{Route: "GET /v1/" + path})
		}
	}
	get("ladders", "queues/roles", "classifiers/levels", "classifiers/levels/players/ann")
	get("ladders/live", "ladders/live/log", "ladders/live/stats", "ladders/live/leaderboard?season=1", "ladders/live/players/bob/history?with_odds=true")
	add(engage(2), engage(3), ask("POST /v1/ladders/weekly/periods", `{"name": "week 1"}`))
	get("classifiers/levels/players/ann", "ladders/weekly")
	add(duels("live", 0, 4)...)

	ladders := []string{"default", "live", "weekly", "trimmed"}
	for _, spec := range skill.Specs() {
		ladders = append(ladders, spec.Name)
	}
	for _, ladder := range ladders {
		get("ladders/" + ladder + "/leaderboard")
		add(ask("POST /v1/ladders/"+ladder+"/rebuild", `{}`))
		add(duels(ladder, 10, 11)...)
	}
	return calls
}
