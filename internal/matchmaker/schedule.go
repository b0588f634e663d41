package matchmaker

import (
	"math"
	"time"
)

// Schedule is a limit that moves from Start to End as a ticket waits, and then holds End.
type Schedule struct {
	Start, End float64
	Over       time.Duration
	Curve      float64 // the power of the share of Over that has passed; 0 is a straight line, as 1 is
}

// After returns the limit: from 1 to 3 over 20s, it is 2 at 10s, or 1.5 with a curve of 2.
func (s Schedule) After(waited time.Duration) float64 {
	// Another server's clock stamped the ticket, so waited can be negative.
	waited = max(waited, 0)
	if waited >= s.Over {
		return s.End
	}
	share := float64(waited) / float64(s.Over)
	if s.Curve != 0 {
		share = math.Pow(share, s.Curve)
	}
	return s.Start + (s.End-s.Start)*share
}

// when returns the wait at which the limit passes a value between Start and End.
func (s Schedule) when(limit float64) time.Duration {
	share := (limit - s.Start) / (s.End - s.Start)
	if s.Curve != 0 {
		share = math.Pow(share, 1/s.Curve)
	}
	return time.Duration(math.Ceil(share * float64(s.Over)))
}
