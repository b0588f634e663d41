package matchmaker

import (
	"cmp"
	"time"

	"github.com/skillserver/skillserver/internal/skill"
)

// Player is one member of a ticket.
type Player struct {
	ID      string
	Career  skill.Career
	Roles   []string       // those on offer; none means any
	Latency map[string]int // milliseconds, by region
	Avoid   []string       // players never to share a match with
	// LastMatch and LastTeam say where the player last played, if anywhere.
	LastMatch string
	LastTeam  int
}

// Ticket is a solo player or a party that waits for a match.
type Ticket struct {
	ID         string
	Since      time.Time
	Players    []Player
	Attributes map[string]string
}

// appendPlayers adds the ticket's players to a team, as a model sees them.
func (t *Ticket) appendPlayers(team []skill.Player) []skill.Player {
	party := ""
	if len(t.Players) > 1 {
		party = t.ID
	}
	for _, player := range t.Players {
		team = append(team, skill.Player{Career: player.Career, Weight: 1, Party: party})
	}
	return team
}

// entry is a ticket in a pool.
type entry struct {
	level  float64
	line   *line  // nil once the ticket has left, or if it fits no team
	ground link   // its place in the lane that has everyone
	lanes  []link // and in the express lanes above
	party  Party
	since  time.Time
	serial uint64 // the order of arrival
	id     string
	ticket *Ticket
	appointment
}

// byWait puts the longest wait first.
func byWait(a, b *entry) int {
	return cmp.Or(a.since.Compare(b.since), cmp.Compare(a.serial, b.serial))
}

// byLevel puts the weakest first, and among equals the longest wait.
func byLevel(a, b *entry) int {
	switch {
	case a.level < b.level:
		return -1
	case a.level > b.level:
		return 1
	default:
		return byWait(a, b)
	}
}
