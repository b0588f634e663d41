package server

import (
	"context"
	"math"
	"net"
	"net/http"
	"strings"
	"time"

	"go.uber.org/zap"
	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/test/bufconn"

	"github.com/skillserver/skillserver/internal/access"
	"github.com/skillserver/skillserver/internal/dashboard"
	"github.com/skillserver/skillserver/internal/gateway"
)

const (
	// readTimeout bounds the reading of a request, and not the stream that answers it.
	readTimeout = time.Minute
	// idleTimeout outlasts a load balancer's, which would otherwise send into a closing connection.
	idleTimeout = 15 * time.Minute
	pipeBytes   = 256 << 10
)

// web is what stands behind the HTTP port. Its gateway calls a gRPC server of its own through
// memory: that one needs no certificate, and can stay up until the last request is answered.
type web struct {
	http    *http.Server
	conn    *grpc.ClientConn
	pipe    *bufconn.Listener
	backend *grpc.Server
}

func (s *Server) newWeb(life context.Context) (*web, error) {
	pipe := bufconn.Listen(pipeBytes)
	conn, err := grpc.NewClient("passthrough:///gateway",
		grpc.WithContextDialer(func(ctx context.Context, _ string) (net.Conn, error) { return pipe.DialContext(ctx) }),
		grpc.WithTransportCredentials(insecure.NewCredentials()),
		grpc.WithDefaultCallOptions(grpc.MaxCallRecvMsgSize(math.MaxInt32)),
	)
	if err != nil {
		return nil, err
	}
	api, err := gateway.New(life, conn)
	if err != nil {
		_ = conn.Close() // it has not connected yet
		return nil, err
	}
	return &web{conn: conn, pipe: pipe, backend: s.newGRPC(life), http: &http.Server{
		Handler:           s.routes(api),
		TLSConfig:         s.tls.Clone(),
		ReadHeaderTimeout: greetingTimeout,
		ReadTimeout:       readTimeout,
		IdleTimeout:       idleTimeout,
		MaxHeaderBytes:    maxHeaderBytes,
		HTTP2:             &http.HTTP2Config{SendPingTimeout: pingAfter, PingTimeout: pingTimeout},
		ErrorLog:          zap.NewStdLog(s.log),
	}}, nil
}

func (w *web) serve(port net.Listener) error {
	if w.http.TLSConfig != nil {
		return w.http.ServeTLS(port, "", "")
	}
	return w.http.Serve(port)
}

// drain lets requests finish, and cuts them off when grace ends.
func (w *web) drain(grace context.Context) {
	if w.http.Shutdown(grace) != nil {
		_ = w.http.Close() // fails only on the listener, which Shutdown has closed
	}
	_ = w.conn.Close() // fails only if closed already
	drain(grace, w.backend)
}

func (s *Server) routes(api http.Handler) http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /healthz", serveLiveness)
	mux.HandleFunc("GET /readyz", s.serveReadiness)
	mux.Handle("GET /openapi.json", s.guard(access.Public, http.HandlerFunc(gateway.ServeOpenAPI)))
	pages := s.guard(access.Public, dashboard.Handler())
	mux.Handle("GET /{$}", pages)
	mux.Handle("GET "+dashboard.Assets, pages)
	mux.Handle("GET /metrics", s.guard(access.Reader, s.observer.Metrics()))
	if profiles := s.observer.Pprof(); profiles != nil {
		mux.Handle("/debug/pprof/", s.guard(access.Admin, profiles))
	}
	// The interceptors check each method's own role. Asking for the least one here spares reading a stranger's body.
	api = s.guard(access.Reader, s.prepare(api))

	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("X-Content-Type-Options", "nosniff")
		if strings.HasPrefix(r.URL.Path, gateway.Prefix) {
			api.ServeHTTP(w, r) // not through mux, which would redirect an id such as ".."
		} else {
			mux.ServeHTTP(w, r)
		}
	})
}

// guard requires a role or, on a server with no keys, that no web page is behind the request.
func (s *Server) guard(need access.Role, next http.Handler) http.Handler {
	// Beyond loopback, the server may go by any name.
	onLoopback := s.httpPort.Addr().(*net.TCPAddr).IP.IsLoopback()
	return s.unless(next, func(_ http.ResponseWriter, r *http.Request) error {
		if s.gate.Locked() {
			return s.gate.Authorize(r.Header.Values("Authorization"), need)
		}
		if err := access.CheckHost(r); err != nil && onLoopback {
			return err
		}
		return access.CheckOrigin(r)
	})
}

func (s *Server) prepare(api http.Handler) http.Handler {
	return s.unless(api, func(w http.ResponseWriter, r *http.Request) error {
		return gateway.Prepare(w, r, s.gate.Limits().MessageBytes)
	})
}

// unless hands a request to next unless check refuses it.
func (s *Server) unless(next http.Handler, check func(http.ResponseWriter, *http.Request) error) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if err := check(w, r); err != nil {
			gateway.WriteError(w, s.toStatus(err))
			return
		}
		next.ServeHTTP(w, r)
	})
}
