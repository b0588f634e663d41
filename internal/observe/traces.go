package observe

import (
	"context"
	"errors"
	"net/url"
	"strings"

	"go.opentelemetry.io/contrib/instrumentation/google.golang.org/grpc/otelgrpc"
	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/exporters/otlp/otlptrace/otlptracegrpc"
	"go.opentelemetry.io/otel/metric/noop"
	"go.opentelemetry.io/otel/propagation"
	"go.opentelemetry.io/otel/sdk/resource"
	sdktrace "go.opentelemetry.io/otel/sdk/trace"
	"go.uber.org/zap"
	"google.golang.org/grpc/stats"
)

// startTraces leaves sampling, headers and certificates to the standard OTEL_ variables.
func startTraces(ctx context.Context, endpoint string, log *zap.Logger) (*sdktrace.TracerProvider, error) {
	// Given a URL that it cannot use, the exporter would fall back on its default address.
	if u, err := url.Parse(endpoint); err != nil || u.Hostname() == "" || (u.Scheme != "http" && u.Scheme != "https") {
		return nil, errors.New("the OTLP endpoint must be an http:// or https:// URL, such as http://127.0.0.1:4317")
	}
	service, err := resource.New(ctx,
		resource.WithAttributes(attribute.String("service.name", "skillserver")),
		resource.WithHost(),
		resource.WithFromEnv(), // last, so that it overrides
	)
	if err != nil {
		return nil, err
	}
	exporter, err := otlptracegrpc.New(ctx, otlptracegrpc.WithEndpointURL(endpoint))
	if err != nil {
		return nil, err
	}
	return sdktrace.NewTracerProvider(sdktrace.WithResource(service), sdktrace.WithBatcher(loggedExporter{exporter, log})), nil
}

// traceCalls makes a span of each call. It records no message events, which a
// stream that is open for days would gather until its end.
func traceCalls(provider *sdktrace.TracerProvider) stats.Handler {
	return otelgrpc.NewServerHandler(
		otelgrpc.WithTracerProvider(provider),
		otelgrpc.WithMeterProvider(noop.NewMeterProvider()),
		otelgrpc.WithPropagators(propagation.TraceContext{}),
		// Health checks and reflection would crowd out the game's calls.
		otelgrpc.WithFilter(func(info *stats.RPCTagInfo) bool { return strings.HasPrefix(info.FullMethodName, "/skillserver.") }),
	)
}

// loggedExporter reports failures in the server's log, where the SDK would use a process-wide handler.
type loggedExporter struct {
	sdktrace.SpanExporter
	log *zap.Logger
}

func (e loggedExporter) ExportSpans(ctx context.Context, spans []sdktrace.ReadOnlySpan) error {
	if err := e.SpanExporter.ExportSpans(ctx, spans); err != nil {
		e.log.Warn("dropped spans that the collector did not take", zap.Int("spans", len(spans)), zap.Error(err))
	}
	return nil
}
