package observe_test

import (
	"context"
	"encoding/hex"
	"strings"
	"sync"
	"testing"

	collectorpb "go.opentelemetry.io/proto/otlp/collector/trace/v1"
	tracepb "go.opentelemetry.io/proto/otlp/trace/v1"
	"go.uber.org/zap"
	"go.uber.org/zap/zaptest/observer"
	"google.golang.org/grpc"
	"google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/grpc/metadata"

	"github.com/skillserver/skillserver/internal/observe"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// collector keeps the spans that it is sent, by name.
type collector struct {
	collectorpb.UnimplementedTraceServiceServer
	mu    sync.Mutex
	spans map[string]*tracepb.Span
}

func (c *collector) Export(_ context.Context, request *collectorpb.ExportTraceServiceRequest) (*collectorpb.ExportTraceServiceResponse, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, resource := range request.GetResourceSpans() {
		for _, scope := range resource.GetScopeSpans() {
			for _, span := range scope.GetSpans() {
				c.spans[span.GetName()] = span
			}
		}
	}
	return new(collectorpb.ExportTraceServiceResponse), nil
}

func TestTraces(t *testing.T) {
	t.Parallel()
	const traceID = "5eed5eed5eed5eed5eed5eed5eed5eed"
	c, backend := &collector{spans: make(map[string]*tracepb.Span)}, grpc.NewServer()
	collectorpb.RegisterTraceServiceServer(backend, c)
	f := start(t, observe.Config{OTLPEndpoint: "http://" + listen(t, backend)})
	server, conn := f.serve(grpc.UnknownServiceHandler(func(any, grpc.ServerStream) error { return nil }))

	traced := metadata.AppendToOutgoingContext(t.Context(), "traceparent", "00-"+traceID+"-0000000000000001-01")
	_, err := pb.NewRatingServiceClient(conn).Predict(traced, new(pb.PredictRequest))
	f.ok(err)
	f.exchange(conn)()
	_, _ = grpc_health_v1.NewHealthClient(conn).Check(t.Context(), new(grpc_health_v1.HealthCheckRequest))
	server.GracefulStop()
	f.ok(f.observer.Close(t.Context()))

	c.mu.Lock()
	defer c.mu.Unlock()
	call, stream := c.spans["skillserver.v1.RatingService/Predict"], c.spans["skillserver.v1.RatingService/StreamResults"]
	if call == nil || stream == nil || len(c.spans) != 2 {
		t.Fatalf("got the spans %v, want the call's and the stream's but not the health check's", c.spans)
	}
	if got := hex.EncodeToString(call.GetTraceId()); got != traceID {
		t.Errorf("the call is in trace %s, want its caller's, %s", got, traceID)
	}
	if events := stream.GetEvents(); len(events) > 0 {
		t.Errorf("the stream gathered events: %v", events)
	}
}

func TestRefusedSpansAreLogged(t *testing.T) {
	t.Parallel()
	core, logs := observer.New(zap.WarnLevel)
	f := start(t, observe.Config{OTLPEndpoint: "http://" + listen(t, grpc.NewServer()), Logger: zap.New(core)})
	server, conn := f.serve()
	f.exchange(conn)()
	server.GracefulStop()
	f.ok(f.observer.Close(t.Context()))
	if logs.FilterMessageSnippet("dropped spans").Len() != 1 {
		t.Errorf("the log has %v, want one warning of dropped spans", logs.All())
	}
}

func TestEndpointMustBeAURL(t *testing.T) {
	t.Parallel()
	for _, endpoint := range []string{"127.0.0.1:1", "localhost:1", "ftp://127.0.0.1:1", "http://"} {
		if _, err := observe.Start(t.Context(), observe.Config{OTLPEndpoint: endpoint}); err == nil || !strings.Contains(err.Error(), "URL") {
			t.Errorf("%q: got %v, want to be asked for a URL", endpoint, err)
		}
	}
}
