package matchmaker

import (
	"math"
	"slices"
	"time"
)

// These constants decide who is searched for and how hard, so that a pass costs
// what changed rather than what waits.
const (
	// smallPool is the most tickets for which every pass tries every lobby.
	smallPool        = 12
	unlimited effort = math.MaxInt / costlyFailure

	// A larger pool shares roundEffort among its tickets, but gives each leastEffort.
	roundEffort effort = 400_000
	leastEffort effort = 400
	// lineupEffort stands in for splitEffort there: a pass may have many lobbies to split.
	lineupEffort effort = 40_000

	// retryInterval is how often a ticket tries again while its limits move.
	retryInterval = 100 * time.Millisecond

	// After a failure a ticket rests for restPerStep, times the effort it took, times
	// the size of the pool. At twenty times the length of a step, that keeps retries
	// to a twentieth of a core however many tickets are stuck.
	restPerStep = 800 * time.Nanosecond
	// shortestRest spares cheap searches from resting at all.
	shortestRest = 20 * time.Millisecond

	// costlyFailure is how many times its allowance a search must take for its
	// failure to stand for its neighbours' too.
	costlyFailure = 4

	// When one ticket in floodShare is new, nearly every other is a neighbour of one.
	floodShare = 16
)

func (p *Pool) small() bool { return p.Len() <= smallPool }

// allowances returns the effort for one search, and for one stage of a split.
func (p *Pool) allowances() (search, split effort) {
	if p.small() {
		return unlimited, splitEffort
	}
	return max(roundEffort/effort(p.Len()), leastEffort), lineupEffort
}

// call has a ticket searched for in the coming pass.
func (p *Pool) call(e *entry) {
	p.agenda.cancel(e)
	if !e.called {
		e.called = true
		p.called = append(p.called, e)
	}
}

// wake calls a ticket as soon as it has had its rest.
func (p *Pool) wake(e *entry, now time.Time) {
	switch {
	case e.called:
	case now.Before(e.restUntil) && !p.small():
		p.agenda.book(e, e.restUntil)
	default:
		p.call(e)
	}
}

// callRoll adds to the new arrivals everyone whose prospects have changed.
func (p *Pool) callRoll(now time.Time) {
	p.called = slices.DeleteFunc(p.called, func(e *entry) bool { return e.line == nil })
	arrivals := p.called
	if len(arrivals) == p.Len() {
		return
	}
	for _, l := range p.lines {
		switch {
		case p.small() || len(arrivals)*floodShare >= p.Len():
			for e := range l.all {
				p.wake(e, now)
			}
		case len(arrivals) > 0 && p.search.feasible(p.lines, l):
			// The longest wait has first claim on a scarce partner, however far away.
			p.wake(l.longestWaiting(), now)
			p.wakeNeighbours(l, arrivals, now)
		}
	}
	for len(p.agenda) > 0 && !p.agenda[0].due.After(now) {
		p.call(p.agenda[0])
	}
}

func (p *Pool) wakeNeighbours(l *line, arrivals []*entry, now time.Time) {
	for _, arrival := range arrivals {
		for e := range l.neighbours(arrival, p.search.quota(l)) {
			// One that cannot reach the arrival yet can keep the appointment it has.
			if e.slot == 0 || math.Abs(e.level-arrival.level) <= p.search.reach(e, now) {
				p.wake(e, now)
			}
		}
	}
}

// postpone books the next search for a ticket whose last took so much effort in vain.
func (p *Pool) postpone(e *entry, took effort, now time.Time) {
	rest := restPerStep * time.Duration(took) * time.Duration(p.Len())
	if rest < shortestRest || p.small() {
		rest = 0
	}
	e.restUntil = now.Add(rest)
	if milestone, ok := p.search.rules.nextMilestone(now.Sub(e.since)); ok {
		p.agenda.book(e, now.Add(max(rest, retryInterval)))
		p.agenda.book(e, e.since.Add(milestone))
	}
}

// shareFailure puts off the candidates of a failed search that are still to be served
// in this pass. They would try much the same lobby under tighter limits, which for a
// very large match would stall the pass. It returns each one's share of the effort.
func (p *Pool) shareFailure(took effort, now time.Time) effort {
	s := &p.search
	share := took / effort(1+len(s.candidates))
	for _, e := range s.candidates {
		if e.called && e.line.provisional == s.anchor.line.provisional {
			e.called = false
			p.postpone(e, share, now)
			p.agenda.book(e, e.restUntil.Add(retryInterval)) // even if its limits have stopped moving
		}
	}
	return share
}

// reopen gives searches that were cut short another go once the pool has thinned
// out, because they now see further and may try harder.
func (p *Pool) reopen(now time.Time) {
	if p.Len() > max(p.peak/2, smallPool) {
		return
	}
	p.peak = p.Len()
	for _, l := range p.lines {
		for e := range l.all {
			if e.unproven {
				p.agenda.book(e, now.Add(retryInterval))
			}
		}
	}
}
