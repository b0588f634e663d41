package load

import (
	"math"
	"testing"
	"testing/synctest"
	"time"
)

func TestAFixedRateShowsStalls(t *testing.T) {
	// 100 a second for 10 s on a simulated clock; the operation due at 5 s stalls.
	for name, test := range map[string]struct {
		stall         time.Duration
		count, missed int64
		p90           float64
	}{
		"none":         {0, 1000, 0, 0},
		"caught up":    {2 * time.Second, 1000, 0, 1000},
		"past the end": {20 * time.Second, 501, 499, 19_000},
	} {
		synctest.Test(t, func(t *testing.T) {
			m, s := newMeter(), newSchedule(100, 10*time.Second)
			for due, ok := s.next(t.Context()); ok; due, ok = s.next(t.Context()) {
				if due.Sub(s.start) == 5*time.Second {
					time.Sleep(test.stall)
				}
				m.complete(due)
			}
			m.miss(s, s.issued)
			got, _ := m.summary(time.Since(s.start))
			if got.Count != test.count || got.Missed != test.missed || math.Abs(got.P90-test.p90) > 30 {
				t.Errorf("%s: got %+v, want %+v", name, got, test)
			}
		})
	}
}
