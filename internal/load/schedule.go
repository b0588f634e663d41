package load

import (
	"context"
	"math"
	"time"
)

// catchUp is how long past its duration a run goes on sending what was due within it.
const catchUp = time.Second

// schedule says when operations are due. At a fixed rate the times are set in advance, so
// a server that stalls is charged for the operations that it kept from being sent.
type schedule struct {
	start    time.Time
	rate     float64       // 0 makes every operation due at once
	duration time.Duration // 0 is no end
	issued   int64
}

func newSchedule(rate float64, duration time.Duration) *schedule {
	return &schedule{start: time.Now(), rate: rate, duration: duration}
}

// next waits for the next operation and returns when it was due, unless the run is over.
func (s *schedule) next(ctx context.Context) (due time.Time, ok bool) {
	now := time.Now()
	if due = now; s.rate > 0 {
		due = s.due(s.issued)
	}
	if s.duration > 0 && (due.Sub(s.start) >= s.duration || now.After(s.deadline())) {
		sleep(ctx, s.duration-now.Sub(s.start)) // a slow rate still lasts its duration
		return due, false
	}
	if !sleep(ctx, due.Sub(now)) {
		return due, false
	}
	s.issued++
	return due, true
}

// deadline returns the time after which nothing is sent.
func (s *schedule) deadline() time.Time {
	if s.rate > 0 {
		return s.start.Add(s.duration + catchUp)
	}
	return s.start.Add(s.duration)
}

func (s *schedule) due(operation int64) time.Time {
	return s.start.Add(time.Duration(float64(operation) / s.rate * float64(time.Second)))
}

// owed returns how many operations have fallen due so far within the duration.
func (s *schedule) owed() int64 {
	return int64(math.Ceil(min(time.Since(s.start), s.duration).Seconds()*s.rate - 1e-6))
}
