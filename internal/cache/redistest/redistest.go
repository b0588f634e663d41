// Package redistest runs real redis-server processes for the length of a test: one alone,
// a primary and replicas under Sentinel, or a Cluster. The last two need Redis 7.
package redistest

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/redis/go-redis/v9"
)

const (
	startTimeout = 30 * time.Second
	portAttempts = 10
)

var errPortTaken = errors.New("the port is taken")

// Server is a redis-server process on loopback. Its methods belong to the test's goroutine.
type Server struct {
	tb   testing.TB
	dir  string
	args []string
	port int

	sentinelConfig string // the path of its file, if it is a Sentinel
	clustered      bool
	busPort        int // where the other nodes of a Cluster reach it

	client *redis.Client

	kill   context.CancelFunc
	exited chan struct{}
}

// Start runs a server on a free port and returns once it accepts commands. It persists
// nothing unless args, such as "--appendonly", "yes", say so, and it ends with the test.
//
// Without redis-server on PATH the test is skipped, or failed if the variable CI is set.
func Start(tb testing.TB, args ...string) *Server {
	tb.Helper()
	return start(tb, &Server{args: args})
}

func start(tb testing.TB, s *Server) *Server {
	tb.Helper()
	if _, err := exec.LookPath("redis-server"); err != nil {
		if os.Getenv("CI") != "" {
			tb.Fatal("redis-server is not on PATH, and CI may not skip the tests that need it")
		}
		tb.Skip("redis-server is not on PATH: skipping a test that needs a real Redis")
	}

	s.tb, s.dir = tb, tb.TempDir()
	tb.Cleanup(s.Kill)

	// Redis cannot pick its own port, and anyone may take a free one before it listens.
	err := errPortTaken
	for attempt := 0; attempt < portAttempts && errors.Is(err, errPortTaken); attempt++ {
		if err = s.choosePorts(); err == nil {
			err = s.launch()
		}
	}
	if err != nil {
		tb.Fatalf("start redis-server: %v", err)
	}
	s.client = redis.NewClient(&redis.Options{Addr: s.Addr(), Protocol: 2, MaxRetries: 1, DialerRetries: 1})
	tb.Cleanup(func() { _ = s.client.Close() })
	return s
}

// Addr returns the server's host and port.
func (s *Server) Addr() string { return net.JoinHostPort("127.0.0.1", strconv.Itoa(s.port)) }

// URL returns the server's address as a redis:// URL.
func (s *Server) URL() string { return "redis://" + s.Addr() }

// Client returns a client of this one process, without a password or TLS. It ends with the test.
func (s *Server) Client() *redis.Client { return s.client }

// Kill ends the server as a crash would, and waits until it has gone. It may be repeated.
func (s *Server) Kill() {
	if s.kill != nil {
		s.kill()
		<-s.exited
	}
}

// Restart kills the server if it runs, then starts it on the same port and folder.
// Any args are added for this run only.
func (s *Server) Restart(args ...string) {
	s.tb.Helper()
	s.Kill()
	if err := s.launch(args...); err != nil {
		s.tb.Fatalf("restart redis-server on port %d: %v", s.port, err)
	}
}

// launch starts the process and waits until it is ready. It goes by the process's
// own log, because a PING could be answered by whoever else has the port.
func (s *Server) launch(args ...string) error {
	ctx, kill := context.WithCancel(context.Background())
	log := &startLog{ready: make(chan struct{})}
	cmd := exec.CommandContext(ctx, "redis-server", slices.Concat(s.baseArgs(), s.args, args)...)
	cmd.Stdout, cmd.Stderr = log, log
	cmd.WaitDelay = time.Second // a child that rewrites the append-only file shares the pipe
	DieWithParent(cmd)
	if err := cmd.Start(); err != nil {
		kill()
		return err
	}

	exited := make(chan struct{})
	s.kill, s.exited = kill, exited
	go func() {
		defer close(exited)
		_ = cmd.Wait() // being killed is how it normally ends
	}()

	select {
	case <-log.ready:
		return nil
	case <-exited:
		if log.says("Address already in use") {
			return errPortTaken
		}
		return fmt.Errorf("%v:\n%s", cmd.ProcessState, log.text)
	case <-time.After(startTimeout):
		s.Kill()
		return fmt.Errorf("not ready after %v:\n%s", startTimeout, log.text)
	}
}

func (s *Server) baseArgs() []string {
	args := []string{"--bind", "127.0.0.1", "--port", strconv.Itoa(s.port), "--dir", s.dir}
	if s.sentinelConfig != "" {
		return append([]string{s.sentinelConfig, "--sentinel"}, args...)
	}
	if s.clustered {
		args = append(args, "--cluster-enabled", "yes", "--cluster-port", strconv.Itoa(s.busPort))
	}
	return append(args, "--save", "", "--appendonly", "no")
}

func (s *Server) choosePorts() (err error) {
	if s.port, err = freePort(); err == nil && s.clustered {
		s.busPort, err = freePort()
	}
	return err
}

func freePort() (int, error) {
	listener, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	if err != nil {
		return 0, err
	}
	return listener.Addr().(*net.TCPAddr).Port, listener.Close()
}

// startLog keeps what Redis prints until it is ready. Read it only after the process has ended.
type startLog struct {
	text  []byte
	ready chan struct{}
}

func (l *startLog) Write(p []byte) (int, error) {
	select {
	case <-l.ready:
	default:
		l.text = append(l.text, p...)
		if l.says("Ready to accept connections") || l.says("+monitor") { // the second is a Sentinel's
			close(l.ready)
		}
	}
	return len(p), nil
}

func (l *startLog) says(phrase string) bool { return bytes.Contains(l.text, []byte(phrase)) }
