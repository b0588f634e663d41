package skill_test

import (
	"flag"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/skillserver/skillserver/internal/backtest"
	"github.com/skillserver/skillserver/internal/matchfile"
	"github.com/skillserver/skillserver/internal/skill"
)

var histories = flag.String("histories", "", "a glob of match histories on which to weigh the adaptive model's ideas")

// Each idea is kept or dropped on the evidence of all the histories but one, and that
// choice is then scored on the one left out. An idea must not do harm that way.
func TestAdaptiveIdeasLeavingOneHistoryOut(t *testing.T) {
	paths, _ := filepath.Glob(*histories)
	if len(paths) < 2 {
		t.Skip("give -histories to run this")
	}
	var samples []*backtest.Sample
	for _, path := range paths {
		history, err := matchfile.Open(t.Context(), path, matchfile.Options{})
		if err != nil {
			t.Fatal(err)
		}
		defer history.Close()
		sample, err := backtest.NewSample(history, history.Len())
		if err != nil {
			t.Fatal(err)
		}
		samples = append(samples, sample)
	}
	model, _ := skill.New("adaptive", nil)
	losses := func() (all []float64) {
		for _, sample := range samples {
			loss, err := sample.LogLoss(model)
			if err != nil {
				t.Fatal(err)
			}
			all = append(all, loss)
		}
		return all
	}

	with := losses()
	t.Log("gain in log loss on", paths)
	for _, name := range slices.Sorted(maps.Keys(skill.AdaptiveIdeas)) {
		var gains []float64
		skill.WithoutIdea(skill.AdaptiveIdeas[name], func() { gains = losses() })
		floats.Sub(gains, with)
		kept, heldOut := 0, 0.0
		for _, gain := range gains {
			if floats.Sum(gains)-gain >= 0 {
				kept, heldOut = kept+1, heldOut+gain/float64(len(gains))
			}
		}
		t.Logf("%-14s %s kept %d times, for a mean gain of %+.4f where left out", name, fmt.Sprintf("%+.4f", gains), kept, heldOut)
		if heldOut < -0.0005 {
			t.Errorf("%s does harm", name)
		}
	}
}
