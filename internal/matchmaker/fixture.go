package matchmaker

import (
	"fmt"
	"slices"
)

// fixture is a lobby and the rules that its lineups must keep.
type fixture struct {
	Lobby
	cast   *casting
	offers [][]roleSet // by party and member
	leader int         // every team needs a party this large
}

func newFixture(lobby Lobby) (*fixture, error) {
	if err := checkQuotas(lobby.TeamSizes, lobby.Roles); err != nil {
		return nil, fmt.Errorf("%w: %w", ErrNoFit, err)
	}
	if !lobby.addsUp() {
		return nil, ErrNoFit
	}
	teams := newLayout(lobby.TeamSizes, namesOf(lobby.Roles), lobby.Roles)
	f := &fixture{Lobby: lobby, cast: newCasting(&teams)}
	f.offers = make([][]roleSet, 0, len(lobby.Parties))
	offers := make([]roleSet, 0, sum(lobby.TeamSizes))
	for _, party := range lobby.Parties {
		for member := range party.Size {
			var offered []string
			if member < len(party.Roles) {
				offered = party.Roles[member]
			}
			offers = append(offers, teams.names.set(offered))
		}
		f.offers = append(f.offers, offers[len(offers)-party.Size:])
	}
	return f, nil
}

// constrained reports whether a team of the right size can be illegal.
func (f *fixture) constrained() bool { return f.cast.hasRoles() || f.leader > 1 }

// allows reports whether the parties may make up team t.
func (f *fixture) allows(t int, parties []int) bool {
	if f.leader > 1 && !slices.ContainsFunc(parties, func(i int) bool { return f.Parties[i].Size >= f.leader }) {
		return false
	}
	if !f.cast.hasRoles() {
		return true
	}
	f.cast.reset()
	for _, i := range parties {
		if !f.cast.addAll(f.offers[i], t) {
			return false
		}
	}
	return true
}

func (f *fixture) allowsAll(teams [][]int) bool {
	for t, team := range teams {
		if !f.allows(t, team) {
			return false
		}
	}
	return true
}

// anyLineup returns a legal lineup, with no thought for fairness.
func (f *fixture) anyLineup(limit effort, bill *budget) ([][]int, error) {
	f.cast.reset()
	var premades []premade
	firsts := make([]int, len(f.Parties))
	for i, offers := range f.offers {
		firsts[i] = len(f.cast.actors)
		if !f.cast.addAll(offers, anyTeam) {
			return nil, ErrNoFit
		}
		if len(offers) > 1 {
			premades = append(premades, premade{firsts[i], len(offers)})
		}
	}
	r := reunion{cast: f.cast, leader: f.leader}
	together := r.run(premades, limit)
	bill.spend(limit - r.left)
	switch {
	case !together && r.spent():
		return nil, errGaveUp
	case !together:
		return nil, ErrNoFit
	}
	teams := make([][]int, len(f.TeamSizes))
	for i, first := range firsts {
		t := f.cast.teamOf(first)
		teams[t] = append(teams[t], i)
	}
	return teams, nil
}

// roles returns each player's role in a legal lineup, by party and member.
func (f *fixture) roles(teams [][]int) [][]string {
	if !f.cast.hasRoles() {
		return nil
	}
	roles := make([][]string, len(f.Parties))
	for t, team := range teams {
		f.allows(t, team)
		next := f.cast.standby
		for _, i := range team {
			for range f.offers[i] {
				roles[i] = append(roles[i], f.cast.roleOf(next))
				next++
			}
		}
	}
	return roles
}
