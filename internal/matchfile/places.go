package matchfile

import (
	"math"
)

// unplaced is the rank of a side that did not finish. Which place is last
// is known only when all the rows of its match have been brought together.
const unplaced = math.MinInt32

func unfinished(text string) bool {
	if text == "" || text[0] <= '9' {
		return false
	}
	switch normal(text) {
	case "dnf", "dns", "dnq", "dsq", "dq", "disqualified", "ret", "retired", "wd", "withdrawn", "nc", "cut", "mc":
		return true
	}
	return false
}

// place reads a rank, which may say that the side did not finish.
func (c *cells) place(at column) optional[int32] {
	if unfinished(c.row.cell(at)) {
		return some[int32](unplaced)
	}
	return c.whole(at)
}

// scoreAt reads the score of a side with the given rank. One that did not finish may say so again.
func (c *cells) scoreAt(at column, rank optional[int32]) optional[float64] {
	if rank.value == unplaced && unfinished(c.row.cell(at)) {
		return optional[float64]{}
	}
	return c.number(at)
}

// lastPlace returns what the sides that did not finish share: the place after all others.
// Its score is unset if one of them has none.
func (s *sheet) lastPlace() standing {
	last := standing{rank: some[int32](1), score: some(0.0)}
	for i := range s.teams {
		if t := &s.teams[i]; t.rank.value != unplaced {
			last.rank.value = max(last.rank.value, min(t.rank.value, math.MaxInt32-1)+1)
		} else if !t.score.set {
			last.score.set = false
		}
	}
	return last
}

// finalStanding returns a team's standing as a ladder takes it, where all have a score or none.
func (s *sheet) finalStanding(team int, last standing) standing {
	final := s.teams[team].standing
	if final.rank.value == unplaced {
		final.rank = last.rank
	}
	if !last.score.set {
		final.score = optional[float64]{}
	}
	return final
}
