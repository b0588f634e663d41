package simulate

import (
	"testing"
	"time"

	"github.com/skillserver/skillserver/internal/config"
	"github.com/skillserver/skillserver/internal/skill"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// scenarioOf returns a short run of the usual crowd on a TrueSkill ladder.
func scenarioOf(t *testing.T, definition *pb.Queue, rate float64) Scenario {
	t.Helper()
	model, err := skill.New("trueskill", nil)
	if err != nil {
		t.Fatal(err)
	}
	return Scenario{Queue: definition, Model: model, Crowd: UsualCrowd(definition, model, rate), Seed: 1, WarmUp: time.Minute, Duration: 2 * time.Minute}
}

func mustRun(t *testing.T, s Scenario) *Outcome {
	t.Helper()
	o, err := Run(t.Context(), s, func(int) {})
	if err != nil {
		t.Fatal(err)
	}
	return o
}

// define returns a queue with these fields, given as YAML.
func define(t *testing.T, fields string) *pb.Queue {
	t.Helper()
	file, err := config.Parse([]byte("queues: [{name: q, " + fields + "}]"))
	if err != nil {
		t.Fatal(err)
	}
	return file.GetQueues()[0]
}

func mixOf(t *testing.T, text string) (mix Mix) {
	t.Helper()
	if err := mix.UnmarshalText([]byte(text)); err != nil {
		t.Fatal(err)
	}
	return mix
}
