// Package record is the messages that the store holds, generated from ../schema.
package record

import pb "github.com/skillserver/skillserver/proto/skillserver/v1"

// State returns the ticket's state, which is unspecified for a nil ticket.
func (t *Ticket) State() pb.TicketState { return t.GetTicket().GetState() }

// Waiting reports whether the ticket still has a place in its queue.
func (t *Ticket) Waiting() bool {
	return t.State() == pb.TicketState_TICKET_STATE_QUEUED || t.State() == pb.TicketState_TICKET_STATE_PROPOSED
}

// Ended reports whether the ticket's state is final.
func (t *Ticket) Ended() bool {
	switch t.State() {
	case pb.TicketState_TICKET_STATE_ASSIGNED, pb.TicketState_TICKET_STATE_CANCELLED, pb.TicketState_TICKET_STATE_EXPIRED:
		return true
	default:
		return false
	}
}

// PlayerIDs returns the players whom the entry changes.
func (e *Entry) PlayerIDs() (ids []string) {
	for _, team := range e.GetResult().GetResult().GetTeams() {
		for _, player := range team.GetPlayers() {
			ids = append(ids, player.GetId())
		}
	}
	for _, player := range e.GetSetPlayers().GetPlayers() {
		ids = append(ids, player.GetId())
	}
	return ids
}
