package matchmaker

import (
	"maps"
	"math"
	"slices"
	"time"
)

// These constants decide who is searched for and how hard, so that a pass costs
// what changed rather than what waits.
const (
	// smallPool is the most tickets for which every pass tries every lobby.
	smallPool        = 12
	unlimited effort = math.MaxInt >> 8

	// A larger pool shares roundEffort among its tickets, but gives each leastEffort.
	roundEffort effort = 400_000
	leastEffort effort = 400
	// lineupEffort stands in for splitEffort there: a pass may have many lobbies to split.
	lineupEffort effort = 40_000

	// retryInterval is how often a ticket tries again while its limits move.
	retryInterval = 100 * time.Millisecond

	// After a failure a ticket rests for restPerStep, times the effort it took, times
	// the active tickets. At twenty times the length of a step, that keeps retries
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

// active returns how many tickets compete for the searching: those that are not dormant.
func (p *Pool) active() int { return max(p.Len()-p.dormant, smallPool) }

func (p *Pool) setDormant(e *entry, dormant bool) {
	switch {
	case dormant && !e.dormant:
		p.dormant++
	case !dormant && e.dormant:
		p.dormant--
	}
	e.dormant = dormant
}

// allowances returns the effort for one search, and for one stage of a split.
func (p *Pool) allowances() (search, split effort) {
	if p.small() {
		return unlimited, splitEffort
	}
	return max(roundEffort/effort(p.active()), leastEffort), lineupEffort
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

// callDue calls the tickets whose appointments have come, and moves those whose waits
// have opened other venues to them.
func (p *Pool) callDue(now time.Time) {
	for len(p.agenda) > 0 && !p.agenda[0].due.After(now) {
		p.call(p.agenda[0])
	}
	var movers []card
	for _, e := range p.called {
		if e.turn != never && !e.gone && now.Sub(e.since) >= e.turn {
			movers = append(movers, card{e.level, e})
		}
	}
	// In order of level, each finds its way into a line still in the processor's cache.
	p.search.sorter.sort(movers)
	for _, mover := range movers {
		e := mover.entry
		p.enrol(e, now.Sub(e.since))
		if now.Before(e.restUntil) && !p.small() { // others can find it there meanwhile
			e.called = false
			p.agenda.book(e, e.restUntil)
			p.bookTurn(e)
			p.bookMilestone(e, now)
		}
	}
}

// callRoll calls everyone whose prospects the arrivals have changed.
func (p *Pool) callRoll(now time.Time) {
	p.called = slices.DeleteFunc(p.called, func(e *entry) bool { return e.gone || !e.called })
	if p.small() {
		for _, e := range p.entries {
			p.call(e)
		}
	}
	anyUncalled := len(p.called) < p.Len()
	for _, v := range p.stirred {
		if anyUncalled {
			p.stir(v, now)
		}
		v.arrivals = nil
	}
	clear(p.stirred)
	p.stirred = p.stirred[:0]
}

// sortCalled puts the longest wait first.
func (p *Pool) sortCalled(now time.Time) {
	if slices.IsSortedFunc(p.called, byWait) {
		return
	}
	cards := make([]card, len(p.called))
	for i, e := range p.called {
		cards[i] = card{float64(e.since.Sub(now)), e}
	}
	p.search.sorter.sort(cards)
	p.called = appendEntries(p.called[:0], cards)
}

func (p *Pool) stir(v *venue, now time.Time) {
	arrivals := slices.DeleteFunc(v.arrivals, func(e *entry) bool { return e.gone })
	if len(arrivals) == 0 {
		return
	}
	for _, l := range v.lines {
		switch {
		case !slices.ContainsFunc(p.search.shapes, func(sh *shape) bool { return p.search.feasible(l, sh) }):
		case len(arrivals)*floodShare >= v.tickets:
			for e := range l.all {
				p.wake(e, now)
			}
		default:
			// The longest wait has first claim on a scarce partner, however far away.
			p.wake(l.longestWaiting(), now)
			p.wakeNeighbours(l, arrivals, now)
		}
	}
}

func (p *Pool) wakeNeighbours(l *line, arrivals []*entry, now time.Time) {
	for _, arrival := range arrivals {
		for e := range l.neighbours(arrival, l.quota(p.search.full().seatsFor(l.roles))) {
			// One that cannot reach the arrival yet can keep the appointment it has.
			if e.slot == 0 || e.dormant || math.Abs(e.level-arrival.level) <= p.search.reach(e, now) {
				p.wake(e, now)
			}
		}
	}
}

// bookTurn makes sure that a ticket comes up when it is next to be enrolled.
func (p *Pool) bookTurn(e *entry) {
	if e.turn != never {
		p.agenda.book(e, e.since.Add(e.turn))
	}
}

// postpone books the next search for a ticket whose last took so much effort in vain.
func (p *Pool) postpone(e *entry, took effort, now time.Time) {
	rest := restPerStep * time.Duration(took) * time.Duration(p.active())
	if rest < shortestRest || p.small() {
		rest = 0
	}
	e.restUntil = now.Add(rest)
	p.bookTurn(e)
	if p.bookMilestone(e, now) {
		p.agenda.book(e, now.Add(max(rest, retryInterval)))
	}
}

// bookMilestone makes sure that a ticket comes up when one of its limits reaches its
// end, and reports whether any has yet to.
func (p *Pool) bookMilestone(e *entry, now time.Time) bool {
	milestone, ok := p.rules.nextMilestone(now.Sub(e.since))
	if ok {
		p.agenda.book(e, e.since.Add(milestone))
	}
	return ok
}

// shareFailure puts off the candidates of a failed search that are like its anchor and
// still to be served in this pass. They would try much the same lobby under tighter
// limits, which for a very large match would stall the pass. It returns each one's
// share of the effort.
func (p *Pool) shareFailure(took effort, now time.Time) effort {
	s := &p.search
	alike := slices.DeleteFunc(s.candidates, func(e *entry) bool {
		return !e.called || e.provisional != s.anchor.provisional || e.roles != s.anchor.roles
	})
	share := took / effort(1+len(alike))
	for _, e := range alike {
		e.called = false
		p.postpone(e, share, now)
		p.agenda.book(e, e.restUntil.Add(retryInterval)) // even if its limits have stopped moving
	}
	return share
}

// reopen gives searches that were cut short another go once the pool has thinned
// out, because they now see further and may try harder.
func (p *Pool) reopen(now time.Time) {
	if p.Len() > max(p.peak/2, smallPool) {
		return
	}
	if p.peak > smallPool {
		// A map never shrinks, and a small pool's is ranged over in every pass.
		p.entries = maps.Collect(maps.All(p.entries))
	}
	p.peak = p.Len()
	for _, e := range p.entries {
		if e.unproven {
			p.agenda.book(e, now.Add(retryInterval))
		}
	}
}
