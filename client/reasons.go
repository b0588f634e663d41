package client

import (
	"google.golang.org/grpc/status"

	"github.com/skillserver/skillserver/internal/wire"
)

// Reason returns the server's stable name for the cause of err, such as [ReasonLadderNotFound].
// It is empty for nil and for an error that is not the server's, as when none can be reached.
func Reason(err error) string { return string(wire.KindOf(status.Convert(err))) }

// The reasons. None will change its meaning, but a later server may give others.
const (
	ReasonInvalidArgument = "INVALID_ARGUMENT" // the message names the field at fault
	ReasonNotJSON         = "NOT_JSON"         // a server without keys was sent a body that is not application/json

	ReasonLadderNotFound     = "LADDER_NOT_FOUND"     // there is no such ladder
	ReasonQueueNotFound      = "QUEUE_NOT_FOUND"      // there is no such queue
	ReasonClassifierNotFound = "CLASSIFIER_NOT_FOUND" // there is no such classifier
	ReasonTicketNotFound     = "TICKET_NOT_FOUND"     // the ticket never was, ended over five minutes ago, or was lost with the store
	ReasonMatchNotFound      = "MATCH_NOT_FOUND"      // the queue has no such match
	ReasonResultNotFound     = "RESULT_NOT_FOUND"     // the ladder's log has no result with that match id
	ReasonSeasonNotFound     = "SEASON_NOT_FOUND"     // the ladder has no such season
	ReasonPlayerNotListed    = "PLAYER_NOT_LISTED"    // the player is not on the leaderboard

	ReasonIDReused            = "ID_REUSED"             // the id was sent before with other content
	ReasonPlayerAlreadyQueued = "PLAYER_ALREADY_QUEUED" // a player already waits in this queue on another ticket

	ReasonStaleEtag  = "STALE_ETAG"  // the definition has changed since it was read
	ReasonLadderBusy = "LADDER_BUSY" // a job holds the ladder, or has changed it under this call

	ReasonModelInUse           = "MODEL_IN_USE"           // the change would leave players with ratings that mean nothing
	ReasonNoPeriods            = "NO_PERIODS"             // the ladder has no rating periods to close
	ReasonLadderInUse          = "LADDER_IN_USE"          // a queue uses the ladder
	ReasonLogTrimmed           = "LOG_TRIMMED"            // retention has dropped entries that the call needs
	ReasonQueueBuiltIn         = "QUEUE_BUILT_IN"         // the queue is built in or configured, and cannot be deleted
	ReasonMatchAlreadyAssigned = "MATCH_ALREADY_ASSIGNED" // the match has another game server
	ReasonMatchExpired         = "MATCH_EXPIRED"          // the match was not assigned within the queue's assign_timeout
	ReasonMatchNotReady        = "MATCH_NOT_READY"        // the match has not passed its ready check
	ReasonTooManyTopics        = "TOO_MANY_TOPICS"        // the event would take a player over the limit of topics
	ReasonNewerFormat          = "NEWER_FORMAT"           // a later release wrote the data

	ReasonKeyMissing = "KEY_MISSING" // the server requires an API key
	ReasonKeyUnknown = "KEY_UNKNOWN" // the key is wrong or has been revoked

	ReasonRoleTooLow     = "ROLE_TOO_LOW"    // the key's role does not allow the method
	ReasonMethodUnlisted = "METHOD_UNLISTED" // no role may call the method
	ReasonForeignOrigin  = "FOREIGN_ORIGIN"  // a server without keys was called by a web page, or by another host name

	ReasonQueueFull      = "QUEUE_FULL"       // the queue is at its capacity
	ReasonTooManyCalls   = "TOO_MANY_CALLS"   // the key is over --max-calls-per-second
	ReasonTooManyStreams = "TOO_MANY_STREAMS" // the key is over --max-streams
	ReasonBodyTooLarge   = "BODY_TOO_LARGE"   // the HTTP body is over --max-message-bytes

	ReasonRouteNotFound = "ROUTE_NOT_FOUND" // no HTTP route has that path and verb

	ReasonStoreUnavailable = "STORE_UNAVAILABLE" // the store is away
	ReasonServerStopping   = "SERVER_STOPPING"   // the server is shutting down

	ReasonDeadlineExceeded = "DEADLINE_EXCEEDED" // the caller's deadline passed

	ReasonCancelled = "CANCELLED" // the caller gave up

	ReasonInternal = "INTERNAL" // the server failed, and its log has the cause
)
