package matchmaker

import (
	"container/heap"
	"time"
)

// appointment is when a ticket is next searched for.
type appointment struct {
	due       time.Time
	slot      int           // one more than its index in the agenda, or 0 if it is not there
	restUntil time.Time     // before this, nothing that happens nearby earns it a search
	called    bool          // it is searched for in the coming pass
	unproven  bool          // its last search was cut short
	dormant   bool          // its venues lack the parties or roles for any match
	turn      time.Duration // the wait at which it must be enrolled afresh
}

// agenda is the tickets that have an appointment, as a heap with the earliest on top.
type agenda []*entry

// book makes sure that e comes up no later than due.
func (a *agenda) book(e *entry, due time.Time) {
	switch {
	case e.slot == 0:
		e.due = due
		heap.Push(a, e)
	case due.Before(e.due):
		e.due = due
		heap.Fix(a, e.slot-1)
	}
}

func (a *agenda) cancel(e *entry) {
	if e.slot != 0 {
		heap.Remove(a, e.slot-1)
	}
}

// Len implements heap.Interface.
func (a *agenda) Len() int { return len(*a) }

// Less implements heap.Interface.
func (a *agenda) Less(i, j int) bool { return (*a)[i].due.Before((*a)[j].due) }

// Swap implements heap.Interface.
func (a *agenda) Swap(i, j int) {
	h := *a
	h[i], h[j] = h[j], h[i]
	h[i].slot, h[j].slot = i+1, j+1
}

// Push implements heap.Interface.
func (a *agenda) Push(x any) {
	e := x.(*entry)
	*a = append(*a, e)
	e.slot = len(*a)
}

// Pop implements heap.Interface.
func (a *agenda) Pop() any {
	h, last := *a, len(*a)-1
	e := h[last]
	h[last], e.slot = nil, 0
	*a = h[:last]
	return e
}
