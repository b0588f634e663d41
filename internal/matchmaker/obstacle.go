package matchmaker

import "cmp"

// Obstacle is why a ticket waits.
type Obstacle struct {
	// Rule is "players", "party_sizes", "roles", "latency", "attribute", "avoid",
	// "rematch", "premades", "spread", "balance", "quality" or "draw_probability".
	// It is empty when a match is imminent.
	Rule      string
	Attribute string // which one, if Rule is "attribute"
}

const (
	rulePlayers    = "players"
	rulePartySizes = "party_sizes"
	ruleRoles      = "roles"
	ruleLatency    = "latency"
	ruleAttribute  = "attribute"
	ruleAvoid      = "avoid"
	ruleRematch    = "rematch"
	rulePremades   = "premades"
	ruleSpread     = "spread"
	ruleBalance    = "balance"
	ruleQuality    = "quality"
	ruleDraw       = "draw_probability"
)

func (o Obstacle) none() bool { return o.Rule == "" }

// complaints counts obstacles. A nil one does not listen.
type complaints map[Obstacle]int

func (c complaints) note(o Obstacle) {
	if c != nil && !o.none() {
		c[o]++
	}
}

// loudest returns the obstacle noted most often, if any.
func (c complaints) loudest() Obstacle {
	var top Obstacle
	for o, count := range c {
		if cmp.Or(c[top]-count, cmp.Compare(o.Rule, top.Rule), cmp.Compare(o.Attribute, top.Attribute)) < 0 {
			top = o
		}
	}
	return top
}
