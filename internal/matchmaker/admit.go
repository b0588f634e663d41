package matchmaker

import "github.com/skillserver/skillserver/internal/skill"

// Check says why the rules can never form a match, or returns nil.
func (r Rules) Check(skill.Model) error { return nil }

// Admit says why no match could ever seat the ticket, or returns nil.
func (r Rules) Admit(*Ticket) error { return nil }

// AdmitBackfill says why the backfill could never be served, or returns nil.
func (r Rules) AdmitBackfill(*Backfill) error { return nil }
