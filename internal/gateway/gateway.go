// Package gateway serves the API as JSON over HTTP, by calling a gRPC server as any client would.
package gateway

import (
	"context"
	_ "embed" // for the OpenAPI file
	"errors"
	"net/http"

	"github.com/grpc-ecosystem/grpc-gateway/v2/runtime"
	"google.golang.org/grpc"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/encoding/protojson"

	routes "github.com/skillserver/skillserver/internal/gateway/skillserver/v1"
)

// Prefix begins the path of every route.
const Prefix = "/v1/"

//go:embed skillserver.swagger.json
var openAPI []byte

// codec writes the field names of the .proto files, and refuses fields that it does not know.
var codec = &runtime.JSONPb{MarshalOptions: protojson.MarshalOptions{UseProtoNames: true, EmitDefaultValues: true}}

func init() {
	// This looks like an option of one mux, but sets a variable that all of them read.
	runtime.NewServeMux(runtime.SetQueryParameterParser(strictQuery{}))
}

// New returns the handler of the routes, which calls the server behind conn.
// Requests should pass through [Prepare] first.
func New(ctx context.Context, conn *grpc.ClientConn) (http.Handler, error) {
	noHeaders := func(string) (string, bool) { return "", false }
	mux := runtime.NewServeMux(
		runtime.WithMarshalerOption(runtime.MIMEWildcard, codec),
		runtime.WithUnescapingMode(runtime.UnescapingModeAllExceptReserved), // %2F belongs to an id
		runtime.WithDisablePathLengthFallback(),
		runtime.WithIncomingHeaderMatcher(traceHeaders),
		runtime.WithOutgoingHeaderMatcher(noHeaders),
		runtime.WithErrorHandler(func(_ context.Context, _ *runtime.ServeMux, _ runtime.Marshaler, w http.ResponseWriter, _ *http.Request, err error) {
			WriteError(w, err)
		}),
		runtime.WithStreamErrorHandler(func(_ context.Context, err error) *status.Status { return withReason(err) }),
		runtime.WithRoutingErrorHandler(noRoute),
	)
	return mux, errors.Join(
		routes.RegisterRatingServiceHandler(ctx, mux, conn),
		routes.RegisterMatchmakingServiceHandler(ctx, mux, conn),
		routes.RegisterAdminServiceHandler(ctx, mux, conn),
		routes.RegisterEngagementServiceHandler(ctx, mux, conn),
	)
}

// traceHeaders picks what is passed on besides Authorization, so that a caller's trace continues.
func traceHeaders(name string) (string, bool) {
	return name, name == "Traceparent" || name == "Tracestate"
}

// ServeOpenAPI answers with the description of the routes.
func ServeOpenAPI(w http.ResponseWriter, _ *http.Request) {
	w.Header().Set("Content-Type", "application/json")
	_, _ = w.Write(openAPI) // fails only if the client has gone
}
