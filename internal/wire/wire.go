// Package wire carries a [fault.Kind] in a gRPC status.
package wire

import (
	"strings"

	"google.golang.org/genproto/googleapis/rpc/errdetails"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/skillserver/skillserver/internal/fault"
)

// domain tells our reasons from those of a proxy.
const domain = "skillserver"

// Status returns a gRPC status that has the kind as the reason in its ErrorInfo.
func Status(kind fault.Kind, code codes.Code, message string) *status.Status {
	// gRPC drops the details of a status whose message is not UTF-8.
	plain := status.New(code, strings.ToValidUTF8(message, "\uFFFD"))
	detailed, err := plain.WithDetails(&errdetails.ErrorInfo{Reason: string(kind), Domain: domain})
	if err != nil {
		return plain
	}
	return detailed
}

// KindOf returns the kind of a status from [Status], and "" for any other.
func KindOf(s *status.Status) fault.Kind {
	for _, detail := range s.Details() {
		if info, ok := detail.(*errdetails.ErrorInfo); ok && info.GetDomain() == domain {
			return fault.Kind(info.GetReason())
		}
	}
	return ""
}
