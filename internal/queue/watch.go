package queue

import (
	"context"
	"slices"
	"sync"

	"github.com/skillserver/skillserver/internal/cache/record"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// Watch sends a ticket as it stands, then each change until it ends.
func (s *Service) Watch(ctx context.Context, queue, id string, send func(*pb.Ticket) error) error {
	if err := checkTicketName(queue, id); err != nil {
		return err
	}
	r, err := s.existingRunner(ctx, queue)
	if err != nil {
		return err
	}
	// Listen before reading, so that no change falls between the two.
	w := r.watchers.add(id)
	defer r.watchers.remove(id, w)

	var last *record.Ticket
	for {
		news, reread := r.watchers.take(w)
		if reread {
			current, err := s.read(ctx, queue, id)
			if err != nil {
				return err
			}
			news = []sighting{current}
		}
		for _, seen := range news {
			isNews := seen.ticket.GetSequence() > last.GetSequence() || reread && seen.ticket.State() != last.State()
			if !isNews {
				continue
			}
			last = seen.ticket
			if err := send(shown(seen.ticket, seen.match)); err != nil || last.Ended() {
				return err
			}
		}
		select {
		case <-w.wake:
		case <-ctx.Done():
			return ctx.Err()
		case <-s.life.Done():
			return ErrStopping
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
	matches := make(map[string]*record.Match, len(event.GetMatches()))
	for _, match := range event.GetMatches() {
		matches[match.GetMatch().GetId()] = match
	}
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
