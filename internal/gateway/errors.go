package gateway

import (
	"context"
	"errors"
	"net/http"

	"github.com/grpc-ecosystem/grpc-gateway/v2/runtime"
	"google.golang.org/genproto/googleapis/rpc/errdetails"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/skillserver/skillserver/internal/fault"
)

// exactStatus has the reasons for which HTTP has a better word than their gRPC code gives.
var exactStatus = map[fault.Kind]int{
	fault.BodyTooLarge: http.StatusRequestEntityTooLarge,
	fault.NotJSON:      http.StatusUnsupportedMediaType,
}

// WriteError answers with a gRPC status error, as JSON.
func WriteError(w http.ResponseWriter, err error) {
	if routing, ok := errors.AsType[*runtime.HTTPStatusError](err); ok {
		write(w, routing.HTTPStatus, status.New(codes.InvalidArgument, routing.Error()))
		return
	}
	s := status.Convert(err)
	write(w, httpStatus(s), s)
}

func httpStatus(s *status.Status) int {
	for _, detail := range s.Details() {
		info, _ := detail.(*errdetails.ErrorInfo)
		if exact, ok := exactStatus[fault.Kind(info.GetReason())]; ok {
			return exact
		}
	}
	return runtime.HTTPStatusFromCode(s.Code())
}

func noRoute(_ context.Context, _ *runtime.ServeMux, _ runtime.Marshaler, w http.ResponseWriter, r *http.Request, code int) {
	write(w, code, status.Newf(codes.Unimplemented, "there is no route %s %q; /openapi.json lists them", r.Method, r.URL.Path))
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
