package queue

import (
	"context"
	"maps"
	"slices"
	"time"

	"github.com/skillserver/skillserver/internal/cache/record"
	"github.com/skillserver/skillserver/internal/ladder"
	"github.com/skillserver/skillserver/internal/matchmaker"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// ladderCheckPeriod is about how soon a quiet queue notices that its ladder has been redefined.
const ladderCheckPeriod = 500 * time.Millisecond

// matcher keeps the matchmaker's pool in step with the mirror.
type matcher struct {
	pool   *matchmaker.Pool // nil until the ladder's model has been read
	roster *ladder.Roster   // the latest read, for its model and what that has learnt
	readAt time.Time
	stale  map[string]bool // tickets on which the pool and the mirror may differ
}

func newMatcher(m *mirror) *matcher {
	fresh := &matcher{stale: make(map[string]bool, len(m.waiting))}
	for id := range m.waiting {
		fresh.recheck(id)
	}
	return fresh
}

func (m *matcher) recheck(ticketID string) { m.stale[ticketID] = true }

// match forms the matches that the pool allows.
func (r *runner) match(ctx context.Context, next *alarm) error {
	if err := r.fillPool(ctx); err != nil {
		return err
	}
	m, now, definition := r.lease.matcher, r.now(), r.mirror.definition
	if m.pool == nil {
		return nil
	}
	matches := m.pool.Match(now)
	if at, ok := m.pool.NextPass(); ok {
		next.by(at)
	}

	all := make([]found, len(matches))
	for i, match := range matches {
		var playing []*pb.Team
		if match.Backfill != nil {
			playing = r.mirror.waiting[match.Backfill.ID].GetTicket().GetBackfill().GetTeams()
		}
		all[i] = found{describe(match, playing, definition, *m.roster, now), make(map[string]int64)}
		for _, id := range all[i].ticketIDs() {
			all[i].sequences[id] = r.mirror.waiting[id].GetSequence()
			m.recheck(id) // if a cancel beats the commit, the others go back into the pool
		}
		next.by(now)
	}
	for some := range slices.Chunk(all, matchesPerBatch(definition)) {
		if err := r.commitAsLeader(ctx, forming(some, definition.GetEtag())); err != nil {
			return err
		}
	}
	return nil
}

// found is a match that has not been committed.
type found struct {
	match     *pb.Match
	sequences map[string]int64 // of its tickets, as they were when it was found
}

func (f found) ticketIDs() []string {
	if backfill := f.match.GetBackfillId(); backfill != "" {
		return append([]string{backfill}, f.match.GetTicketIds()...)
	}
	return f.match.GetTicketIds()
}

// forming returns the change that forms matches found under the definition with that etag.
func forming(matches []found, etag string) change {
	c := change{apply: each(matches, func(d *draft, match found) {
		if d.definition.GetEtag() == etag {
			d.form(match)
		}
	})}
	for _, match := range matches {
		c.tickets = append(c.tickets, match.ticketIDs()...)
	}
	return c
}

// fillPool brings the pool up to date, reading the ratings of those who have joined.
func (r *runner) fillPool(ctx context.Context) error {
	m := r.lease.matcher
	var joined []*record.Ticket
	var players []string
	for _, id := range slices.Sorted(maps.Keys(m.stale)) {
		if waiting := r.mirror.waiting[id]; waiting != nil {
			joined = append(joined, waiting)
			players = append(players, ratedIDs(waiting.GetTicket())...)
		} else if m.pool != nil {
			m.pool.Remove(id)
		}
	}
	if len(joined) > 0 || m.pool != nil && r.now().Sub(m.readAt) >= ladderCheckPeriod {
		roster, err := r.service.ladders.Roster(ctx, r.mirror.definition.GetLadder(), players)
		switch {
		case err != nil:
			return err
		case m.pool == nil:
			m.pool = matchmaker.NewPool(Rules(r.mirror.definition), roster.Model)
		case roster.Epoch != m.roster.Epoch:
			r.lease.matcher = newMatcher(r.mirror)
			return r.fillPool(ctx)
		}
		m.roster, m.readAt = roster, r.now()
		m.pool.Learn(roster.Learnt)
		for _, ticket := range joined {
			if ticket.GetTicket().GetBackfill() != nil {
				m.pool.AddBackfill(poolBackfill(ticket.GetTicket(), roster.Careers))
			} else {
				m.pool.Add(poolTicket(ticket, roster.Careers))
			}
		}
	}
	m.stale = make(map[string]bool)
	return nil
}
