// Package matchmaker forms matches from waiting tickets and splits them into teams.
package matchmaker

import (
	"slices"
	"time"

	"github.com/skillserver/skillserver/internal/skill"
)

// Rules say what makes a match.
type Rules struct {
	TeamSizes             []int
	MinBalance, MaxSpread *Schedule
	MinQuality, MinDraw   *Schedule
}

// Player is one member of a ticket.
type Player struct {
	ID     string
	Career skill.Career
}

// Ticket is a solo player or a party that waits for a match.
type Ticket struct {
	ID      string
	Since   time.Time
	Players []Player
}

// Match is tickets in teams.
type Match struct {
	Teams  [][]*Ticket
	Spread float64
}

// Pool holds the tickets that wait in one queue.
type Pool struct {
	rules   Rules
	model   skill.Model
	learnt  skill.Learnt
	tickets []*Ticket
}

// NewPool returns an empty pool.
func NewPool(rules Rules, model skill.Model) *Pool { return &Pool{rules: rules, model: model} }

// Learn sets what the model has learnt about the ladder.
func (p *Pool) Learn(learnt skill.Learnt) { p.learnt = learnt }

// Add puts a ticket in the pool, in place of any with the same ID.
func (p *Pool) Add(ticket *Ticket) {
	p.Remove(ticket.ID)
	p.tickets = append(p.tickets, ticket)
}

// Remove takes a ticket out of the pool.
func (p *Pool) Remove(id string) {
	p.tickets = slices.DeleteFunc(p.tickets, func(t *Ticket) bool { return t.ID == id })
}

// Len returns the number of waiting tickets.
func (p *Pool) Len() int { return len(p.tickets) }

// Match forms matches in order of arrival and removes their tickets.
func (p *Pool) Match(now time.Time) []Match {
	var matches []Match
	lobby := Lobby{TeamSizes: p.rules.TeamSizes, Pooling: p.model.Pooling()}
	for len(lobby.Parties) < len(p.tickets) {
		var party []skill.Player
		for _, player := range p.tickets[len(lobby.Parties)].Players {
			party = append(party, skill.Player{Career: player.Career, Weight: 1})
		}
		lobby.Parties = append(lobby.Parties, Party{len(party), p.model.Strength(p.learnt, party, now)})
		lineup, err := Split(lobby)
		if err != nil {
			continue
		}
		match := Match{Teams: make([][]*Ticket, len(lineup.Teams))}
		for t, team := range lineup.Teams {
			for _, i := range team {
				match.Teams[t] = append(match.Teams[t], p.tickets[i])
			}
		}
		matches = append(matches, match)
		p.tickets, lobby.Parties = p.tickets[len(lobby.Parties):], nil
	}
	return matches
}

// NextPass returns when to call Match again if nothing is added or removed.
func (p *Pool) NextPass() (time.Time, bool) { return time.Time{}, false }
