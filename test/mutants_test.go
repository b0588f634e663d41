//go:build unix

package test

import (
	"flag"
	"strings"
	"testing"

	"github.com/skillserver/skillserver/internal/cache/redistest"
	"github.com/skillserver/skillserver/test/rig"
)

var runMutants = flag.Bool("mutants", false, "show that the fault suite fails servers that are broken on purpose")

var (
	// The commit still runs in a transaction, but watches a key that never moves.
	noHeadCheck = rig.Patch{
		File: "internal/cache/transact.go",
		Old:  "}, head, turnKey(head))",
		New:  `}, head+":unwatched")`,
	}
	noLeaseCheck = rig.Patch{
		File: "internal/queue/lease.go",
		Old:  "if d.head.GetLease() != token {",
		New:  "if false && d.head.GetLease() != token {",
	}
	noTicketCheck = rig.Patch{
		File: "internal/queue/draft.go",
		Old:  "ticket.State() != queued || ticket.GetSequence() != sequence {",
		New:  "false && ticket.GetSequence() != sequence {",
	}
)

func TestTheAuditFailsBrokenServers(t *testing.T) {
	if !*runMutants {
		t.Skip("it builds several servers: run it with -mutants")
	}
	busy := func(t *testing.T) store {
		return newProxiedRedis(t).with(func(s scene) string {
			s.traffic.AwaitMatches(200)
			return "nothing struck"
		})
	}
	freeze := func(t *testing.T) store {
		redis := newProxiedRedis(t)
		return redis.with(redis.freezeLeader())
	}
	for name, test := range map[string]struct {
		patches   []rig.Patch
		store     func(*testing.T) store
		cancels   float64
		complaint string // empty if the audit must pass
	}{
		"no head check": {patches: []rig.Patch{noHeadCheck}, store: busy, complaint: "the audit of results"},

		// Either check alone stops a thawed leader, but only the tickets' lets a cancel win.
		"no fencing":                {patches: []rig.Patch{noLeaseCheck, noTicketCheck}, store: freeze, complaint: "is in two matches"},
		"no lease check":            {patches: []rig.Patch{noLeaseCheck}, store: freeze},
		"no ticket check":           {patches: []rig.Patch{noTicketCheck}, store: freeze},
		"no ticket check, a cancel": {patches: []rig.Patch{noTicketCheck}, store: busy, cancels: 0.75, complaint: "was cancelled, yet is in match"},

		"no wait for Sentinel replicas":  {store: hastySentinel, complaint: "is not in the log"},
		"no wait for a ladder's replica": {store: hastyCluster(ladderHead), complaint: "is not in the log"},
		"no wait for a queue's replica":  {store: hastyCluster(queueHead), complaint: "the audit of tickets"},
	} {
		t.Run(name, func(t *testing.T) {
			program := "skillserver"
			if test.patches != nil {
				program = rig.BuildMutant(t, test.patches...)
			}
			verdict := trial{program: program, seed: *faultSeed, cancels: test.cancels}.run(t, test.store(t))
			t.Logf("the verdict: %v", verdict)
			if test.complaint == "" {
				must(t, verdict)
			} else if verdict == nil || !strings.Contains(verdict.Error(), test.complaint) {
				t.Errorf("want a verdict that says %q", test.complaint)
			}
		})
	}
}

// hastySentinel fails over under servers that wait for no replica.
func hastySentinel(t *testing.T) store {
	sentinel := redistest.StartSentinel(t, durable...)
	return replicated(sentinel.URL(), 0, failOver(sentinel))
}

// hastyCluster loses the shard of a key under servers that wait for no replica.
func hastyCluster(key string) func(*testing.T) store {
	return func(t *testing.T) store {
		cluster := redistest.StartCluster(t, durable...)
		return replicated(cluster.URL(), 0, loseShard(cluster, key))
	}
}
