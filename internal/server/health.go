package server

import (
	"context"
	"fmt"
	"net/http"
	"time"

	"go.uber.org/zap"
	"google.golang.org/grpc/health/grpc_health_v1"

	"github.com/skillserver/skillserver/internal/cache"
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

// routes serves liveness and readiness to probes that do not speak gRPC.
func (s *Server) routes() http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /healthz", func(w http.ResponseWriter, _ *http.Request) { fmt.Fprintln(w, "alive") })
	mux.HandleFunc("GET /readyz", func(w http.ResponseWriter, r *http.Request) {
		check, _ := s.health.Check(r.Context(), &grpc_health_v1.HealthCheckRequest{})
		if check.GetStatus() != grpc_health_v1.HealthCheckResponse_SERVING {
			http.Error(w, "not ready", http.StatusServiceUnavailable)
			return
		}
		fmt.Fprintln(w, "ready")
	})
	return mux
}
