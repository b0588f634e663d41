package gateway

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"

	"github.com/grpc-ecosystem/grpc-gateway/v2/runtime"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/skillserver/skillserver/internal/fault"
	"github.com/skillserver/skillserver/internal/wire"
)

// exactStatus has the reasons for which HTTP has a better word than their gRPC code gives.
var exactStatus = map[fault.Kind]int{
	fault.BodyTooLarge: http.StatusRequestEntityTooLarge,
	fault.NotJSON:      http.StatusUnsupportedMediaType,
}

// impliedKind has the reasons of the errors that the gateway and its gRPC connection make themselves.
var impliedKind = map[codes.Code]fault.Kind{
	codes.InvalidArgument:   fault.InvalidArgument,
	codes.ResourceExhausted: fault.BodyTooLarge,
	codes.Unimplemented:     fault.RouteNotFound,
	codes.Unavailable:       fault.Stopping,
	codes.DeadlineExceeded:  fault.DeadlineExceeded,
	codes.Canceled:          fault.Cancelled,
}

// WriteError answers with a gRPC status error, as JSON.
func WriteError(w http.ResponseWriter, err error) {
	if routing, ok := errors.AsType[*runtime.HTTPStatusError](err); ok {
		write(w, routing.HTTPStatus, wire.Status(fault.InvalidArgument, codes.InvalidArgument, routing.Error()))
		return
	}
	s := withReason(err)
	write(w, cmp.Or(exactStatus[wire.KindOf(s)], runtime.HTTPStatusFromCode(s.Code())), s)
}

func withReason(err error) *status.Status {
	s := status.Convert(err)
	if wire.KindOf(s) != "" {
		return s
	}
	return wire.Status(cmp.Or(impliedKind[s.Code()], fault.Internal), s.Code(), s.Message())
}

func noRoute(_ context.Context, _ *runtime.ServeMux, _ runtime.Marshaler, w http.ResponseWriter, r *http.Request, code int) {
	message := fmt.Sprintf("there is no route %s %q; /openapi.json lists them", r.Method, r.URL.Path)
	write(w, code, wire.Status(fault.RouteNotFound, codes.Unimplemented, message))
}

func write(w http.ResponseWriter, code int, s *status.Status) {
	body, err := codec.Marshal(s.Proto())
	if err != nil {
		http.Error(w, s.Message(), code)
		return
	}
	if code == http.StatusUnauthorized {
		w.Header().Set("WWW-Authenticate", "Bearer")
	}
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(code)
	_, _ = w.Write(body) // fails only if the client has gone
}
