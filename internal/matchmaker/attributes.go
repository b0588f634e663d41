package matchmaker

import "time"

// AttributeKind is how tickets' values of an attribute are compared.
type AttributeKind int

const (
	// Same wants equal values. A missing one is "".
	Same AttributeKind = iota
	// Shared wants comma-separated lists with a member common to all. A missing or
	// empty list accepts anything.
	Shared
	// Near wants numbers whose highest less lowest is within the rule's Distance at
	// the longest wait. A ticket without a number is unconstrained.
	Near
)

// AttributeRule makes the tickets of a match agree on one attribute.
type AttributeRule struct {
	Name     string
	Kind     AttributeKind
	Distance Schedule
	// Lapse, if not 0, is the wait after which a ticket stops insisting. The rule
	// holds for a match unless all its tickets have stopped.
	Lapse time.Duration
}
