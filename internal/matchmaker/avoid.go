package matchmaker

import (
	"slices"
	"time"
)

// avoidsOf returns everyone whom any of the players avoids, or nil for nobody.
func avoidsOf(players []Player) map[string]bool {
	var avoids map[string]bool
	for i := range players {
		for _, id := range players[i].Avoid {
			if avoids == nil {
				avoids = map[string]bool{}
			}
			avoids[id] = true
		}
	}
	return avoids
}

// feud returns a player who avoids another of the same party, and that other.
func feud(party []Player) (who, whom string, found bool) {
	for i := range party {
		for j := range party {
			if i != j && slices.Contains(party[i].Avoid, party[j].ID) {
				return party[i].ID, party[j].ID, true
			}
		}
	}
	return "", "", false
}

func (e *entry) shuns(other *entry) bool {
	if e.avoids == nil {
		return false
	}
	for i := range other.ticket.Players {
		if e.avoids[other.ticket.Players[i].ID] {
			return true
		}
	}
	return false
}

// justFought reports whether two tickets have players who were opponents last time.
// Opponents who have since made a party have chosen each other's company.
func justFought(a, b *Ticket) bool {
	for i := range a.Players {
		for j := range b.Players {
			p, q := &a.Players[i], &b.Players[j]
			if p.LastMatch != "" && p.LastMatch == q.LastMatch && p.LastTeam != q.LastTeam {
				return true
			}
		}
	}
	return false
}

// wary reports whether there is anyone whom the ticket may refuse to meet.
func (e *entry) wary() bool { return e.avoids != nil || e.returning }

// grudge returns the rule that keeps two tickets' players apart, or "".
func (r *Rules) grudge(a, b *entry, now time.Time) string {
	switch {
	case a.shuns(b) || b.shuns(a):
		return ruleAvoid
	case a.returning && b.returning && min(now.Sub(a.since), now.Sub(b.since)) < r.AvoidRematch && justFought(a.ticket, b.ticket):
		return ruleRematch
	default:
		return ""
	}
}
