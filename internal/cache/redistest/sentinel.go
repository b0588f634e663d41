package redistest

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"github.com/redis/go-redis/v9"
)

// MasterName is the name by which the Sentinels know their primary.
const MasterName = "skillserver"

const sentinelConfig = `sentinel monitor %[1]s 127.0.0.1 %[2]d 2
sentinel down-after-milliseconds %[1]s %[3]s
sentinel failover-timeout %[1]s 2000
sentinel parallel-syncs %[1]s 2
`

// Sentinel is a primary and two replicas, watched by three Sentinels.
// Its methods belong to the test's goroutine.
type Sentinel struct {
	tb               testing.TB
	nodes, sentinels []*Server
}

// StartSentinel returns once a failover could succeed. It gives args to the
// primary and the replicas, and is otherwise like [Start].
func StartSentinel(tb testing.TB, args ...string) *Sentinel {
	tb.Helper()
	args = slices.Concat(quickReplication, args)
	primary := Start(tb, args...)
	s := &Sentinel{tb: tb, nodes: []*Server{primary}}
	for range 2 {
		replica := Start(tb, args...)
		replica.must("replicaof", "127.0.0.1", primary.port)
		s.nodes = append(s.nodes, replica)
	}
	for range 3 {
		s.sentinels = append(s.sentinels, startWatching(tb, primary))
	}
	await(tb, "the Sentinels to meet", s.settled)
	return s
}

func startWatching(tb testing.TB, primary *Server) *Server {
	tb.Helper()
	path := filepath.Join(tb.TempDir(), "sentinel.conf")
	if err := os.WriteFile(path, fmt.Appendf(nil, sentinelConfig, MasterName, primary.port, failureTimeout), 0o600); err != nil {
		tb.Fatal(err)
	}
	sentinel := start(tb, &Server{sentinelConfig: path})
	// By default news takes seconds to spread, and a stall on a busy machine stops a Sentinel for thirty.
	sentinel.must("sentinel", "debug", "info-period", 500, "publish-period", 250, "tilt-period", 1000)
	return sentinel
}

// URL names the Sentinels and their primary.
func (s *Sentinel) URL() string { return seedURL(s.sentinels, "master_name="+MasterName) }

// Primary waits until the Sentinels agree on a primary that runs, and returns it.
func (s *Sentinel) Primary() (primary *Server) {
	s.tb.Helper()
	await(s.tb, "the Sentinels to name a primary", func() (err error) {
		primary, err = s.primary()
		return err
	})
	return primary
}

// Replicas returns the replicas that run.
func (s *Sentinel) Replicas() []*Server {
	s.tb.Helper()
	return others(s.nodes, s.Primary())
}

// KillPrimary kills the primary and returns it, without waiting for the failover.
func (s *Sentinel) KillPrimary() *Server {
	s.tb.Helper()
	primary := s.Primary()
	primary.Kill()
	return primary
}

// Revive waits for any failover, then restarts a killed server as a replica.
// It returns once another failover could succeed.
func (s *Sentinel) Revive(killed *Server) {
	s.tb.Helper()
	killed.Restart("--replicaof", "127.0.0.1", strconv.Itoa(s.Primary().port))
	await(s.tb, "the replicas to catch up", s.settled)
}

func (s *Sentinel) primary() (*Server, error) {
	var ports []string
	for _, sentinel := range s.sentinels {
		view, err := sentinel.view()
		if err != nil {
			return nil, err
		}
		ports = append(ports, view["port"])
	}
	for _, node := range s.nodes {
		if slices.Equal(slices.Compact(slices.Clone(ports)), []string{strconv.Itoa(node.port)}) && node.isPrimary() {
			return node, nil
		}
	}
	return nil, fmt.Errorf("they name the ports %v", ports)
}

// settled returns an error unless the replicas are in step, and each Sentinel knows them and its peers.
func (s *Sentinel) settled() error {
	primary, err := s.primary()
	if err != nil {
		return err
	}
	for _, replica := range others(s.nodes, primary) {
		if err := replica.follows(primary); err != nil {
			return err
		}
	}
	for _, sentinel := range s.sentinels {
		view, err := sentinel.view()
		if err != nil {
			return err
		}
		if view["flags"] != "master" || view["num-slaves"] != "2" || view["num-other-sentinels"] != "2" {
			return fmt.Errorf("%s sees %v", sentinel.Addr(), view)
		}
	}
	return nil
}

// view returns what a Sentinel knows of its primary.
func (s *Server) view() (map[string]string, error) {
	command := redis.NewMapStringStringCmd(s.tb.Context(), "sentinel", "master", MasterName)
	err := s.client.Process(s.tb.Context(), command)
	return command.Val(), err
}
