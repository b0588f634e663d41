// Package server puts ladders and queues on the network. Its handlers are thin.
package server

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"sync"
	"time"

	"go.uber.org/zap"
	"go.uber.org/zap/zapcore"
	"google.golang.org/grpc"
	"google.golang.org/grpc/health"
	"google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/grpc/reflection"

	"github.com/skillserver/skillserver/internal/cache"
	"github.com/skillserver/skillserver/internal/ladder"
	"github.com/skillserver/skillserver/internal/queue"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

const (
	// stopGrace is how long a stop waits for clients to read their last answers.
	stopGrace = 5 * time.Second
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
}

// Server is a running Skillserver.
type Server struct {
	log     *zap.Logger
	sparing *zap.Logger // for what can happen on every call
	ladders *ladder.Service
	queues  *queue.Service
	grpc    *grpc.Server
	http    *http.Server
	health  *health.Server

	grpcPort, httpPort net.Listener

	stop    context.CancelFunc
	workers sync.WaitGroup
}

// Start applies the configured definitions and begins to serve; ctx bounds only the start.
// The store stays the caller's, to close after [Server.Stop].
func Start(ctx context.Context, store *cache.Store, config Config) (*Server, error) {
	life, stop := context.WithCancel(context.WithoutCancel(ctx))
	s := &Server{log: config.Logger, ladders: ladder.NewService(store), health: health.NewServer(), stop: stop}
	s.sparing = s.log.WithOptions(zap.WrapCore(func(core zapcore.Core) zapcore.Core {
		return zapcore.NewSamplerWithOptions(core, repeatGap, 1, 0)
	}))
	s.queues = queue.Start(store, s.ladders, s.sparing)
	s.grpc = grpc.NewServer(
		grpc.ChainUnaryInterceptor(s.unaryErrors),
		grpc.ChainStreamInterceptor(s.streamErrors),
	)
	pb.RegisterRatingServiceServer(s.grpc, &ratings{ladders: s.ladders, classify: s.classify, life: life})
	pb.RegisterMatchmakingServiceServer(s.grpc, &matchmaking{queues: s.queues})
	pb.RegisterAdminServiceServer(s.grpc, &admin{ladders: s.ladders, queues: s.queues})
	grpc_health_v1.RegisterHealthServer(s.grpc, mortalHealth{s.health, life})
	reflection.Register(s.grpc)
	s.http = &http.Server{Handler: s.routes(), ReadHeaderTimeout: 10 * time.Second}

	s.setServing(true)
	s.workers.Go(func() { s.watchStore(life, store) })
	if err := s.open(ctx, config); err != nil {
		s.Stop()
		return nil, err
	}
	s.log.Info("serving", zap.String("grpc", s.Addr()), zap.String("http", s.HTTPAddr()))
	return s, nil
}

// open takes its ports before it touches the store, so that a start which fails on one changes nothing.
func (s *Server) open(ctx context.Context, config Config) (err error) {
	if s.grpcPort, err = new(net.ListenConfig).Listen(ctx, "tcp", config.Listen); err != nil {
		return fmt.Errorf("gRPC port: %w", err)
	}
	if config.HTTPListen != "" {
		if s.httpPort, err = new(net.ListenConfig).Listen(ctx, "tcp", config.HTTPListen); err != nil {
			return fmt.Errorf("HTTP port: %w", err)
		}
	}
	if err := s.define(ctx, config); err != nil {
		return err
	}
	s.serve(s.grpcPort, s.grpc.Serve)
	s.serve(s.httpPort, s.http.Serve)
	return nil
}

func (s *Server) serve(port net.Listener, run func(net.Listener) error) {
	if port == nil {
		return
	}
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

// Stop takes no more calls, answers those that it has accepted and ends open streams with UNAVAILABLE.
func (s *Server) Stop() {
	s.health.Shutdown()
	s.stop()
	s.workers.Go(s.queues.Stop)

	deadline := time.AfterFunc(stopGrace, s.grpc.Stop)
	defer deadline.Stop()
	s.grpc.GracefulStop()
	if err := s.http.Close(); err != nil {
		s.log.Warn("closing the HTTP port", zap.Error(err))
	}
	for _, port := range []net.Listener{s.grpcPort, s.httpPort} {
		if port != nil {
			_ = port.Close() // still open only if the start failed
		}
	}
	s.workers.Wait()
	s.ladders.Flush()
	s.queues.Flush()
}
