package rig

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"

	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// complaintsKept bounds a verdict, as one fault tends to cause many more.
const complaintsKept = 10

// Witness holds all that clients were told of one queue's tickets, and objects when
// the accounts cannot all be true. It is safe for concurrent use.
type Witness struct {
	mu          sync.Mutex
	pairings    Pairings
	connections map[string]string         // by match
	states      map[string]pb.TicketState // by ticket: how it ended, or else how it was last seen
	complaints  []error
}

// NewWitness returns a witness that has seen nothing.
func NewWitness() *Witness {
	return &Witness{pairings: make(Pairings), connections: make(map[string]string), states: make(map[string]pb.TicketState)}
}

// SeeTicket takes in a ticket as some server showed it. Sightings may come in any order.
func (w *Witness) SeeTicket(ticket *pb.Ticket) {
	if match := ticket.GetMatch(); match != nil {
		w.SeeMatch(match)
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	id, state := ticket.GetId(), ticket.GetState()
	if match := ticket.GetMatch(); match != nil && !slices.Contains(match.GetTicketIds(), id) {
		w.complain(fmt.Errorf("ticket %q was given a match of %q", id, match.GetTicketIds()))
	}
	switch earlier := w.states[id]; {
	case !hasEnded(earlier):
		w.states[id] = state
	case hasEnded(state) && state != earlier:
		w.complain(fmt.Errorf("ticket %q ended twice: %v, then %v", id, earlier, state))
	}
	w.checkCancel(id)
}

// SeeMatch takes in a match as some server showed it.
func (w *Witness) SeeMatch(match *pb.Match) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.complain(w.pairings.Note(match))
	for _, id := range match.GetTicketIds() {
		w.checkCancel(id)
	}
	if connection := match.GetConnection(); connection != "" {
		if earlier, ok := w.connections[match.GetId()]; ok && earlier != connection {
			w.complain(fmt.Errorf("match %q was assigned twice: to %q and to %q", match.GetId(), earlier, connection))
		}
		w.connections[match.GetId()] = connection
	}
}

func (w *Witness) checkCancel(id string) {
	if match := w.pairings[id]; match != nil && w.states[id] == cancelled {
		w.complain(fmt.Errorf("ticket %q was cancelled, yet is in match %q", id, match.GetId()))
	}
}

// Complain adds an error, unless it is nil, to the verdict.
func (w *Witness) Complain(err error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.complain(err)
}

func (w *Witness) complain(err error) {
	repeats := func(earlier error) bool { return earlier.Error() == err.Error() }
	if err != nil && len(w.complaints) < complaintsKept && !slices.ContainsFunc(w.complaints, repeats) {
		w.complaints = append(w.complaints, err)
	}
}

func (w *Witness) objects() bool {
	w.mu.Lock()
	defer w.mu.Unlock()
	return len(w.complaints) > 0
}

func (w *Witness) tickets() []string {
	w.mu.Lock()
	defer w.mu.Unlock()
	return slices.Sorted(maps.Keys(w.states))
}

// Audit returns what was contradicted. Every ticket must by now have been seen assigned or cancelled.
func (w *Witness) Audit() error {
	w.mu.Lock()
	defer w.mu.Unlock()
	if len(w.complaints) > 0 {
		return errors.Join(w.complaints...) // clients stop at the first, and leave their tickets waiting
	}
	for id, state := range w.states {
		if state != cancelled && state != assigned {
			w.complain(fmt.Errorf("ticket %q is stuck: it was last seen %v", id, state))
		}
	}
	return errors.Join(w.complaints...)
}

const (
	assigned  = pb.TicketState_TICKET_STATE_ASSIGNED
	cancelled = pb.TicketState_TICKET_STATE_CANCELLED
	expired   = pb.TicketState_TICKET_STATE_EXPIRED
)

func hasEnded(state pb.TicketState) bool {
	return state == assigned || state == cancelled || state == expired
}
