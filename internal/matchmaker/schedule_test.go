package matchmaker

import (
	"testing"
	"time"
)

func TestACurveBendsASchedule(t *testing.T) {
	for curve, want := range map[float64]float64{0: 5, 1: 5, 2: 2, 0.5: 9} {
		s := Schedule{Start: 1, End: 17, Over: 20 * time.Second, Curve: curve}
		if start, got, end := s.After(0), s.After(5*time.Second), s.After(s.Over); start != 1 || got != want || end != 17 {
			t.Errorf("a curve of %v goes %v, %v, %v; want 1, %v, 17", curve, start, got, end, want)
		}
		if got := s.when(want); got != 5*time.Second {
			t.Errorf("a curve of %v reaches %v after %v, want 5s", curve, want, got)
		}
	}
}
