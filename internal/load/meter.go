package load

import (
	"errors"
	"fmt"
	"io"
	"sync"
	"time"

	"github.com/HdrHistogram/hdrhistogram-go"
)

const (
	longestLatency = 24 * time.Hour
	// faultsShown is how many failures are spelled out. All are counted.
	faultsShown = 5
)

// Summary is what every generator reports.
type Summary struct {
	Count     int64   `json:"count"` // of operations completed
	Seconds   float64 `json:"seconds"`
	PerSecond float64 `json:"per_second"`
	P50       float64 `json:"p50_ms"`
	P90       float64 `json:"p90_ms"`
	P99       float64 `json:"p99_ms"`
	Max       float64 `json:"max_ms"`
	Missed    int64   `json:"missed"` // due at the fixed rate, and never sent
	Errors    int64   `json:"errors"` // failed calls and failed checks
}

func (s Summary) write(w io.Writer, operations, span string) {
	fmt.Fprintf(w, "%d %s in %.2f s: %.0f a second, %d errors\n", s.Count, operations, s.Seconds, s.PerSecond, s.Errors)
	fmt.Fprintf(w, "%s: p50 %.2f ms, p90 %.2f ms, p99 %.2f ms, max %.2f ms\n", span, s.P50, s.P90, s.P99, s.Max)
	if s.Missed > 0 {
		fmt.Fprintf(w, "the rate was not held: %d more were due and never sent\n", s.Missed)
	}
}

// meter gathers latencies and failures. It is safe for concurrent use.
type meter struct {
	mu                   sync.Mutex
	micros               *hdrhistogram.Histogram
	done, missed, failed int64
	faults               []error
}

func newMeter() *meter {
	return &meter{micros: hdrhistogram.New(1, longestLatency.Microseconds(), 3)}
}

// complete counts an operation that was due at the given time and has just ended.
func (m *meter) complete(due time.Time) {
	latency := time.Since(due)
	m.mu.Lock()
	defer m.mu.Unlock()
	m.done++
	m.record(latency, 1)
}

// miss counts the operations that fell due after the first sent ones. Each has waited
// until now at least, and leaving them out would hide a stall at the end of a run.
func (m *meter) miss(s *schedule, sent int64) {
	const steps = 1000 // a hopeless rate can miss billions
	m.mu.Lock()
	defer m.mu.Unlock()
	owed := s.owed()
	m.missed = max(owed-sent, 0)
	for step := m.missed/steps + 1; sent < owed; sent += step {
		m.record(time.Since(s.due(sent)), min(step, owed-sent))
	}
}

func (m *meter) record(latency time.Duration, times int64) {
	_ = m.micros.RecordValues(min(max(latency, 0), longestLatency).Microseconds(), times) // fails only out of range
}

// fail counts a failed call or check, unless err is nil.
func (m *meter) fail(err error) {
	if err == nil {
		return
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.failed++; len(m.faults) < faultsShown {
		m.faults = append(m.faults, err)
	}
}

// summary returns the figures of a run that took elapsed, and its failures.
func (m *meter) summary(elapsed time.Duration) (Summary, error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	millis := func(percentile float64) float64 { return float64(m.micros.ValueAtQuantile(percentile)) / 1000 }
	err := errors.Join(m.faults...)
	if more := m.failed - faultsShown; more > 0 {
		err = fmt.Errorf("%w\nand %d more", err, more)
	}
	return Summary{
		Count:     m.done,
		Seconds:   elapsed.Seconds(),
		PerSecond: perSecond(m.done, elapsed),
		P50:       millis(50),
		P90:       millis(90),
		P99:       millis(99),
		Max:       millis(100),
		Missed:    m.missed,
		Errors:    m.failed,
	}, err
}

func perSecond[N int | int64](count N, elapsed time.Duration) float64 {
	if elapsed <= 0 {
		return 0
	}
	return float64(count) / elapsed.Seconds()
}
