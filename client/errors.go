package client

import (
	"errors"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/skillserver/skillserver/internal/fault"
	"github.com/skillserver/skillserver/internal/wire"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

var (
	// ErrReporterClosed is what [Reporter.Report] returns after [Reporter.Close].
	ErrReporterClosed = errors.New("the reporter is closed")
	// ErrTicketExpired means that no match, or no game server for it, came in time.
	ErrTicketExpired = errors.New("the ticket expired")
	// ErrTicketCancelled means that another call took the ticket out of its queue.
	ErrTicketCancelled = errors.New("the ticket was cancelled")
)

// refusalError returns the error that ReportResult gives for the same cause.
func refusalError(refusal *pb.Refusal) error {
	code := codes.Unknown
	if refusal.GetCode() > 0 {
		code = codes.Code(refusal.GetCode())
	}
	return wire.Status(fault.Kind(refusal.GetReason()), code, refusal.GetMessage()).Err()
}

// contextError returns a context's error as a gRPC status, as the stubs do.
func contextError(err error) error {
	return status.FromContextError(err).Err()
}
