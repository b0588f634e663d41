// Package server puts ladders, queues and classifiers on the network. Its handlers are thin.
package server

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"sync"
	"time"

	"go.uber.org/zap"
	"go.uber.org/zap/zapcore"
	"google.golang.org/grpc"
	"google.golang.org/grpc/health"

	"github.com/skillserver/skillserver/internal/access"
	"github.com/skillserver/skillserver/internal/cache"
	"github.com/skillserver/skillserver/internal/classifier"
	"github.com/skillserver/skillserver/internal/ladder"
	"github.com/skillserver/skillserver/internal/observe"
	"github.com/skillserver/skillserver/internal/queue"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

const (
	// stopGrace is how long a stop waits for clients to read their last answers.
	stopGrace = 5 * time.Second
	// traceGrace is how long it then waits for the collector of traces.
	traceGrace = 2 * time.Second
	// repeatGap is how often the log repeats a complaint.
	repeatGap = 5 * time.Second
)

// Config says how to serve.
type Config struct {
	Listen      string // the gRPC address
	HTTPListen  string // empty for no HTTP
	Model       string // of the default ladder; empty leaves an existing one alone
	Definitions *pb.Config
	Logger      *zap.Logger

	APIKeys  string // a key file; empty lets anyone do anything
	Insecure bool   // allows that beyond loopback
	TLS      access.TLSFiles
	Limits   access.Limits

	OTLPEndpoint string // empty for no traces
	Pprof        bool
}

// Server is a running Skillserver.
type Server struct {
	log         *zap.Logger
	sparing     *zap.Logger // for what can happen on every call
	ladders     *ladder.Service
	queues      *queue.Service
	classifiers *classifier.Service
	health      *health.Server
	observer    *observe.Observer

	gate    *access.Gate
	tls     *tls.Config      // nil for plain text
	sources []*access.Source // of the keys and the certificates

	grpc               *grpc.Server
	web                *web // nil without an HTTP port
	grpcPort, httpPort net.Listener

	stop    context.CancelFunc
	workers sync.WaitGroup
}

// Start applies the configured definitions and begins to serve; ctx bounds only the start.
// The store stays the caller's, to close after [Server.Stop].
func Start(ctx context.Context, store *cache.Store, config Config) (*Server, error) {
	s := &Server{log: config.Logger, ladders: ladder.NewService(store), classifiers: classifier.NewService(store), health: health.NewServer()}
	s.sparing = s.log.WithOptions(zap.WrapCore(func(core zapcore.Core) zapcore.Core {
		return zapcore.NewSamplerWithOptions(core, repeatGap, 1, 0)
	}))
	if err := s.secure(ctx, config); err != nil {
		return nil, err
	}
	if err := store.CheckWhole(ctx); err != nil {
		return nil, err
	}
	life, stop := context.WithCancel(context.WithoutCancel(ctx))
	s.stop = stop
	s.queues = queue.Start(store, s.ladders, s.sparing)
	if err := s.open(ctx, life, store, config); err != nil {
		s.Stop()
		return nil, err
	}
	s.workers.Go(func() { s.watchStore(life, store) })
	s.workers.Go(func() { s.ladders.KeepUp(life, s.sparing) })
	for _, source := range s.sources {
		s.workers.Go(func() { source.Watch(life, s.log) })
	}
	s.log.Info("serving", zap.String("grpc", s.Addr()), zap.String("http", s.HTTPAddr()), zap.String("dashboard", s.DashboardURL()),
		zap.Bool("keys", s.gate.Locked()), zap.Bool("tls", s.tls != nil))
	return s, nil
}

// open takes its ports before it touches the store, so that a start which fails on one changes nothing.
func (s *Server) open(ctx, life context.Context, store *cache.Store, config Config) (err error) {
	s.observer, err = observe.Start(ctx, observe.Config{
		Store: store, Ladders: s.ladders, Queues: s.queues, Logger: s.sparing,
		OTLPEndpoint: config.OTLPEndpoint, Pprof: config.Pprof,
	})
	if err != nil {
		return err
	}
	if s.grpcPort, err = new(net.ListenConfig).Listen(ctx, "tcp", config.Listen); err != nil {
		return fmt.Errorf("gRPC port: %w", err)
	}
	if config.HTTPListen != "" {
		if s.httpPort, err = new(net.ListenConfig).Listen(ctx, "tcp", config.HTTPListen); err != nil {
			return fmt.Errorf("HTTP port: %w", err)
		}
		if s.web, err = s.newWeb(life); err != nil {
			return fmt.Errorf("HTTP gateway: %w", err)
		}
	}
	if err := s.define(ctx, config); err != nil {
		return err
	}
	s.grpc = s.newGRPC(life, s.networkOptions()...)
	s.setServing(true)
	s.serve(s.grpcPort, s.grpc.Serve)
	if s.web != nil {
		s.serve(s.web.pipe, s.web.backend.Serve)
		s.serve(s.httpPort, s.web.serve)
	}
	return nil
}

func (s *Server) serve(port net.Listener, run func(net.Listener) error) {
	s.workers.Go(func() {
		if err := run(port); err != nil && !errors.Is(err, http.ErrServerClosed) && !errors.Is(err, grpc.ErrServerStopped) {
			s.log.Error("stopped listening", zap.Error(err))
		}
	})
}

// Addr returns the gRPC address.
func (s *Server) Addr() string { return s.grpcPort.Addr().String() }

// HTTPAddr returns the HTTP address, which is empty if there is none.
func (s *Server) HTTPAddr() string {
	if s.httpPort == nil {
		return ""
	}
	return s.httpPort.Addr().String()
}

// DashboardURL returns where a browser on this machine finds the dashboard, which is empty if there is no HTTP port.
func (s *Server) DashboardURL() string {
	if s.httpPort == nil {
		return ""
	}
	page := url.URL{Scheme: "http", Host: s.HTTPAddr(), Path: "/"}
	if s.tls != nil {
		page.Scheme = "https"
	}
	if s.httpPort.Addr().(*net.TCPAddr).IP.IsUnspecified() {
		page.Host = net.JoinHostPort("localhost", page.Port())
	}
	return page.String()
}

// Stop takes no more calls, answers those that it has accepted and ends open streams with UNAVAILABLE.
func (s *Server) Stop() {
	s.health.Shutdown()
	s.stop()
	s.workers.Go(s.queues.Stop)
	s.closePorts()
	s.workers.Wait()
	s.ladders.Flush()
	s.queues.Flush()
	s.classifiers.Flush()

	if s.observer != nil {
		ctx, cancel := context.WithTimeout(context.Background(), traceGrace)
		defer cancel()
		if err := s.observer.Close(ctx); err != nil {
			s.log.Warn("the last traces were not sent", zap.Error(err))
		}
	}
}

// closePorts drains both ports at once. A start that failed may have got only so far with them.
func (s *Server) closePorts() {
	grace, cancel := context.WithTimeout(context.Background(), stopGrace)
	defer cancel()
	var draining sync.WaitGroup
	if s.grpc != nil {
		draining.Go(func() { drain(grace, s.grpc) })
	}
	if s.web != nil {
		draining.Go(func() { s.web.drain(grace) })
	}
	draining.Wait()
	for _, port := range []net.Listener{s.grpcPort, s.httpPort} {
		if port != nil {
			_ = port.Close() // still open only if the start failed
		}
	}
}
