package queue

import (
	"cmp"
	"context"

	"github.com/skillserver/skillserver/internal/cache"
	"github.com/skillserver/skillserver/internal/cache/record"
)

// sighting is a ticket with its match, if it has one.
type sighting struct {
	ticket *record.Ticket
	match  *record.Match
}

// lookup is one caller's part in a batch of reads.
type lookup struct {
	id string
	sighting
}

// read returns a ticket as the store has it. Reads share round trips as changes share
// commits, since a crowd that joins a queue opens its watches all at once.
func (s *Service) read(ctx context.Context, queue, id string) (sighting, error) {
	l := &lookup{id: id}
	if err := s.lookups.Do(ctx, queue, l, 1); err != nil {
		return sighting{}, err
	}
	if l.ticket == nil {
		_, err := s.Get(ctx, queue)
		return sighting{}, cmp.Or(err, ticketNotFound(id))
	}
	return l.sighting, nil
}

func (s *Service) lookUp(ctx context.Context, queue string, lookups []*lookup) error {
	return s.store.ReadQueue(ctx, queue, func(stored cache.Queue) (err error) {
		for left := lookups; len(left) > 0 && err == nil; {
			left, err = sight(ctx, stored, left)
		}
		return err
	})
}

// sight fills in lookups, and returns those that must be read again.
func sight(ctx context.Context, stored cache.Queue, lookups []*lookup) (again []*lookup, err error) {
	ids := make([]string, len(lookups))
	for i, l := range lookups {
		ids[i] = l.id
	}
	tickets, err := stored.Tickets(ctx, ids...)
	if err != nil {
		return nil, err
	}
	var matchIDs []string
	for _, ticket := range tickets {
		if id := ticket.GetMatchId(); id != "" {
			matchIDs = append(matchIDs, id)
		}
	}
	matches := newLedger[*record.Match]()
	if _, err := matches.read(ctx, stored.Matches, matchIDs); err != nil {
		return nil, err
	}
	for i, l := range lookups {
		l.sighting = sighting{tickets[i], matches.get(tickets[i].GetMatchId())}
		// If the match ended between the two reads then the ticket has moved on.
		if l.match.GetEnded() && !l.ticket.Ended() {
			again = append(again, l)
		}
	}
	return again, nil
}
