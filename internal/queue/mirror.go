package queue

import (
	"cmp"
	"container/list"
	"iter"
	"slices"

	"github.com/skillserver/skillserver/internal/cache/record"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// mirror is the live part of a queue, as of the last event that this server has read.
type mirror struct {
	head       *record.QueueHead
	definition *pb.Queue
	waiting    map[string]*record.Ticket
	open       list.List // of *record.Match without a game server, oldest first
	openByID   map[string]*list.Element
}

func newMirror(snapshot *record.Event) *mirror {
	m := &mirror{waiting: make(map[string]*record.Ticket), openByID: make(map[string]*list.Element)}
	slices.SortFunc(snapshot.GetMatches(), func(a, b *record.Match) int { return cmp.Compare(a.GetDeadline(), b.GetDeadline()) })
	m.apply(snapshot)
	return m
}

func (m *mirror) apply(event *record.Event) {
	m.head = event.GetHead()
	m.definition = cmp.Or(event.GetDefinition(), m.definition)
	for _, ticket := range event.GetTickets() {
		if id := ticket.GetTicket().GetId(); ticket.State() == queued {
			m.waiting[id] = ticket
		} else {
			delete(m.waiting, id)
		}
	}
	for _, match := range event.GetMatches() {
		id := match.GetMatch().GetId()
		switch known := m.openByID[id]; {
		case known == nil && !match.GetEnded():
			m.openByID[id] = m.open.PushBack(match)
		case known != nil && match.GetEnded():
			m.open.Remove(known)
			delete(m.openByID, id)
		case known != nil:
			known.Value = match
		}
	}
}

func (m *mirror) isIdle() bool { return len(m.waiting) == 0 && m.open.Len() == 0 }

// openMatches yields the matches that need a game server, oldest first.
func (m *mirror) openMatches() iter.Seq[*record.Match] {
	return func(yield func(*record.Match) bool) {
		for e := m.open.Front(); e != nil; e = e.Next() {
			if !yield(e.Value.(*record.Match)) {
				return
			}
		}
	}
}
