package rig

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"
	healthpb "google.golang.org/grpc/health/grpc_health_v1"

	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// Server is a running `skillserver serve` and a connection to it. The stubs are the
// generated ones, so that no resending hides what the server did.
type Server struct {
	*Process
	Addr, HTTPAddr string

	Ratings     pb.RatingServiceClient
	Matchmaking pb.MatchmakingServiceClient
	Admin       pb.AdminServiceClient
	Health      healthpb.HealthClient
}

// ServeCommand returns the command that serves on free loopback ports with the given flags.
func ServeCommand(flags ...string) Command {
	return Skillserver(append([]string{"serve", "--listen", "127.0.0.1:0", "--http-listen", "127.0.0.1:0"}, flags...)...)
}

// Serve starts a server with the given flags and returns once it is ready.
func Serve(tb testing.TB, flags ...string) *Server {
	tb.Helper()
	return Connect(ServeCommand(flags...).Start(tb))
}

// Connect waits until a process logs that it is serving, and connects to it.
func Connect(p *Process) *Server {
	p.tb.Helper()
	s := &Server{Process: p}
	Await(p.tb, "the server to start", func() error {
		select {
		case <-p.exited:
			p.tb.Fatalf("the server ended instead of serving: %v", p.cmd.ProcessState)
		default:
		}
		return s.readAddresses()
	})

	conn, err := grpc.NewClient(s.Addr, grpc.WithTransportCredentials(insecure.NewCredentials()))
	if err != nil {
		p.tb.Fatal(err)
	}
	p.tb.Cleanup(func() { _ = conn.Close() })
	s.Ratings = pb.NewRatingServiceClient(conn)
	s.Matchmaking = pb.NewMatchmakingServiceClient(conn)
	s.Admin = pb.NewAdminServiceClient(conn)
	s.Health = healthpb.NewHealthClient(conn)
	return s
}

func (s *Server) readAddresses() error {
	for line := range strings.Lines(s.Stderr()) {
		var entry struct{ Msg, GRPC, HTTP string }
		if json.Unmarshal([]byte(line), &entry) == nil && entry.Msg == "serving" {
			s.Addr, s.HTTPAddr = entry.GRPC, entry.HTTP
			return nil
		}
	}
	return errors.New(`it has not logged "serving"`)
}

// AwaitHealth waits until the gRPC health service gives the wanted status.
func (s *Server) AwaitHealth(want healthpb.HealthCheckResponse_ServingStatus) {
	s.tb.Helper()
	ctx := Context(s.tb)
	Await(s.tb, "health to be "+want.String(), func() error {
		health, err := s.Health.Check(ctx, &healthpb.HealthCheckRequest{})
		if err == nil && health.GetStatus() != want {
			return fmt.Errorf("it is %v", health.GetStatus())
		}
		return err
	})
}

// Probe returns the HTTP status of a path such as "/readyz".
func (s *Server) Probe(path string) int {
	s.tb.Helper()
	status, _ := s.get(path)
	return status
}

// Metric returns the value at /metrics of a series without labels.
func (s *Server) Metric(name string) (value float64) {
	s.tb.Helper()
	_, page := s.get("/metrics")
	_, figure, _ := strings.Cut(page, "\n"+name+" ")
	if _, err := fmt.Sscan(figure, &value); err != nil {
		s.tb.Fatalf("read the metric %s: %v", name, err)
	}
	return value
}

// LiveHeap returns the bytes in use straight after a collection, on a server with --pprof.
// Unlike the metric, it leaves out the megabytes of compressors that the asking allocates.
func (s *Server) LiveHeap() (bytes int) {
	s.tb.Helper()
	const profile = "/debug/pprof/heap?gc=1&debug=1"
	s.get(profile) // it takes two collections to empty a sync.Pool
	_, page := s.get(profile)
	_, figure, _ := strings.Cut(page, "\n# HeapAlloc = ")
	if _, err := fmt.Sscan(figure, &bytes); err != nil {
		s.tb.Fatalf("read the heap's size: %v", err)
	}
	return bytes
}

// get leaves no connection open, as the server would count its goroutines.
func (s *Server) get(path string) (status int, body string) {
	s.tb.Helper()
	client := http.Client{Timeout: Patience, Transport: &http.Transport{DisableKeepAlives: true}}
	response, err := client.Get("http://" + s.HTTPAddr + path)
	if err != nil {
		s.tb.Fatal(err)
	}
	defer response.Body.Close()
	page, err := io.ReadAll(response.Body)
	if err != nil {
		s.tb.Fatal(err)
	}
	return response.StatusCode, string(page)
}
