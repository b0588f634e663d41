package matchmaker

import (
	"math/bits"
	"slices"
)

// maxRoles is how many roles a roleSet holds.
const maxRoles = 64

// roleSet has a bit for each of some roles.
type roleSet uint64

const anyRole = ^roleSet(0)

// roleNames is the roles that have a seat, in the order of their bits.
type roleNames []string

func namesOf(quotas []map[string]int) roleNames {
	var names roleNames
	for _, team := range quotas {
		for name, seats := range team {
			if seats > 0 {
				names = append(names, name)
			}
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// set returns the roles that a player can take, given those that they offer.
func (n roleNames) set(offered []string) roleSet {
	if len(n) == 0 {
		return anyRole
	}
	if len(offered) == 0 {
		return roleSet(1)<<len(n) - 1
	}
	var set roleSet
	for _, name := range offered {
		if bit, ok := slices.BinarySearch(n, name); ok {
			set |= 1 << bit
		}
	}
	return set
}

// sets returns the roles that each of the players can take.
func (n roleNames) sets(players []Player) []roleSet {
	sets := make([]roleSet, len(players))
	for i := range players {
		sets[i] = n.set(players[i].Roles)
	}
	return sets
}

func (n roleNames) name(role roleSet) string { return n[bits.TrailingZeros64(uint64(role))] }

// layout is the teams of one match.
type layout struct {
	teamSizes []int
	names     roleNames
	quotas    []map[string]int // nil without roles; maxima if they exceed a team's size
	twins     []int            // for each team, the last before it that is interchangeable, or -1
}

func newLayout(teamSizes []int, names roleNames, quotas []map[string]int) layout {
	l := layout{teamSizes: teamSizes, names: names, twins: make([]int, len(teamSizes))}
	if len(names) > 0 {
		l.quotas = quotas
	}
	for t := range teamSizes {
		twin := t - 1
		for twin >= 0 && !l.interchangeable(t, twin) {
			twin--
		}
		l.twins[t] = twin
	}
	return l
}

func (l *layout) hasRoles() bool { return l.quotas != nil }

func (l *layout) interchangeable(t, u int) bool {
	if l.teamSizes[t] != l.teamSizes[u] {
		return false
	}
	return !l.hasRoles() || !slices.ContainsFunc(l.names, func(role string) bool { return l.quotas[t][role] != l.quotas[u][role] })
}

// census counts players by the roles that they can take.
type census []headcount

type headcount struct {
	roles   roleSet
	players int
}

func (c *census) count(players []roleSet, change int) {
	for _, roles := range players {
		i := slices.IndexFunc(*c, func(h headcount) bool { return h.roles == roles })
		if i < 0 {
			*c = append(*c, headcount{roles, change})
		} else if (*c)[i].players += change; (*c)[i].players == 0 {
			*c = slices.Delete(*c, i, i+1)
		}
	}
}

// fills reports whether the players could take all of a casting's open seats, if
// parties could be parted.
func (c census) fills(cast *casting) bool {
	defer cast.truncate(len(cast.actors))
	defer cast.charge(&budget{}) // so that the next search is not billed for this
	for _, h := range c {
		for h.players > 0 && cast.open() > 0 && cast.add(h.roles, anyTeam) {
			h.players--
		}
	}
	return cast.open() == 0
}
