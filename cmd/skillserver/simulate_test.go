package main

import (
	"path/filepath"
	"testing"
	"time"

	"google.golang.org/protobuf/types/known/durationpb"

	"github.com/skillserver/skillserver/internal/simulate"
)

func TestTheUsualCrowdSuitsEveryExample(t *testing.T) {
	files, _ := filepath.Glob("../../examples/queues/*.yaml")
	if len(files) == 0 {
		t.Fatal("there are no examples")
	}
	for _, file := range files {
		command := simulateCmd{Config: file, Duration: 20 * time.Second, WarmUp: new(time.Duration), Seed: 1, Crowd: crowdFlags{Rate: 20}}
		scenario, err := command.scenario()
		if err != nil {
			t.Fatalf("%s: %v", file, err)
		}
		scenario.Queue.TicketTtl = durationpb.New(70 * time.Second) // or one stranded ticket makes a long test
		outcome, err := simulate.Run(t.Context(), scenario, func(int) {})
		if err != nil {
			t.Fatalf("%s: %v", file, err)
		}
		if tickets := outcome.Tickets; tickets.Unfit > 0 || tickets.Matched <= 2*tickets.Expired {
			t.Errorf("%s: %v", file, tickets)
		}
	}
}
