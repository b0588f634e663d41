package matchmaker

import (
	"math"
	"slices"
	"strconv"
	"time"
)

// never is a wait that does not end.
const never time.Duration = math.MaxInt64

// address is what the tickets of a venue have in common.
type address struct {
	region string // if there is a latency limit
	values string // under the Same rules that are insisted on
}

// venue is tickets that no Same rule or latency limit keeps apart. A ticket stands
// in every venue open to it, so those it cannot play with are never in its way.
type venue struct {
	address
	lines    []*line // largest party size first
	tickets  int
	players  int
	wary     int // tickets that may refuse to meet someone
	census   census
	arrivals []*entry // since the last pass
}

// addresses returns the venues open to a ticket, those it would like best first.
func (r *Rules) addresses(e *entry, waited time.Duration) []address {
	var addresses []address
	for _, values := range r.sameValues(e.ticket, waited) {
		if r.MaxLatency == nil {
			addresses = append(addresses, address{values: values})
			continue
		}
		for _, p := range e.pings {
			if r.reaches(p, waited) {
				addresses = append(addresses, address{p.region, values})
			}
		}
	}
	return addresses
}

// sameValues spells out a ticket's values under the Same rules: all of them, and
// then those that are left after each lapse that it has waited through.
func (r *Rules) sameValues(t *Ticket, waited time.Duration) []string {
	var stages []string
	for stage := time.Duration(0); stage <= max(waited, 0); {
		var values []byte
		next := never
		for i := range r.Attributes {
			switch rule := &r.Attributes[i]; {
			case rule.Kind != Same:
			case rule.lapsed(stage):
				values = append(values, '*')
			default:
				values = strconv.AppendQuote(values, t.Attributes[rule.Name])
				if rule.Lapse > 0 {
					next = min(next, rule.Lapse)
				}
			}
		}
		stages = append(stages, string(values))
		if next == never {
			break
		}
		stage = next
	}
	return stages
}

// nextTurn returns the next wait at which a ticket can play in other company or at
// another size, or never.
func (r *Rules) nextTurn(e *entry, waited time.Duration) time.Duration {
	next := never
	note := func(turn time.Duration) {
		if turn > max(waited, 0) {
			next = min(next, turn)
		}
	}
	for _, p := range e.pings {
		if turn, ok := r.crossing(p, waited); ok {
			note(turn)
		}
	}
	for i := range r.Attributes {
		note(r.Attributes[i].Lapse)
	}
	if e.returning {
		note(r.AvoidRematch)
	}
	if r.Undersize != nil {
		note(r.Undersize.After)
	}
	return next
}

// enrol stands a ticket in the venues that its wait opens to it, and no others. It
// counts as an arrival in all of them.
func (p *Pool) enrol(e *entry, waited time.Duration) {
	old := append(make([]*line, 0, inlineLines), e.lines...)
	e.lines = e.lines[:0]
	for _, at := range p.rules.addresses(e, waited) {
		var l *line
		if i := slices.IndexFunc(old, func(o *line) bool { return o.venue.address == at }); i >= 0 {
			l = old[i]
			old = slices.Delete(old, i, i+1)
		} else {
			l = p.venueAt(at).enter(e)
		}
		e.lines = append(e.lines, l)
		v := l.venue
		if v.arrivals = append(v.arrivals, e); len(v.arrivals) == 1 {
			p.stirred = append(p.stirred, v)
		}
	}
	p.vacate(e, old)
	e.turn = p.rules.nextTurn(e, waited)
}

func (p *Pool) venueAt(at address) *venue {
	v := p.venues[at]
	if v == nil {
		v = &venue{address: at}
		p.venues[at] = v
	}
	return v
}

func (p *Pool) vacate(e *entry, lines []*line) {
	for _, l := range lines {
		v := l.venue
		if v.leave(e, l); v.tickets == 0 {
			delete(p.venues, v.address)
		}
	}
}

func (v *venue) enter(e *entry) *line {
	v.count(e, 1)
	i := 0
	for ; i < len(v.lines) && v.lines[i].size >= e.size; i++ {
		if v.lines[i].kind == e.kind {
			v.lines[i].insert(e)
			return v.lines[i]
		}
	}
	v.lines = slices.Insert(v.lines, i, &line{kind: e.kind, venue: v})
	v.lines[i].insert(e)
	return v.lines[i]
}

func (v *venue) leave(e *entry, l *line) {
	v.count(e, -1)
	if l.remove(e); l.count == 0 {
		v.lines = slices.DeleteFunc(v.lines, func(other *line) bool { return other == l })
	}
}

func (v *venue) count(e *entry, change int) {
	v.tickets += change
	if e.wary() {
		v.wary += change
	}
	v.players += change * e.size
	v.census.count(e.offers, change)
}
