package server

import (
	"context"
	"errors"

	"go.uber.org/zap"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/skillserver/skillserver/internal/fault"
	"github.com/skillserver/skillserver/internal/wire"
)

var codeOf = map[fault.Kind]codes.Code{
	fault.InvalidArgument:  codes.InvalidArgument,
	fault.LadderNotFound:   codes.NotFound,
	fault.QueueNotFound:    codes.NotFound,
	fault.TicketNotFound:   codes.NotFound,
	fault.MatchNotFound:    codes.NotFound,
	fault.PlayerNotListed:  codes.NotFound,
	fault.IDReused:         codes.AlreadyExists,
	fault.PlayerQueued:     codes.AlreadyExists,
	fault.StaleEtag:        codes.Aborted,
	fault.ModelInUse:       codes.FailedPrecondition,
	fault.MatchAssigned:    codes.FailedPrecondition,
	fault.MatchExpired:     codes.FailedPrecondition,
	fault.MatchNotReady:    codes.FailedPrecondition,
	fault.QueueFull:        codes.ResourceExhausted,
	fault.ResultNotFound:   codes.NotFound,
	fault.SeasonNotFound:   codes.NotFound,
	fault.NoPeriods:        codes.FailedPrecondition,
	fault.LadderBusy:       codes.Aborted,
	fault.LadderInUse:      codes.FailedPrecondition,
	fault.LogTrimmed:       codes.FailedPrecondition,
	fault.QueueBuiltIn:     codes.FailedPrecondition,
	fault.NewerFormat:      codes.FailedPrecondition,
	fault.StoreUnavailable: codes.Unavailable,
	fault.Stopping:         codes.Unavailable,
	fault.KeyMissing:       codes.Unauthenticated,
	fault.KeyUnknown:       codes.Unauthenticated,
	fault.RoleTooLow:       codes.PermissionDenied,
	fault.MethodUnlisted:   codes.PermissionDenied,
	fault.ForeignOrigin:    codes.PermissionDenied,
	fault.NotJSON:          codes.InvalidArgument,
	fault.BodyTooLarge:     codes.ResourceExhausted,
	fault.TooManyCalls:     codes.ResourceExhausted,
	fault.TooManyStreams:   codes.ResourceExhausted,

	fault.ClassifierNotFound: codes.NotFound,
	fault.TooManyTopics:      codes.FailedPrecondition,

	fault.RouteNotFound:    codes.Unimplemented,
	fault.DeadlineExceeded: codes.DeadlineExceeded,
	fault.Cancelled:        codes.Canceled,
	fault.Internal:         codes.Internal,
}

// verdict is what a client is told of an error.
type verdict struct {
	code            codes.Code
	reason, message string
}

// classify is the one place where errors get their codes.
func (s *Server) classify(err error) verdict {
	var kind fault.Kind
	message := err.Error()
	switch {
	case errors.As(err, &kind):
		if kind == fault.StoreUnavailable {
			s.sparing.Warn("a call failed for want of the store", zap.Error(err))
		}
	case errors.Is(err, context.DeadlineExceeded):
		kind = fault.DeadlineExceeded
	case errors.Is(err, context.Canceled):
		kind = fault.Cancelled
	default:
		s.sparing.Error("a call failed", zap.Error(err))
		kind, message = fault.Internal, "the server failed; its log has the cause"
	}
	return verdict{codeOf[kind], string(kind), message}
}

func (s *Server) toStatus(err error) error {
	if _, ok := status.FromError(err); ok {
		return err // nil, or gRPC's own
	}
	v := s.classify(err)
	return wire.Status(fault.Kind(v.reason), v.code, v.message).Err()
}

// unaryErrors gives a call's error, or its panic, a status.
func (s *Server) unaryErrors(ctx context.Context, request any, _ *grpc.UnaryServerInfo, handle grpc.UnaryHandler) (_ any, err error) {
	defer func() { err = s.toStatus(err) }()
	defer fault.Recover(&err)
	return handle(ctx, request)
}

func (s *Server) streamErrors(service any, stream grpc.ServerStream, _ *grpc.StreamServerInfo, handle grpc.StreamHandler) (err error) {
	defer func() { err = s.toStatus(err) }()
	defer fault.Recover(&err)
	return handle(service, stream)
}
