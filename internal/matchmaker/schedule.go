package matchmaker

import "time"

// Schedule is a limit that moves in a straight line from Start to End as a
// ticket waits, and then holds End.
type Schedule struct {
	Start, End float64
	Over       time.Duration
}

// After returns the limit: {1, 3, 20s} gives 1 at first, 2 at 10s and 3 from 20s on.
func (s Schedule) After(waited time.Duration) float64 {
	// Another server's clock stamped the ticket, so waited can be negative.
	waited = max(waited, 0)
	if waited >= s.Over {
		return s.End
	}
	return s.Start + (s.End-s.Start)*(float64(waited)/float64(s.Over))
}
