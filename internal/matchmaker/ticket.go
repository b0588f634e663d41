package matchmaker

import (
	"cmp"
	"slices"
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

// An entry has room in itself for so many offers and lines, which saves most tickets
// two trips to memory.
const (
	inlineOffers = 3
	inlineLines  = 3
)

// entry is a ticket in a pool.
type entry struct {
	// A search looks over many entries, and mostly at these first few fields.
	level float64
	kind
	offers    []roleSet // by player
	fewOffers [inlineOffers]roleSet

	since     time.Time
	serial    uint64 // the order of arrival
	strength  skill.Strength
	pings     []ping
	avoids    map[string]bool
	returning bool // it has a last match that the queue would not have repeated
	gone      bool // it has left the pool
	ticket    *Ticket
	lines     []*line // one in each of its venues
	fewLines  [inlineLines]*line
	id        string
	appointment
	accord accord
}

// newEntry works out all that the rules ask about a ticket.
func (r *referee) newEntry(t *Ticket) *entry {
	e := &entry{id: t.ID, ticket: t, since: t.Since, kind: kind{size: len(t.Players)}}
	e.avoids, e.pings, e.accord = avoidsOf(t.Players), pingsOf(t.Players), r.rules.accordOf(t)
	e.offers, e.lines = append(e.fewOffers[:0], r.full().names.sets(t.Players)...), e.fewLines[:0]
	for i, roles := range e.offers {
		e.roles |= roles
		e.returning = e.returning || r.rules.AvoidRematch > 0 && t.Players[i].LastMatch != ""
	}
	if e.size > 0 {
		r.players = t.appendPlayers(r.players[:0])
		e.strength = r.model.Strength(r.learnt, r.players, t.Since)
		e.level, e.provisional = e.strength.Level(), r.provisional(e)
	}
	return e
}

func (e *entry) hasRolesOf(other *entry) bool {
	return e.kind == other.kind && (e.size == 1 || slices.Equal(e.offers, other.offers))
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
