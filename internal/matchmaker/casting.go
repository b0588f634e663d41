package matchmaker

import (
	"cmp"
	"slices"
)

const (
	anyTeam = -1

	// glancesPerStep is how many parts or actors a casting looks over in one step of effort.
	glancesPerStep = 8
)

// casting gives players seats that suit their roles. It is a bipartite matching that
// grows by augmenting paths: a player who can take several roles moves over for one
// who cannot.
type casting struct {
	*layout
	parts   []part
	starts  []int // where each team starts in parts, and where the last ends
	actors  []actor
	seats   int
	standby int // the first so many actors hold the seats that an undersized match leaves empty
	visit   int
	glances int
}

// part is one team's seats for one role.
type part struct {
	team    int
	role    roleSet
	free    int
	visited int
}

// actor is a player with a seat.
type actor struct {
	roles roleSet
	team  int // or anyTeam
	part  int
}

func newCasting(l *layout) *casting {
	teams := len(l.teamSizes)
	c := &casting{layout: l, parts: make([]part, 0, teams*max(len(l.names), 1)), starts: make([]int, 1, teams+1)}
	for t, size := range l.teamSizes {
		before := c.seats
		if !l.hasRoles() {
			c.addPart(t, anyRole, size)
		}
		for bit, name := range l.names {
			c.addPart(t, 1<<bit, l.quotas[t][name])
		}
		c.starts = append(c.starts, len(c.parts))
		c.leaveEmpty(t, c.seats-before-size)
	}
	c.standby = len(c.actors)
	return c
}

func (c *casting) addPart(team int, role roleSet, seats int) {
	if seats > 0 {
		c.parts = append(c.parts, part{team: team, role: role, free: seats})
		c.seats += seats
	}
}

func (c *casting) open() int { return c.seats - len(c.actors) }

// leaveEmpty gives up some of a team's open seats, without saying which.
func (c *casting) leaveEmpty(team, seats int) {
	for range seats {
		c.add(anyRole, team)
	}
}

// add seats one more player, if that can be done.
func (c *casting) add(roles roleSet, team int) bool {
	c.actors = append(c.actors, actor{roles, team, -1})
	c.visit++
	if c.seat(len(c.actors) - 1) {
		return true
	}
	c.actors = c.actors[:len(c.actors)-1]
	return false
}

// addAll seats all of the players or none.
func (c *casting) addAll(players []roleSet, team int) bool {
	before := len(c.actors)
	for _, roles := range players {
		if !c.add(roles, team) {
			c.truncate(before)
			return false
		}
	}
	return true
}

// truncate unseats all but the first n actors.
func (c *casting) truncate(n int) {
	for _, a := range c.actors[n:] {
		c.parts[a.part].free++
	}
	c.actors = c.actors[:n]
}

func (c *casting) reset() { c.truncate(c.standby) }

// seat finds actor i another part. It changes nothing if there is none.
func (c *casting) seat(i int) bool {
	a := &c.actors[i]
	from, to := 0, len(c.parts)
	if a.team != anyTeam {
		from, to = c.starts[a.team], c.starts[a.team+1]
	}
	c.glances += to - from
	for k := from; k < to; k++ {
		if p := &c.parts[k]; p.free > 0 && p.role&a.roles != 0 {
			p.free--
			a.part = k
			return true
		}
	}
	for k := from; k < to; k++ {
		p := &c.parts[k]
		if p.role&a.roles == 0 || p.visited == c.visit {
			continue
		}
		p.visited = c.visit
		c.glances += len(c.actors)
		for j := range c.actors {
			if c.actors[j].part == k && c.seat(j) {
				a.part = k
				return true
			}
		}
	}
	return false
}

// charge bills the work done since it was last called.
func (c *casting) charge(bill *budget) {
	bill.spend(effort(1 + c.glances/glancesPerStep))
	c.glances = 0
}

// couldSeat returns how many open seats the tickets of up to the given size could
// take, if parties could be parted.
func (c *casting) couldSeat(tickets []*entry, largest int) int {
	before := len(c.actors)
	defer c.truncate(before)
	var full roleSet
	for _, e := range tickets {
		if c.open() == 0 {
			break
		}
		c.glances += 2
		if e.size > largest || e.roles&^full == 0 {
			continue
		}
		for _, roles := range e.offers {
			if roles&^full != 0 && !c.add(roles, anyTeam) {
				full |= roles
			}
		}
	}
	return len(c.actors) - before
}

func (c *casting) teamOf(i int) int { return c.parts[c.actors[i].part].team }

func (c *casting) roleOf(i int) string { return c.names.name(c.parts[c.actors[i].part].role) }

// premade is a party among a casting's actors.
type premade struct{ from, size int }

// pin moves a premade onto one team and holds it there, if that can be done.
func (c *casting) pin(p premade, team int) bool {
	for i := p.from; i < p.from+p.size; i++ {
		a := &c.actors[i]
		a.team = team
		if c.teamOf(i) == team {
			continue
		}
		old := a.part
		c.parts[old].free++
		a.part = -1
		c.visit++
		if !c.seat(i) {
			c.parts[old].free--
			a.part = old
			c.unpin(p)
			return false
		}
	}
	return true
}

func (c *casting) unpin(p premade) {
	for i := range p.size {
		c.actors[p.from+i].team = anyTeam
	}
}

// reunion is a depth-first search for a casting that has each premade on one team.
type reunion struct {
	cast   *casting
	leader int         // every team needs a party this large
	accept func() bool // has the last word, if set
	load   []int       // the players pinned to each team
	budget
}

// run reports whether the premades can be brought together, and if so leaves them
// that way, though free to move again.
func (r *reunion) run(premades []premade, limit effort) bool {
	r.left = limit
	r.load = append(r.load[:0], make([]int, len(r.cast.teamSizes))...)
	slices.SortStableFunc(premades, func(a, b premade) int { return cmp.Compare(b.size, a.size) })
	leaderless := 0
	if r.leader > 1 {
		leaderless = len(r.load)
	}
	return r.place(premades, leaderless)
}

func (r *reunion) place(premades []premade, leaderless int) bool {
	if leaderless > len(premades) || leaderless > 0 && premades[leaderless-1].size < r.leader {
		return false
	}
	if len(premades) == 0 {
		return r.accept == nil || r.accept()
	}
	// It is likely to be together already, from the last time that this was asked.
	c, p := r.cast, premades[0]
	first, teams := c.teamOf(p.from), len(r.load)
	for turn := 0; turn < teams && !r.spent(); turn++ {
		t := (first + turn) % teams
		empty := r.load[t] == 0
		if r.load[t]+p.size > c.teamSizes[t] || turn > 0 && empty && r.hasEmptyTwin(t) {
			continue
		}
		pinned := c.pin(p, t)
		c.charge(&r.budget)
		if !pinned {
			continue
		}
		stillLeaderless := leaderless
		if empty && leaderless > 0 {
			stillLeaderless--
		}
		r.load[t] += p.size
		done := r.place(premades[1:], stillLeaderless)
		r.load[t] -= p.size
		c.unpin(p)
		if done {
			return true
		}
	}
	return false
}

func (r *reunion) hasEmptyTwin(t int) bool {
	for t = r.cast.twins[t]; t >= 0; t = r.cast.twins[t] {
		if r.load[t] == 0 {
			return true
		}
	}
	return false
}
