package matchfile

import (
	"cmp"
	"context"
	"fmt"
	"slices"
)

// collator settles the cards that share a key: the scattered rows of a match,
// a repeated id, or identical matches without ids.
type collator struct {
	*builder
	records     cursor
	whole, part sheet
}

// collate turns the spooled sheets into whole matches in playing order.
func (b *builder) collate(ctx context.Context) error {
	if err := b.parts.finish(); err != nil {
		return err
	}
	if b.log || !b.timed {
		b.order.compare = byLine
	}
	c := collator{builder: b, records: cursor{spool: b.spool}}
	if b.twoViews {
		if err := c.countMirrors(ctx); err != nil {
			return err
		}
	}
	if err := c.eachGroup(ctx, c.settle); err != nil {
		return err
	}
	return b.order.finish()
}

// eachGroup visits the cards, those of one key at a time.
func (c *collator) eachGroup(ctx context.Context, visit func([]card) error) error {
	var group []card
	for next, err := range c.parts.all() {
		if err != nil {
			return err
		}
		if len(group) > 0 && next.key != group[0].key {
			if err := cmp.Or(ctx.Err(), visit(group)); err != nil {
				return err
			}
			group = group[:0]
		}
		group = append(group, next)
	}
	if len(group) == 0 {
		return ctx.Err()
	}
	return visit(group)
}

func (c *collator) settle(group []card) error {
	if len(group) == 1 && group[0].kind != unsoundCard {
		return c.accept(group[0])
	}
	if err := c.load(group[0], &c.whole); err != nil {
		return err
	}
	if c.joinable && c.whole.id != "" {
		return c.join(group)
	}
	return c.separate(group)
}

// join makes one match of a group, whose first sheet is in c.whole.
func (c *collator) join(group []card) error {
	for _, part := range group[1:] {
		if err := c.load(part, &c.part); err != nil {
			return err
		}
		c.whole.absorb(&c.part)
	}
	if fault := c.check(&c.whole); fault != nil {
		if !slices.ContainsFunc(group, func(part card) bool { return part.kind == unsoundCard }) {
			return c.separate(group) // each is a match by itself
		}
		c.bad.add(fault)
		return nil
	}
	joined := group[0]
	if c.whole.at.set {
		joined.at = c.whole.at.value
	}
	var err error
	if joined.span, err = c.store(&c.whole); err != nil {
		return err
	}
	joined.kind = matchCard
	return c.accept(joined)
}

// separate takes each sheet of a group as a match of its own.
func (c *collator) separate(group []card) error {
	s, seen, firstLine := &c.part, make(map[uint64]uint32), 0
	var listed views
	for _, next := range group {
		if err := c.load(next, s); err != nil {
			return err
		}
		if next.kind == unsoundCard {
			c.bad.add(c.check(s))
			continue
		}
		content := s.fingerprint()
		next.twin = seen[content]
		switch {
		case c.mirrored && listed.mirrors(s):
		case s.id != "" && next.twin > 0:
			c.repeats++
		case s.id != "" && firstLine != 0 && !c.names.qualifies(s.id):
			c.bad.add(&Error{s.line, fmt.Errorf("id %q belongs to another match, on line %d", s.id, firstLine)})
		default:
			seen[content]++
			firstLine = s.line
			if err := c.accept(next); err != nil {
				return err
			}
		}
	}
	return nil
}

func (c *collator) load(from card, into *sheet) error {
	record, err := c.records.read(from.span)
	if err == nil {
		into.decode(record)
	}
	return err
}

func (c *collator) accept(next card) error {
	if next.kind == matchCard {
		c.results++
	}
	if !c.shuffled {
		next.number = 0 // a file in time order is trusted on equal times too
	}
	return c.order.add(next)
}
