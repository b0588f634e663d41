package matchmaker

import (
	"slices"
	"time"

	"github.com/skillserver/skillserver/internal/skill"
)

// sweepShare is how many tickets can be deleted from a map for the cost of adding one.
const sweepShare = 2

// Pool holds the tickets and backfills that wait in one queue. It is not safe for
// concurrent use.
type Pool struct {
	rules     *Rules
	entries   map[string]*entry
	venues    map[address]*venue
	vacancies []*vacancy // oldest first
	serial    uint64
	search    search

	called  []*entry // between passes, the new arrivals
	stirred []*venue // those with arrivals
	agenda  agenda
	matched int // how many of the entries the present pass has withdrawn
	dormant int // how many tickets are
	peak    int // the most tickets since searches were last reopened
}

// NewPool returns an empty pool. The rules must pass [Rules.Check].
func NewPool(rules Rules, model skill.Model) *Pool {
	p := &Pool{entries: map[string]*entry{}, venues: map[address]*venue{}}
	p.search.referee = referee{rules: rules, shapes: rules.shapes(), model: model}
	p.search.choosy = slices.ContainsFunc(rules.Attributes, func(r AttributeRule) bool { return r.Kind != Same })
	p.rules = &p.search.rules
	return p
}

// Learn sets what the model has learnt about the ladder, for draw probabilities and
// for the strengths of tickets added from here on. Those that already wait keep
// their strengths, as they keep their ratings.
func (p *Pool) Learn(learnt skill.Learnt) { p.search.learnt = slices.Clone(learnt) }

// Add puts a ticket in the pool, in place of any with the same ID. The ticket must
// not change while it waits. One that fits no team waits in vain.
func (p *Pool) Add(ticket *Ticket) {
	p.Remove(ticket.ID)
	e := p.search.newEntry(ticket)
	p.serial++
	e.serial, e.turn = p.serial, never
	p.entries[ticket.ID] = e
	p.peak = max(p.peak, p.Len())
	if p.search.seatable(e) {
		p.enrol(e, 0)
		p.call(e)
	} else {
		p.setDormant(e, true)
	}
}

// Remove takes a ticket or a backfill out of the pool, if it is there.
func (p *Pool) Remove(id string) {
	if e, ok := p.entries[id]; ok {
		p.remove(e)
		return
	}
	p.vacancies = slices.DeleteFunc(p.vacancies, func(v *vacancy) bool { return v.ID == id })
}

func (p *Pool) remove(e *entry) {
	delete(p.entries, e.id)
	p.withdraw(e)
}

// withdraw takes a ticket out of everything but the entries.
func (p *Pool) withdraw(e *entry) {
	p.agenda.cancel(e)
	p.setDormant(e, false)
	p.vacate(e, e.lines)
	e.lines, e.gone = nil, true
}

// Len returns the number of waiting tickets.
func (p *Pool) Len() int { return len(p.entries) - p.matched }

// Match serves backfills and then forms matches, longest wait first, and removes them
// from the pool. A pool of up to 12 tickets is left with no legal match in it. In a
// larger one the search is bounded, and covers only tickets whose prospects have changed.
func (p *Pool) Match(now time.Time) []Match {
	p.callDue(now)
	matches := p.serveBackfills(now)
	p.callRoll(now)
	p.sortCalled(now)

	var groups []group
	complete := p.small()
	for _, e := range p.called {
		if !e.called || e.gone {
			continue
		}
		if g, ok := p.serve(e, now, complete); ok {
			groups = append(groups, g)
			for _, member := range g.members {
				p.withdraw(member)
			}
			p.matched += len(g.members)
		}
	}
	p.forget(groups)
	clear(p.called)
	p.called = p.called[:0]
	p.reopen(now)
	return p.search.regroup(matches, groups, now)
}

// forget takes the tickets that a pass has matched out of the entries. When they are
// most of a crowd, listing the rest afresh is cheaper than looking each one up.
func (p *Pool) forget(groups []group) {
	if p.matched > sweepShare*p.Len() && len(p.called) == len(p.entries) {
		p.entries = make(map[string]*entry, p.Len())
		for _, e := range p.called {
			if !e.gone {
				p.entries[e.id] = e
			}
		}
	} else {
		for _, g := range groups {
			for _, e := range g.members {
				delete(p.entries, e.id)
			}
		}
	}
	p.matched = 0
}

// serve searches for a match for e, and books another try if waiting could help.
func (p *Pool) serve(e *entry, now time.Time, complete bool) (group, bool) {
	s := &p.search
	e.called = false
	var allowed effort
	allowed, s.stageEffort = p.allowances()
	g, ok := s.find(errand{anchor: e, now: now, waited: now.Sub(e.since), allowance: allowed, complete: complete})
	e.unproven = s.cutShort
	p.setDormant(e, !s.hopeful)
	switch {
	case ok:
	case e.dormant:
		p.bookTurn(e) // or else only an arrival can help
	case s.took > costlyFailure*allowed:
		p.postpone(e, p.shareFailure(s.took, now), now)
	default:
		p.postpone(e, s.took, now)
	}
	return g, ok
}

// NextPass returns when to call Match again if nothing is added or removed, or false
// if waiting cannot change anything. The time may be in the past.
func (p *Pool) NextPass() (next time.Time, ok bool) {
	switch {
	case len(p.called) > 0:
		next, ok = p.called[0].since, true
	case len(p.agenda) > 0:
		next, ok = p.agenda[0].due, true
	}
	for _, v := range p.vacancies {
		if due, booked := v.nextTry(); booked && (!ok || due.Before(next)) {
			next, ok = due, true
		}
	}
	return next, ok
}
