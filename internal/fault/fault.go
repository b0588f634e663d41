// Package fault names the ways in which a request can fail, and carries those names to clients.
package fault

import "fmt"

// Kind is a cause of failure. It is an error, so errors.Is finds it in a chain,
// and its text is the stable reason that clients are given.
type Kind string

// The kinds. Their texts are part of the API, so package client and docs/errors.md list them too.
const (
	InvalidArgument  Kind = "INVALID_ARGUMENT"
	LadderNotFound   Kind = "LADDER_NOT_FOUND"
	QueueNotFound    Kind = "QUEUE_NOT_FOUND"
	TicketNotFound   Kind = "TICKET_NOT_FOUND"
	MatchNotFound    Kind = "MATCH_NOT_FOUND"
	PlayerNotListed  Kind = "PLAYER_NOT_LISTED"
	IDReused         Kind = "ID_REUSED"
	PlayerQueued     Kind = "PLAYER_ALREADY_QUEUED"
	StaleEtag        Kind = "STALE_ETAG"
	ModelInUse       Kind = "MODEL_IN_USE"
	MatchAssigned    Kind = "MATCH_ALREADY_ASSIGNED"
	MatchExpired     Kind = "MATCH_EXPIRED"
	MatchNotReady    Kind = "MATCH_NOT_READY"
	QueueFull        Kind = "QUEUE_FULL"
	ResultNotFound   Kind = "RESULT_NOT_FOUND"
	SeasonNotFound   Kind = "SEASON_NOT_FOUND"
	NoPeriods        Kind = "NO_PERIODS"
	LadderBusy       Kind = "LADDER_BUSY"
	LadderInUse      Kind = "LADDER_IN_USE"
	LogTrimmed       Kind = "LOG_TRIMMED"
	QueueBuiltIn     Kind = "QUEUE_BUILT_IN"
	NewerFormat      Kind = "NEWER_FORMAT"
	StoreUnavailable Kind = "STORE_UNAVAILABLE"
	Stopping         Kind = "SERVER_STOPPING"
	KeyMissing       Kind = "KEY_MISSING"
	KeyUnknown       Kind = "KEY_UNKNOWN"
	RoleTooLow       Kind = "ROLE_TOO_LOW"
	MethodUnlisted   Kind = "METHOD_UNLISTED"
	ForeignOrigin    Kind = "FOREIGN_ORIGIN"
	NotJSON          Kind = "NOT_JSON"
	BodyTooLarge     Kind = "BODY_TOO_LARGE"
	TooManyCalls     Kind = "TOO_MANY_CALLS"
	TooManyStreams   Kind = "TOO_MANY_STREAMS"

	ClassifierNotFound Kind = "CLASSIFIER_NOT_FOUND"
	TooManyTopics      Kind = "TOO_MANY_TOPICS"

	RouteNotFound    Kind = "ROUTE_NOT_FOUND"
	DeadlineExceeded Kind = "DEADLINE_EXCEEDED"
	Cancelled        Kind = "CANCELLED"
	Internal         Kind = "INTERNAL"
)

func (k Kind) Error() string { return string(k) }

// Errorf returns an error of this kind. As with fmt.Errorf, %w wraps a cause.
func (k Kind) Errorf(format string, args ...any) error {
	return failure{k, fmt.Errorf(format, args...)}
}

// Invalid returns an InvalidArgument that names the field at fault.
func Invalid(field, format string, args ...any) error {
	return InvalidArgument.Errorf("%s: %w", field, fmt.Errorf(format, args...))
}

// Within puts the name of the enclosing field before an error from [Invalid].
func Within(err error, format string, args ...any) error {
	return fmt.Errorf("%s.%w", fmt.Sprintf(format, args...), err)
}

type failure struct {
	kind  Kind
	cause error
}

func (f failure) Error() string   { return f.cause.Error() }
func (f failure) Unwrap() []error { return []error{f.kind, f.cause} }
