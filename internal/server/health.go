package server

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"time"

	"go.uber.org/zap"
	"google.golang.org/grpc/health"
	"google.golang.org/grpc/health/grpc_health_v1"

	"github.com/skillserver/skillserver/internal/cache"
	"github.com/skillserver/skillserver/internal/queue"
)

const (
	storeCheckPeriod  = 500 * time.Millisecond
	storeCheckTimeout = 2 * time.Second
)

// watchStore makes the server's health follow the store's.
func (s *Server) watchStore(ctx context.Context, store *cache.Store) {
	ticker := time.NewTicker(storeCheckPeriod)
	defer ticker.Stop()
	for up := true; ; {
		select {
		case <-ticker.C:
		case <-ctx.Done():
			return
		}
		check, cancel := context.WithTimeout(ctx, storeCheckTimeout)
		err := store.Ping(check)
		cancel()
		if up == (err == nil) || ctx.Err() != nil {
			continue
		}
		up = !up
		s.setServing(up)
		if up {
			s.log.Info("the store is back")
		} else {
			s.log.Error("the store is down", zap.Error(err))
		}
	}
}

func (s *Server) setServing(serving bool) {
	status := grpc_health_v1.HealthCheckResponse_NOT_SERVING
	if serving {
		status = grpc_health_v1.HealthCheckResponse_SERVING
	}
	s.health.SetServingStatus("", status)
	for service := range s.grpc.GetServiceInfo() {
		s.health.SetServingStatus(service, status)
	}
}

// mortalHealth ends health watches when the server stops, which would otherwise wait for them.
type mortalHealth struct {
	*health.Server
	life context.Context
}

func (h mortalHealth) Watch(request *grpc_health_v1.HealthCheckRequest, stream grpc_health_v1.Health_WatchServer) error {
	ctx, cancel := context.WithCancel(stream.Context())
	defer cancel()
	defer context.AfterFunc(h.life, cancel)()
	err := h.Server.Watch(request, healthStream{stream, ctx})
	if h.life.Err() == nil {
		return err
	}
	return cmp.Or(stream.Send(&grpc_health_v1.HealthCheckResponse{Status: grpc_health_v1.HealthCheckResponse_NOT_SERVING}), queue.ErrStopping)
}

type healthStream struct {
	grpc_health_v1.Health_WatchServer
	ctx context.Context
}

func (s healthStream) Context() context.Context { return s.ctx }

// serveLiveness and serveReadiness are for probes that do not speak gRPC.
func serveLiveness(w http.ResponseWriter, _ *http.Request) { fmt.Fprintln(w, "alive") }

func (s *Server) serveReadiness(w http.ResponseWriter, r *http.Request) {
	check, _ := s.health.Check(r.Context(), &grpc_health_v1.HealthCheckRequest{})
	if check.GetStatus() != grpc_health_v1.HealthCheckResponse_SERVING {
		http.Error(w, "not ready", http.StatusServiceUnavailable)
		return
	}
	fmt.Fprintln(w, "ready")
}
