package skill

import (
	"cmp"
	"slices"
)

// side is a team while its match is being rated.
type side struct {
	rank     int
	heads    int     // players, whatever their weights
	mean     float64 // of the team's skill, home advantage included
	variance float64 // of the team's skill
	noise    float64 // Σ weight²

	// The verdict of a summed model. A player of weight u and variance s gains
	// u·s·shift in mu, and loses the share u²·s·shrink of s.
	shift, shrink float64

	above, below message // TrueSkill: from the neighbours in finishing order
	logField     float64 // Plackett-Luce: ln Σ exp(mean/scale), over this side and those after it
}

// scratch is the working space that an Update carries from match to match.
type scratch struct {
	sides []side
	order []*side

	squads  []squad // the adaptive model's
	beliefs []belief
}

// blank leaves the update with nothing but that many blank ratings, which it returns.
func (u *Update) blank(players int) []Rating {
	u.Ratings, u.Learnt = u.Ratings[:0], u.Learnt[:0]
	for range players {
		u.next()
	}
	return u.Ratings
}

// next adds a blank rating, to be filled in place: copying one that was just written stalls the processor.
func (u *Update) next() *Rating {
	u.Ratings = append(u.Ratings, Rating{})
	return &u.Ratings[len(u.Ratings)-1]
}

// begin empties the update and returns a blank side for each team.
func (u *Update) begin(teams []Team) []side {
	u.blank(0)
	u.sides = slices.Grow(u.sides[:0], len(teams))[:len(teams)]
	clear(u.sides)
	for i := range teams {
		u.sides[i].rank, u.sides[i].heads = teams[i].Rank, len(teams[i].Players)
	}
	return u.sides
}

// finishingOrder returns the sides from first place to last; tied ones stay as listed.
func (s *scratch) finishingOrder() []*side {
	s.order = s.order[:0]
	for i := range s.sides {
		s.order = append(s.order, &s.sides[i])
	}
	slices.SortStableFunc(s.order, func(a, b *side) int { return cmp.Compare(a.rank, b.rank) })
	return s.order
}
