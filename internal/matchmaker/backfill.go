package matchmaker

import "time"

// Backfill is a running game with empty seats.
type Backfill struct {
	ID    string
	Since time.Time
	// Teams is the roster. A player's Roles has the one that they hold, if known.
	Teams      [][]Player
	Region     string
	Attributes map[string]string
}

// AddBackfill puts a backfill in the pool, in place of any with the same ID.
func (p *Pool) AddBackfill(*Backfill) {}
