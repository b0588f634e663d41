package matchmaker

import (
	"math"
	"slices"

	"github.com/skillserver/skillserver/internal/skill"
)

// podium keeps the best few distinct lineups of a fixture.
type podium struct {
	*fixture
	places    int
	best      []placing // highest quality first
	strengths []skill.Strength
}

type placing struct {
	teams      [][]int
	logQuality float64
}

// bar returns the log quality that a lineup must beat to get a place.
func (p *podium) bar() float64 {
	if len(p.best) < p.places {
		return math.Inf(-1)
	}
	return p.best[p.places-1].logQuality
}

// logQuality is at its lowest if a team has no weight.
func (p *podium) logQuality(teams []skill.Strength) float64 {
	for _, team := range teams {
		if team.Weight == 0 {
			return math.Inf(-1)
		}
	}
	logQuality, _ := p.Pooling.Fairness(teams)
	return logQuality
}

// offer copies a legal lineup onto the podium, if it earns a place.
func (p *podium) offer(teams [][]int) {
	p.strengths = p.strengths[:0]
	for _, team := range teams {
		p.strengths = append(p.strengths, p.strength(team))
	}
	entrant := placing{logQuality: p.logQuality(p.strengths)}
	if entrant.logQuality <= p.bar() {
		return
	}
	for _, team := range teams {
		team = slices.Clone(team)
		slices.Sort(team)
		entrant.teams = append(entrant.teams, team)
	}
	if slices.ContainsFunc(p.best, func(other placing) bool { return p.alike(entrant.teams, other.teams) }) {
		return
	}
	rank := 0
	for rank < len(p.best) && p.best[rank].logQuality >= entrant.logQuality {
		rank++
	}
	p.best = slices.Insert(p.best, rank, entrant)
	p.best = p.best[:min(len(p.best), p.places)]
}

// alike reports whether two lineups differ only by swapping interchangeable teams.
func (p *podium) alike(a, b [][]int) bool {
	for t, team := range a {
		u := slices.IndexFunc(b, func(other []int) bool { return slices.Equal(team, other) })
		if u < 0 || !p.cast.interchangeable(t, u) {
			return false
		}
	}
	return true
}

// offerSwaps finds runners-up where there are too many lineups to try, by having two
// parties of a good one change places.
func (p *podium) offerSwaps(teams [][]int, limit effort) {
	b := budget{limit}
	for t, home := range teams {
		for u, away := range teams[:t] {
			for pair := 0; pair < len(home)*len(away) && !b.spent(); pair++ {
				i, j := &home[pair/len(away)], &away[pair%len(away)]
				if p.Parties[*i].Size != p.Parties[*j].Size {
					continue
				}
				b.spend(effort(len(teams) + len(p.Parties)/4))
				*i, *j = *j, *i
				if p.allows(t, home) && p.allows(u, away) {
					p.offer(teams)
				}
				*i, *j = *j, *i
			}
		}
	}
}

func (p *podium) lineups(optimal bool) ([]Lineup, error) {
	if len(p.best) == 0 {
		return nil, ErrNoFit
	}
	lineups := make([]Lineup, len(p.best))
	for i, placed := range p.best {
		lineups[i] = Lineup{Teams: placed.teams, Optimal: optimal}
	}
	return lineups, nil
}
