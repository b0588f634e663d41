package matchfile

import "context"

// views tells apart the two sides from which identical matches are listed.
type views struct {
	first  string // who is named first in the first row
	counts [2]int
}

// mirrors takes the next row, and reports whether it pairs with one from the other side.
func (v *views) mirrors(s *sheet) bool {
	if v.first == "" {
		v.first = s.seats[0].player
	}
	side := 1
	for i := range s.seats {
		if s.seats[i].player == v.first {
			side = s.seats[i].team
		}
	}
	v.counts[side]++
	return v.counts[side] <= v.counts[1-side]
}

// countMirrors settles whether the file lists matches from both sides. A rematch on the
// same day looks like a mirror, so a few prove nothing; without times, any rematch does.
func (c *collator) countMirrors(ctx context.Context) error {
	rows := 0
	err := c.eachGroup(ctx, func(group []card) error {
		var listed views
		for _, next := range group {
			if next.kind != matchCard {
				continue
			}
			if err := c.load(next, &c.part); err != nil {
				return err
			}
			if rows++; listed.mirrors(&c.part) {
				c.mirrors++
			}
		}
		return nil
	})
	paired := 2 * c.mirrors
	c.mirrored = paired == rows || c.timed && 2*paired > rows
	return err
}

func (b *builder) noteMirrors() {
	switch {
	case b.mirrors == 0:
	case b.mirrored:
		b.note("matches listed from both sides count once: %d left out", b.mirrors)
	default:
		b.note("rows that mirror another count as rematches, as the rest do not: %d; a match_id column would join them", b.mirrors)
	}
}
