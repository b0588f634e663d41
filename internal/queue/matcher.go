package queue

import (
	"context"
	"crypto/rand"
	"maps"
	"slices"
	"time"

	"github.com/skillserver/skillserver/internal/ladder"
	"github.com/skillserver/skillserver/internal/matchmaker"
	"github.com/skillserver/skillserver/internal/skill"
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
	found := m.pool.Match(now)
	if at, ok := m.pool.NextPass(); ok {
		next.by(at)
	}

	matches := make([]*pb.Match, len(found))
	for i, match := range found {
		matches[i] = m.describe(match, definition, now)
		// If a cancel beats the commit, the others go back into the pool.
		for _, id := range matches[i].GetTicketIds() {
			m.recheck(id)
		}
		next.by(now)
	}
	for some := range slices.Chunk(matches, matchesPerBatch(definition)) {
		if err := r.commitAsLeader(ctx, forming(some, definition.GetEtag())); err != nil {
			return err
		}
	}
	return nil
}

// forming returns the change that forms matches found under the definition with that etag.
func forming(matches []*pb.Match, etag string) change {
	c := change{apply: each(matches, func(d *draft, match *pb.Match) {
		if d.definition.GetEtag() == etag {
			d.form(match)
		}
	})}
	for _, match := range matches {
		c.tickets = append(c.tickets, match.GetTicketIds()...)
	}
	return c
}

// fillPool brings the pool up to date, reading the ratings of those who have joined.
func (r *runner) fillPool(ctx context.Context) error {
	m := r.lease.matcher
	var joined []*pb.Ticket
	var players []string
	for _, id := range slices.Sorted(maps.Keys(m.stale)) {
		if waiting := r.mirror.waiting[id]; waiting != nil {
			joined = append(joined, waiting.GetTicket())
			players = append(players, playerIDs(waiting.GetTicket())...)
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
		case roster.Etag != m.roster.Etag:
			r.lease.matcher = newMatcher(r.mirror)
			return r.fillPool(ctx)
		}
		m.roster, m.readAt = roster, r.now()
		m.pool.Learn(roster.Learnt)
		for _, ticket := range joined {
			m.pool.Add(poolTicket(ticket, roster))
		}
	}
	m.stale = make(map[string]bool)
	return nil
}

func poolTicket(ticket *pb.Ticket, roster *ladder.Roster) *matchmaker.Ticket {
	players := make([]matchmaker.Player, len(ticket.GetPlayers()))
	for i, player := range ticket.GetPlayers() {
		players[i] = matchmaker.Player{ID: player.GetId(), Career: roster.Careers[player.GetId()]}
	}
	return &matchmaker.Ticket{ID: ticket.GetId(), Since: ticket.GetCreatedAt().AsTime(), Players: players}
}

// describe returns a match as callers see it.
func (m *matcher) describe(found matchmaker.Match, queue *pb.Queue, now time.Time) *pb.Match {
	match := &pb.Match{Id: rand.Text(), Queue: queue.GetName(), Ladder: queue.GetLadder(), Spread: found.Spread}
	roster := *m.roster
	roster.Careers = make(map[string]skill.Career)
	for _, tickets := range found.Teams {
		team := new(pb.Team)
		for _, ticket := range tickets {
			match.TicketIds = append(match.TicketIds, ticket.ID)
			for _, player := range ticket.Players {
				seat := &pb.Participant{Id: player.ID}
				if len(ticket.Players) > 1 {
					seat.PartyId = ticket.ID
				}
				team.Players = append(team.Players, seat)
				roster.Careers[player.ID] = player.Career
			}
		}
		match.Teams = append(match.Teams, team)
	}
	match.Prediction = roster.Predict(match.GetTeams(), now)
	return match
}
