//go:build unix

package test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/skillserver/skillserver/internal/cache/redistest"
	"github.com/skillserver/skillserver/test/rig"
)

var (
	faultSeed = flag.Uint64("seed", 1, "the seed of the fault suite's first run")
	longRuns  = flag.Int("faults", 0, "make the fault suite long: this many runs on each store, with every fault three times in each")
)

const fleetSize = 3

var durable = []string{"--appendonly", "yes", "--appendfsync", "always"}

func TestPromisesHoldUnderFaults(t *testing.T) {
	t.Parallel()
	runs, rounds := 1, 1
	if *longRuns > 0 {
		runs, rounds = *longRuns, 3
	}
	for name, newStore := range map[string]func(*testing.T) store{
		"single":   singleRedis,
		"sentinel": func(t *testing.T) store { return sentinelRedis(t, "2") },
		"cluster":  func(t *testing.T) store { return clusterRedis(t, "1") },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			for run := range uint64(runs) {
				seed := *faultSeed + run
				t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
					store := newStore(t)
					store.faults = slices.Repeat(store.faults, rounds)
					must(t, trial{program: "skillserver", seed: seed, cancels: 0.25}.run(t, store))
				})
			}
		})
	}
}

// store is a Redis, the flags with which each server reaches it, and what can go wrong there.
type store struct {
	flags  [fleetSize][]string
	faults []fault
}

func singleRedis(t *testing.T) store {
	s := newProxiedRedis(t)
	return s.with(killServer, s.freezeLeader(), s.restart(), s.cutReply("a result", ratesResults), s.cutReply("a match", formsMatches), s.cutReply("an assignment", assignsMatches))
}

// sentinelRedis has the servers wait for the given number of its two replicas.
func sentinelRedis(t *testing.T, replicas string) store {
	sentinel := redistest.StartSentinel(t, durable...)
	flags := []string{"--redis", sentinel.URL(), "--redis-replicas", replicas}
	return store{[...][]string{flags, flags, flags}, []fault{killServer, failOver(sentinel)}}
}

// clusterRedis has the servers wait for the given number of each shard's one replica.
func clusterRedis(t *testing.T, replicas string) store {
	cluster := redistest.StartCluster(t, durable...)
	flags := []string{"--redis", cluster.URL(), "--redis-replicas", replicas}
	return store{[...][]string{flags, flags, flags}, []fault{killServer, loseShard(cluster, ladderHead), loseShard(cluster, queueHead)}}
}

// trial is one run of traffic through a fleet. The seed fixes the order of the faults, their
// victims and the clients' choices, but not how the processes interleave.
type trial struct {
	program string
	seed    uint64
	cancels float64 // the share of tickets that players try to cancel
}

// scene is what a fault has to work with.
type scene struct {
	*testing.T
	random  *rand.Rand
	fleet   *rig.Fleet
	traffic *rig.Traffic
}

// run strikes with each of the store's faults in turn, and returns the audit's verdict.
func (tr trial) run(t *testing.T, store store) error {
	var commands []rig.Command
	for _, flags := range store.flags {
		command := rig.ServeCommand(flags...)
		command.Program = tr.program
		commands = append(commands, command)
	}
	s := scene{T: t, random: rand.New(rand.NewPCG(tr.seed, 0)), fleet: rig.StartFleet(t, commands...)}
	s.traffic = rig.StartTraffic(t, s.fleet, tr.seed, tr.cancels)
	s.traffic.Advance()
	for _, i := range s.random.Perm(len(store.faults)) {
		start := time.Now()
		evidence := store.faults[i](s)
		s.traffic.Advance()
		t.Logf("%s; in full flow again after %v", evidence, time.Since(start).Round(time.Millisecond))
	}
	return s.traffic.Audit()
}
