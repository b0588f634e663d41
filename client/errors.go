package client

import (
	"errors"

	"google.golang.org/genproto/googleapis/rpc/errdetails"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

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

// Reason returns the server's stable name for the cause of err, such as
// "LADDER_NOT_FOUND". It is empty if the server gave none.
func Reason(err error) string {
	for _, detail := range status.Convert(err).Details() {
		if info, ok := detail.(*errdetails.ErrorInfo); ok {
			return info.GetReason()
		}
	}
	return ""
}

// refusalError returns the error that ReportResult gives for the same cause.
func refusalError(refusal *pb.Refusal) error {
	code := codes.Unknown
	if refusal.GetCode() > 0 {
		code = codes.Code(refusal.GetCode())
	}
	plain := status.New(code, refusal.GetMessage())
	detailed, err := plain.WithDetails(&errdetails.ErrorInfo{Reason: refusal.GetReason(), Domain: "skillserver"})
	if err != nil {
		return plain.Err()
	}
	return detailed.Err()
}

// contextError returns a context's error as a gRPC status, as the stubs do.
func contextError(err error) error {
	return status.FromContextError(err).Err()
}
