package gateway

import (
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"testing"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/protobuf/reflect/protoregistry"
)

// Every route in the OpenAPI file is requested, and the methods that they reach are noted.
func TestEveryMethodThatTakesOneRequestHasARoute(t *testing.T) {
	reached := make(map[string]bool)
	conn, err := grpc.NewClient("passthrough:///unused",
		grpc.WithTransportCredentials(insecure.NewCredentials()),
		grpc.WithUnaryInterceptor(func(_ context.Context, method string, _, _ any, _ *grpc.ClientConn, _ grpc.UnaryInvoker, _ ...grpc.CallOption) error {
			reached[method] = true
			return errors.ErrUnsupported
		}),
		grpc.WithStreamInterceptor(func(_ context.Context, _ *grpc.StreamDesc, _ *grpc.ClientConn, method string, _ grpc.Streamer, _ ...grpc.CallOption) (grpc.ClientStream, error) {
			reached[method] = true
			return nil, errors.ErrUnsupported
		}),
	)
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	api, err := New(t.Context(), conn)
	if err != nil {
		t.Fatal(err)
	}

	var described struct{ Paths map[string]map[string]any }
	if err := json.Unmarshal(openAPI, &described); err != nil {
		t.Fatal(err)
	}
	variable := regexp.MustCompile(`\{.*?\}`)
	for path, verbs := range described.Paths {
		for verb := range verbs {
			api.ServeHTTP(httptest.NewRecorder(), httptest.NewRequest(strings.ToUpper(verb), variable.ReplaceAllString(path, "1"), http.NoBody))
		}
	}

	for file := range protoregistry.GlobalFiles.RangeFiles {
		if file.Package() != "skillserver.v1" {
			continue
		}
		for i := range file.Services().Len() {
			service := file.Services().Get(i)
			for j := range service.Methods().Len() {
				method := service.Methods().Get(j)
				if !method.IsStreamingClient() && !reached["/"+string(service.FullName())+"/"+string(method.Name())] {
					t.Errorf("no route reaches %s: add one to routes.yaml", method.FullName())
				}
			}
		}
	}
}
