package redistest

import (
	"fmt"
	"strconv"
	"strings"
	"testing"
	"time"
)

const (
	// failureTimeout is how long, in milliseconds, a primary may be silent before it is replaced.
	failureTimeout = "1000"

	patience   = time.Minute
	pollPeriod = 20 * time.Millisecond
)

// quickReplication has a replica sync, and show that it has, without the usual waits.
var quickReplication = []string{"--repl-diskless-sync-delay", "0", "--repl-ping-replica-period", "1"}

// Detach cuts a replica off from its primary, so that it falls behind, until reattach is called.
// It can still be promoted.
func (s *Server) Detach() (reattach func()) {
	s.tb.Helper()
	s.must("config", "set", "masterauth", "a password that the primary does not have")
	s.must("client", "kill", "type", "master")
	return func() { s.must("config", "set", "masterauth", "") }
}

// RunID returns what tells this run of the server from any other, or "" if it does not answer.
func (s *Server) RunID() string { return s.info("server")["run_id"] }

// info returns the fields of a section of INFO, or none if the server does not answer.
func (s *Server) info(section string) map[string]string {
	fields := make(map[string]string)
	for line := range strings.Lines(s.client.Info(s.tb.Context(), section).Val()) {
		name, value, _ := strings.Cut(strings.TrimSpace(line), ":")
		fields[name] = value
	}
	return fields
}

func (s *Server) running() bool {
	select {
	case <-s.exited:
		return false
	default:
		return true
	}
}

func (s *Server) isPrimary() bool { return s.running() && s.info("replication")["role"] == "master" }

// follows returns an error unless s is a replica of primary, and has finished its first sync.
func (s *Server) follows(primary *Server) error {
	fields := s.info("replication")
	if fields["master_port"] != strconv.Itoa(primary.port) || fields["master_link_status"] != "up" {
		return fmt.Errorf("%s does not follow %s: %v", s.Addr(), primary.Addr(), fields)
	}
	return nil
}

// must runs a command that has no reason to fail.
func (s *Server) must(command ...any) {
	s.tb.Helper()
	if err := s.client.Do(s.tb.Context(), command...).Err(); err != nil {
		s.tb.Fatalf("%v on %s: %v", command, s.Addr(), err)
	}
}

// await repeats check until it returns nil. If it never does, its last error ends the test.
func await(tb testing.TB, what string, check func() error) {
	tb.Helper()
	deadline := time.Now().Add(patience)
	for err := check(); err != nil; err = check() {
		if time.Now().After(deadline) {
			tb.Fatalf("waited %v for %s: %v", patience, what, err)
		}
		time.Sleep(pollPeriod)
	}
}

// others returns the servers that run, except one.
func others(servers []*Server, except *Server) []*Server {
	var rest []*Server
	for _, s := range servers {
		if s != except && s.running() {
			rest = append(rest, s)
		}
	}
	return rest
}

// seedURL returns a URL that names every server, after any other parameters.
func seedURL(servers []*Server, parameters ...string) string {
	for _, s := range servers[1:] {
		parameters = append(parameters, "addr="+s.Addr())
	}
	return servers[0].URL() + "?" + strings.Join(parameters, "&")
}
