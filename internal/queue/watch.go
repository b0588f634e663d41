package queue

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/skillserver/skillserver/internal/cache/record"
	"github.com/skillserver/skillserver/internal/fault"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// minWaitPeriod bounds what one watch can ask of the server.
const minWaitPeriod = time.Second

// Watch sends a ticket as it stands, then each change until it ends.
func (s *Service) Watch(ctx context.Context, request *pb.WatchTicketRequest, send func(*pb.WatchTicketResponse) error) error {
	queue, id := request.GetQueue(), request.GetTicketId()
	if err := checkTicketName(queue, id); err != nil {
		return err
	}
	var reminders <-chan time.Time
	if every := request.GetWaitEvery(); every != nil {
		if every.AsDuration() < minWaitPeriod {
			return fault.Invalid("wait_every", "must be at least %v", minWaitPeriod)
		}
		reminders = time.Tick(every.AsDuration())
	}
	r, err := s.existingRunner(ctx, queue)
	if err != nil {
		return err
	}
	tell := func(seen sighting) (err error) {
		response := &pb.WatchTicketResponse{Ticket: shown(seen.ticket, seen.match)}
		if reminders != nil {
			if response.Wait, err = r.outlook(ctx, seen.ticket); err != nil {
				return err
			}
		}
		return send(response)
	}
	return r.watch(ctx, id, reminders, tell)
}

func (r *runner) watch(ctx context.Context, id string, reminders <-chan time.Time, tell func(sighting) error) error {
	// Listen before reading, so that no change falls between the two.
	w := r.watchers.add(id)
	defer r.watchers.remove(id, w)

	var last *record.Ticket
	for {
		news, reread := r.watchers.take(w)
		if reread {
			current, err := r.service.read(ctx, r.name, id)
			if err != nil {
				return err
			}
			news = []sighting{current}
		}
		for _, seen := range news {
			// A store that has failed over can go back in time.
			if seen.ticket.GetSequence() > last.GetSequence() || reread && seen.ticket.State() != last.State() {
				last = seen.ticket
				if err := tell(seen); err != nil || last.Ended() {
					return err
				}
			}
		}
		select {
		case <-w.wake:
		case <-reminders:
			if last.State() == queued {
				if err := tell(sighting{ticket: last}); err != nil {
					return err
				}
			}
		case <-ctx.Done():
			return ctx.Err()
		case <-r.life.Done():
			return context.Cause(r.life)
		}
	}
}

// watchers fans a queue's events out, so that a watch costs Redis nothing while it waits.
type watchers struct {
	mu       sync.Mutex
	byTicket map[string][]*watcher
}

// watcher holds one watch's unsent news. A ticket has few states, so it stays small
// however slow the client.
type watcher struct {
	wake   signal
	news   []sighting
	reread bool // the news may be incomplete
}

func (ws *watchers) add(id string) *watcher {
	ws.mu.Lock()
	defer ws.mu.Unlock()
	if ws.byTicket == nil {
		ws.byTicket = make(map[string][]*watcher)
	}
	w := &watcher{wake: newSignal(), reread: true}
	ws.byTicket[id] = append(ws.byTicket[id], w)
	return w
}

func (ws *watchers) remove(id string, w *watcher) {
	ws.mu.Lock()
	defer ws.mu.Unlock()
	ws.byTicket[id] = slices.DeleteFunc(ws.byTicket[id], func(other *watcher) bool { return other == w })
	if len(ws.byTicket[id]) == 0 {
		delete(ws.byTicket, id)
	}
}

func (ws *watchers) take(w *watcher) (news []sighting, reread bool) {
	ws.mu.Lock()
	defer ws.mu.Unlock()
	news, reread = w.news, w.reread
	w.news, w.reread = nil, false
	return news, reread
}

func (ws *watchers) tell(event *record.Event) {
	matches := matchesByID(event)
	ws.mu.Lock()
	defer ws.mu.Unlock()
	for _, ticket := range event.GetTickets() {
		for _, w := range ws.byTicket[ticket.GetTicket().GetId()] {
			w.news = append(w.news, sighting{ticket, matches[ticket.GetMatchId()]})
			w.wake.raise()
		}
	}
}

// doubt has every watch read its ticket again, as events may have been missed.
func (ws *watchers) doubt() {
	ws.mu.Lock()
	defer ws.mu.Unlock()
	for _, watching := range ws.byTicket {
		for _, w := range watching {
			w.reread = true
			w.wake.raise()
		}
	}
}

// signal wakes one goroutine. Raising it never blocks, and many raises count as one.
type signal chan struct{}

func newSignal() signal { return make(signal, 1) }

func (s signal) raise() {
	select {
	case s <- struct{}{}:
	default:
	}
}
