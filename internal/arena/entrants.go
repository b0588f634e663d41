package arena

import (
	"cmp"
	"slices"
)

// maxSuspects bounds the failed pairings that go with each request for a suggestion.
const maxSuspects = 1000

// entrants keeps what one run has seen of its agents: their sides, results and failures.
type entrants struct {
	active      []string // those who have not been withdrawn, in the order given
	records     map[string]*record
	seatings    map[pairing]int
	maxFailures int
}

type record struct {
	Tally
	firsts   int      // games on the first side, less those on the second
	failedBy []string // the opponent in each failure since the agent last finished a game
}

// Tally is an agent's games in one run.
type Tally struct {
	Won    int `json:"won"`
	Drawn  int `json:"drawn"`
	Lost   int `json:"lost"`
	Failed int `json:"failed"` // whichever side was at fault
}

func newEntrants(agents []string, maxFailures int) *entrants {
	e := &entrants{slices.Clone(agents), make(map[string]*record), make(map[pairing]int), maxFailures}
	for _, agent := range agents {
		e.records[agent] = new(record)
	}
	return e
}

func (e *entrants) isActive(agent string) bool { return slices.Contains(e.active, agent) }

func (e *entrants) bothActive(p pairing) bool { return e.isActive(p[0]) && e.isActive(p[1]) }

// seat gives two agents their sides, which alternate between them and otherwise even out for each.
func (e *entrants) seat(p pairing) pairing {
	if cmp.Or(e.seatings[p]-e.seatings[p.swapped()], e.records[p[0]].firsts-e.records[p[1]].firsts) > 0 {
		p = p.swapped()
	}
	e.seatings[p]++
	e.records[p[0]].firsts++
	e.records[p[1]].firsts--
	return p
}

// finished notes a game that has a result.
func (e *entrants) finished(g playedGame) {
	for side, agent := range g.pairing {
		r := e.records[agent]
		r.failedBy = nil
		switch own, other := g.ranks[side], g.ranks[1-side]; {
		case own < other:
			r.Won++
		case own > other:
			r.Lost++
		default:
			r.Drawn++
		}
	}
}

// failed notes a game that has none, and returns the agents that it withdraws. Nothing
// says whose fault it was, so it counts against both until one of them is withdrawn.
func (e *entrants) failed(p pairing) (withdrawn []string) {
	for side, agent := range p {
		r := e.records[agent]
		r.Failed++
		if !e.bothActive(p) {
			continue
		}
		if r.failedBy = append(r.failedBy, p[1-side]); len(r.failedBy) >= e.maxFailures {
			withdrawn = append(withdrawn, agent)
		}
	}
	isWithdrawn := func(agent string) bool { return slices.Contains(withdrawn, agent) }
	e.active = slices.DeleteFunc(e.active, isWithdrawn)
	for _, r := range e.records {
		r.failedBy = slices.DeleteFunc(r.failedBy, isWithdrawn)
	}
	return withdrawn
}

// suspects returns the failed games since which neither agent has finished one. While they
// count as under way, both meet other opponents, which shows who is at fault.
func (e *entrants) suspects() (games []pairing) {
	for _, agent := range e.active {
		for _, opponent := range e.records[agent].failedBy {
			if agent < opponent && slices.Contains(e.records[opponent].failedBy, agent) {
				games = append(games, pairing{agent, opponent})
			}
		}
	}
	return games[:min(len(games), maxSuspects)]
}
