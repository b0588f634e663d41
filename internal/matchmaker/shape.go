package matchmaker

import (
	"cmp"
	"slices"
)

// shape is one size that a queue's matches may have.
type shape struct {
	layout
	seating
	short          bool     // it is undersized
	picks, lineups *casting // the search's and the referee's; nil until first used
	seatsByRole    []int    // likewise
}

// shapes returns every size of match that the rules allow, largest first.
func (r *Rules) shapes() []*shape {
	teams, largest := len(r.TeamSizes), slices.Max(r.TeamSizes)
	fewest, smallest := teams, largest
	if u := r.Undersize; u != nil {
		fewest = min(max(cmp.Or(u.MinTeams, teams), 2), teams)
		smallest = min(max(cmp.Or(u.MinTeamSize, largest), 1), largest)
	}
	var shapes []*shape
	names := namesOf(r.Roles)
	for limit := largest; limit >= smallest; limit-- {
		sizes := make([]int, teams)
		for t, size := range r.TeamSizes {
			sizes[t] = min(size, limit)
		}
		all := newLayout(sizes, names, r.Roles)
		// A cap that only dropped teams would reach gives a shape already listed.
		for n := teams; n >= fewest && (limit == largest || slices.Max(r.TeamSizes[:n]) > limit); n-- {
			some := layout{sizes[:n], names, all.quotas, all.twins[:n]}
			shapes = append(shapes, &shape{layout: some, seating: newSeating(sizes[:n]), short: len(shapes) > 0})
		}
	}
	slices.SortStableFunc(shapes, func(a, b *shape) int { return cmp.Compare(b.seats, a.seats) })
	return shapes
}

// emptied returns one of the shape's castings with nobody in it.
func (s *shape) emptied(cast **casting) *casting {
	if *cast == nil {
		*cast = newCasting(&s.layout)
	}
	(*cast).reset()
	return *cast
}

func (s *shape) castForPicks() *casting   { return s.emptied(&s.picks) }
func (s *shape) castForLineups() *casting { return s.emptied(&s.lineups) }

// seatsFor returns how many seats are for any of the roles.
func (s *shape) seatsFor(roles roleSet) int {
	if !s.hasRoles() {
		return s.seats
	}
	if s.seatsByRole == nil {
		s.seatsByRole = make([]int, len(s.names))
		for bit, name := range s.names {
			for t := range s.teamSizes {
				s.seatsByRole[bit] += s.quotas[t][name]
			}
		}
	}
	seats := 0
	for bit, n := range s.seatsByRole {
		if roles>>bit&1 == 1 {
			seats += n
		}
	}
	return min(seats, s.seats)
}

// fits reports whether some team has seats for a party with these roles.
func (s *shape) fits(party []roleSet) bool {
	for t, size := range s.teamSizes {
		if s.twins[t] < 0 && len(party) <= size && (!s.hasRoles() || s.castForPicks().addAll(party, t)) {
			return true
		}
	}
	return false
}

// canMirror reports whether there may be enough large parties, and room for them,
// for every team to have one within gap of the largest that must be seated.
func (s *shape) canMirror(supplies []supply, gap int) bool {
	leader, leaderless, spare := 0, len(s.teamSizes), s.seats
	for _, p := range supplies {
		if p.must > 0 {
			leader = max(leader, p.size-gap)
		}
		if p.size >= leader {
			leaderless -= p.must
		}
		spare -= p.size * p.must
	}
	if leader <= 1 {
		return true
	}
	for _, p := range slices.Backward(supplies) {
		if p.size >= leader && leaderless > 0 {
			taken := min(p.may, leaderless)
			leaderless, spare = leaderless-taken, spare-taken*p.size
		}
	}
	return leaderless <= 0 && spare >= 0
}
