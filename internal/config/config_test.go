package config

import (
	"strings"
	"testing"
	"time"
)

func TestParse(t *testing.T) {
	config, err := Parse([]byte(`# A comment before the marker.
---
ladders:
  - {name: ranked, model: glicko2, params: {tau: 0.3}}
queues:
  - name: 90s
    ladder: ranked
    teamSizes: [1, 1]
    ticket_ttl: 2m30s
    max_spread: {start: 0, end: 4, over: 1.5s}
`))
	if err != nil {
		t.Fatal(err)
	}
	queue := config.GetQueues()[0]
	if config.GetLadders()[0].GetParams()["tau"] != 0.3 || queue.GetName() != "90s" ||
		queue.GetTicketTtl().AsDuration() != 150*time.Second || queue.GetMaxSpread().GetOver().AsDuration() != 1500*time.Millisecond {
		t.Errorf("Parse = %v", config)
	}
}

func TestParseNamesTheMistake(t *testing.T) {
	for text, want := range map[string]string{
		`queus: []`:                                `unknown field "queus"`,
		`ladders: [{model: elephant}]`:             `ladders[0].model`,
		`ladders: [{}, {name: default}]`:           `ladders[1].name: "default" is defined twice`,
		`queues: [{name: q, team_sizes: [2]}]`:     `queues[0].team_sizes`,
		`queues: [{name: q, ticket_ttl: "a bit"}]`: `queues[0].ticket_ttl: must be a duration`,
		`ladders: [{}, {params: {beta: fast}}]`:    `ladders[1].params.beta: must be a number`,
		"---\nqueues: []\n---\nladders: []":        `second YAML document`,
	} {
		if _, err := Parse([]byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("Parse(%s) = %v, want an error with %s", text, err, want)
		}
	}
}
