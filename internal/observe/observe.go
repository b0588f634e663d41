// Package observe shows an operator what a server is doing: Prometheus metrics,
// OpenTelemetry traces and profiles. It sets nothing process-wide, so that
// several servers can share a process.
package observe

import (
	"context"
	"fmt"
	"net/http"
	"net/http/pprof"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"
	sdktrace "go.opentelemetry.io/otel/sdk/trace"
	"go.uber.org/zap"
	"google.golang.org/grpc"

	"github.com/skillserver/skillserver/internal/cache"
	"github.com/skillserver/skillserver/internal/ladder"
	"github.com/skillserver/skillserver/internal/queue"
)

// Config says what to observe. Only OTLPEndpoint and Pprof may be left out.
type Config struct {
	Store   *cache.Store
	Ladders *ladder.Service
	Queues  *queue.Service
	Logger  *zap.Logger
	// OTLPEndpoint is the http:// or https:// URL of a collector's gRPC port; empty for no traces.
	OTLPEndpoint string
	Pprof        bool
}

// Observer watches one server.
type Observer struct {
	calls    *calls
	metrics  http.Handler
	profiles http.Handler             // nil when off
	traces   *sdktrace.TracerProvider // nil when off
}

// Start begins to observe; ctx bounds only the start. It does not wait for the collector of traces.
func Start(ctx context.Context, c Config) (*Observer, error) {
	o := new(Observer)
	if c.OTLPEndpoint != "" {
		var err error
		if o.traces, err = startTraces(ctx, c.OTLPEndpoint, c.Logger); err != nil {
			return nil, fmt.Errorf("traces: %w", err)
		}
	}
	if c.Pprof {
		o.profiles = profiles()
	}

	registry := prometheus.NewRegistry()
	registry.MustRegister(
		collectors.NewGoCollector(),
		collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}),
		&census{store: c.Store, ladders: c.Ladders, queues: c.Queues, log: c.Logger},
	)
	o.calls = newCalls(registry)
	c.Store.OnCommit(newCommits(registry).note)
	o.metrics = promhttp.HandlerFor(registry, promhttp.HandlerOpts{
		ErrorHandling: promhttp.ContinueOnError,
		ErrorLog:      zap.NewStdLog(c.Logger),
	})
	return o, nil
}

// ServerOptions make a gRPC server count and trace its calls. They are stats handlers,
// which see a call's final status whichever interceptor refused or recovered it.
func (o *Observer) ServerOptions() []grpc.ServerOption {
	options := []grpc.ServerOption{grpc.StatsHandler(o.calls)}
	if o.traces != nil {
		options = append(options, grpc.StatsHandler(traceCalls(o.traces)))
	}
	return options
}

// Metrics serves Prometheus's scrapes, whether or not the store is up.
func (o *Observer) Metrics() http.Handler { return o.metrics }

// Pprof serves profiles under /debug/pprof/. It is nil unless the Config asked for them.
func (o *Observer) Pprof() http.Handler { return o.profiles }

// Close sends the spans that are still held, for as long as ctx allows.
// Call it after the gRPC server has stopped.
func (o *Observer) Close(ctx context.Context) error {
	if o.traces == nil {
		return nil
	}
	return o.traces.Shutdown(ctx)
}

// profiles leaves out the command line, where a Redis URL may show its password.
func profiles() http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("/debug/pprof/", pprof.Index)
	mux.HandleFunc("/debug/pprof/profile", pprof.Profile)
	mux.HandleFunc("/debug/pprof/symbol", pprof.Symbol)
	mux.HandleFunc("/debug/pprof/trace", pprof.Trace)
	return mux
}
