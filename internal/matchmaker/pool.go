package matchmaker

import (
	"slices"
	"time"

	"github.com/skillserver/skillserver/internal/skill"
)

// Pool holds the tickets that wait in one queue. It is not safe for concurrent use.
type Pool struct {
	entries map[string]*entry
	lines   []*line // largest party size first
	serial  uint64
	search  search
	players []skill.Player

	called []*entry // between passes, the new arrivals
	agenda agenda
	peak   int // the most tickets since searches were last reopened
}

// NewPool returns an empty pool. The rules must have two teams or more, none empty.
func NewPool(rules Rules, model skill.Model) *Pool {
	return &Pool{
		entries: map[string]*entry{},
		search:  search{referee: referee{rules: rules, model: model}, seating: newSeating(rules.TeamSizes)},
	}
}

// Learn sets what the model has learnt about the ladder, for draw probabilities and
// for the strengths of tickets added from here on. Those that already wait keep
// their strengths, as they keep their ratings.
func (p *Pool) Learn(learnt skill.Learnt) { p.search.learnt = slices.Clone(learnt) }

// Add puts a ticket in the pool, in place of any with the same ID. The ticket must
// not change while it waits. One that fits no team waits in vain.
func (p *Pool) Add(ticket *Ticket) {
	p.Remove(ticket.ID)
	p.serial++
	e := &entry{id: ticket.ID, ticket: ticket, since: ticket.Since, serial: p.serial}
	p.entries[ticket.ID] = e
	p.peak = max(p.peak, p.Len())

	size := len(ticket.Players)
	if size == 0 || size > slices.Max(p.search.teamSizes) {
		return
	}
	p.players = ticket.appendPlayers(p.players[:0])
	e.party = Party{Size: size, Strength: p.search.model.Strength(p.search.learnt, p.players, ticket.Since)}
	e.level = e.party.Strength.Level()
	p.lineFor(kind{size, p.search.provisional(e.party)}).insert(e)
	p.call(e)
}

func (p *Pool) lineFor(k kind) *line {
	i := 0
	for ; i < len(p.lines) && p.lines[i].size >= k.size; i++ {
		if p.lines[i].kind == k {
			return p.lines[i]
		}
	}
	p.lines = slices.Insert(p.lines, i, newLine(k))
	return p.lines[i]
}

// Remove takes a ticket out of the pool, if it is there.
func (p *Pool) Remove(id string) {
	if e, ok := p.entries[id]; ok {
		p.remove(e)
	}
}

func (p *Pool) remove(e *entry) {
	delete(p.entries, e.id)
	p.agenda.cancel(e)
	if e.line != nil {
		e.line.remove(e)
	}
}

// Len returns the number of waiting tickets.
func (p *Pool) Len() int { return len(p.entries) }

// Match forms matches, longest wait first, and removes their tickets from the pool.
// A pool of up to 12 tickets is left with no legal match in it. In a larger one the
// search is bounded, and covers only tickets whose prospects have changed.
func (p *Pool) Match(now time.Time) []Match {
	p.lines = slices.DeleteFunc(p.lines, func(l *line) bool { return l.count == 0 })
	p.callRoll(now)
	slices.SortFunc(p.called, byWait)

	var groups []group
	complete := p.small()
	for _, e := range p.called {
		if e.called && e.line != nil && p.serve(e, now, complete) {
			groups = append(groups, p.search.found)
			for _, member := range p.search.found.members {
				p.remove(member)
			}
		}
	}
	clear(p.called)
	p.called = p.called[:0]
	p.reopen(now)

	p.search.regroup(groups, now)
	var matches []Match
	for _, g := range groups {
		matches = append(matches, g.match())
	}
	return matches
}

// serve searches for a match for e, and books another try if waiting could help.
func (p *Pool) serve(e *entry, now time.Time, complete bool) bool {
	s := &p.search
	e.called, e.unproven = false, false
	if !s.feasible(p.lines, e.line) {
		return false // only an arrival can change that
	}
	var allowed effort
	allowed, s.stageEffort = p.allowances()
	s.left = allowed
	s.gather(p.lines, e, now)
	if complete {
		s.dropElders() // they have just tried every lobby that they could be in
	}
	if s.run() {
		return true
	}
	e.unproven = s.cutShort
	took := allowed - s.left
	if s.cutShort && !e.line.provisional {
		s.left = allowed
		if s.dropProvisional() && s.run() {
			return true
		}
		took += allowed - s.left
	}
	if took > costlyFailure*allowed {
		took = p.shareFailure(took, now)
	}
	p.postpone(e, took, now)
	return false
}

// NextPass returns when to call Match again if nothing is added or removed, or false
// if waiting cannot change anything. The time may be in the past.
func (p *Pool) NextPass() (time.Time, bool) {
	switch {
	case len(p.called) > 0:
		return p.called[0].since, true
	case len(p.agenda) > 0:
		return p.agenda[0].due, true
	default:
		return time.Time{}, false
	}
}
