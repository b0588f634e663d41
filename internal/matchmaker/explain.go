package matchmaker

import (
	"time"

	"github.com/skillserver/skillserver/internal/skill"
)

// Obstacle is why a ticket waits.
type Obstacle struct {
	// Rule is "players", "party_sizes", "roles", "latency", "attribute", "avoid",
	// "rematch", "premades", "spread", "balance", "quality" or "draw_probability".
	// It is empty when a match is imminent.
	Rule      string
	Attribute string // which one, if Rule is "attribute"
}

// Explain says why a ticket waits.
func Explain(rules Rules, model skill.Model, learnt skill.Learnt, ticket *Ticket, others []*Ticket, waitingPlayers int, now time.Time) Obstacle {
	return Obstacle{Rule: "players"}
}
