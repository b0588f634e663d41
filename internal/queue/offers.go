package queue

import (
	"context"
	"slices"
	"time"

	"github.com/skillserver/skillserver/internal/cache/record"
)

// offer hands free matches to this server's claimers. The commit settles which server gets each.
func (r *runner) offer(ctx context.Context, next *alarm) error {
	now := r.now()
	ids, takers := r.deal(r.hungryClaimers(now, next), now, next)
	if len(ids) == 0 {
		return nil
	}
	next.by(now) // there may be more than one commit holds

	won := make([]*record.Match, len(ids))
	err := r.commit(ctx, change{matches: ids, apply: func(d *draft) error {
		for i, id := range ids {
			won[i] = d.offer(id)
		}
		return nil
	}})
	if err != nil {
		return err
	}
	for i, match := range won {
		if c := takers[i]; match != nil {
			c.held[ids[i]], c.served = time.UnixMicro(match.GetOfferedUntil()), now
			c.offers <- match.GetMatch()
		}
	}
	return nil
}

// hand is a claimer and how many more matches it can be dealt.
type hand struct {
	*claimer
	left int
}

// hungryClaimers returns the claimers that have room, with the longest unserved first.
func (r *runner) hungryClaimers(now time.Time, next *alarm) []hand {
	var hands []hand
	for _, c := range r.claimers.list() {
		for id, lapses := range c.held {
			if r.mirror.openByID[id] == nil || !now.Before(lapses) {
				delete(c.held, id)
			} else {
				next.by(lapses)
			}
		}
		if room := c.room(); room > 0 {
			hands = append(hands, hand{c, room})
		} else if len(c.offers) > 0 {
			next.by(now.Add(retryDelay)) // nothing says when it starts reading again
		}
	}
	slices.SortFunc(hands, func(a, b hand) int { return a.served.Compare(b.served) })
	return hands
}

// deal shares the oldest free matches round the hands.
func (r *runner) deal(hands []hand, now time.Time, next *alarm) (ids []string, takers []*claimer) {
	for match := range r.mirror.openMatches() {
		if len(hands) == 0 || len(ids) == matchesPerBatch(r.mirror.definition) {
			break
		}
		if !isFree(match, now) {
			if lapses := time.UnixMicro(match.GetOfferedUntil()); lapses.After(now) {
				next.by(lapses)
			}
			continue
		}
		i := slices.IndexFunc(hands, func(h hand) bool { return h.serves(match.GetMatch()) })
		if i < 0 {
			continue
		}
		taker := hands[i]
		ids, takers = append(ids, match.GetMatch().GetId()), append(takers, taker.claimer)
		hands = slices.Delete(hands, i, i+1)
		if taker.left--; taker.left > 0 {
			hands = append(hands, taker)
		}
	}
	return ids, takers
}
