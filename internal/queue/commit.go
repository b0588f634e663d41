package queue

import (
	"context"
	"errors"
	"maps"
	"math/rand/v2"

	"google.golang.org/protobuf/proto"

	"github.com/skillserver/skillserver/internal/cache"
	"github.com/skillserver/skillserver/internal/cache/record"
	"github.com/skillserver/skillserver/internal/fault"
)

// change is one atomic step in a queue's life.
type change struct {
	// The ids of what the draft must have read. A ticket brings its match, and a match its tickets.
	tickets, matches, players []string
	// apply makes the whole change, or none of it and an error. It runs again,
	// on a fresh draft, each time that a commit is retried.
	apply func(d *draft) error

	err error
}

// do commits a change to a queue.
func (s *Service) do(ctx context.Context, name string, c *change) error {
	err := s.submit(ctx, name, c)
	if !errors.Is(err, fault.QueueNotFound) {
		return err
	}
	if _, err := s.Get(ctx, name); err != nil { // brings back a seeded queue
		return err
	}
	return s.submit(ctx, name, c)
}

func (s *Service) submit(ctx context.Context, name string, c *change) error {
	if err := s.commits.Do(ctx, name, c, len(c.tickets)+len(c.matches)); err != nil {
		return err
	}
	return c.err
}

func (s *Service) commit(ctx context.Context, name string, changes []*change) error {
	return s.store.UpdateQueue(ctx, name, func(stored cache.Queue) (cache.QueueCommit, error) {
		state, err := stored.State(ctx)
		if err != nil {
			return cache.QueueCommit{}, err
		}
		if state.Definition == nil {
			for _, c := range changes {
				c.err = notFound(name)
			}
			return cache.QueueCommit{}, nil
		}
		d := newDraft(state)
		if err := d.read(ctx, stored, changes); err != nil {
			return cache.QueueCommit{}, err
		}
		for _, c := range changes {
			c.err = c.apply(d)
		}
		return d.finish(), nil
	})
}

// read fetches what the changes need.
func (d *draft) read(ctx context.Context, stored cache.Queue, changes []*change) error {
	var tickets, matches, players []string
	for _, c := range changes {
		tickets = append(tickets, c.tickets...)
		matches = append(matches, c.matches...)
		players = append(players, c.players...)
	}
	for len(tickets)+len(matches) > 0 {
		newTickets, err := d.tickets.read(ctx, stored.Tickets, tickets)
		if err != nil {
			return err
		}
		for _, ticket := range newTickets {
			if id := ticket.GetMatchId(); id != "" {
				matches = append(matches, id)
			}
		}
		newMatches, err := d.matches.read(ctx, stored.Matches, matches)
		if err != nil {
			return err
		}
		tickets, matches = nil, nil
		for _, match := range newMatches {
			tickets = append(tickets, match.GetMatch().GetTicketIds()...)
		}
	}
	_, err := d.holders.read(ctx, stored.Holders, players)
	if err == nil && d.avoidsRematches() {
		_, err = d.lastGames.read(ctx, stored.LastGames, players)
	}
	return err
}

// finish returns the draft's changes as one event.
func (d *draft) finish() cache.QueueCommit {
	event := &record.Event{Head: d.head, PreviousStamp: d.before.GetStamp()}
	if etag := d.definition.GetEtag(); etag != d.head.GetEtag() {
		d.head.Etag, event.Definition = etag, d.definition
	}
	for _, ticket := range d.tickets.changes {
		event.Tickets = append(event.Tickets, ticket)
		if id := ticket.GetMatchId(); id != "" {
			d.matches.put(id, d.matches.get(id))
		}
	}
	for _, match := range d.matches.changes {
		event.Matches = append(event.Matches, match)
	}
	if len(event.Tickets)+len(event.Matches) == 0 && proto.Equal(d.head, d.before) {
		return cache.QueueCommit{}
	}
	d.head.Sequence, d.head.Stamp = d.sequence(), rand.Uint64()
	return cache.QueueCommit{Event: event, Holders: maps.Collect(d.holders.changes), LastGames: maps.Collect(d.lastGames.changes)}
}
