package access

import (
	"cmp"

	"golang.org/x/time/rate"

	"github.com/skillserver/skillserver/internal/fault"
)

// The limits that hold unless others are set.
const (
	DefaultMessageBytes   = 4 << 20
	DefaultStreams        = 100_000
	DefaultCallsPerSecond = 50_000
)

// Limits bound what a caller can take of one server. A field that is zero has its default.
// Callers with no key count as one key.
type Limits struct {
	MessageBytes   int // of a request message, or an HTTP body
	Streams        int // open at once, per key
	CallsPerSecond int // per key; a second's worth may come at once
}

func (l Limits) withDefaults() Limits {
	return Limits{
		MessageBytes:   cmp.Or(l.MessageBytes, DefaultMessageBytes),
		Streams:        cmp.Or(l.Streams, DefaultStreams),
		CallsPerSecond: cmp.Or(l.CallsPerSecond, DefaultCallsPerSecond),
	}
}

// usage is what one key has taken of its limits. It outlives reloads.
type usage struct {
	calls   *rate.Limiter
	streams int // guarded by Gate.mu
}

func newUsage(limits Limits) *usage {
	return &usage{calls: rate.NewLimiter(rate.Limit(limits.CallsPerSecond), limits.CallsPerSecond)}
}

func (u *usage) call() error {
	if !u.calls.Allow() {
		return fault.TooManyCalls.Errorf("over the limit of %d calls a second for one key (--max-calls-per-second)", u.calls.Burst())
	}
	return nil
}
