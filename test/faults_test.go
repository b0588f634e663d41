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
		"sentinel": sentinelRedis,
		"cluster":  clusterRedis,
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
	r := newProxiedRedis(t)
	return r.with(
		killServer, r.freezeLeader(), r.restart(),
		r.cutReply("a result", ratesResults), r.cutReply("a match", formsMatches), r.cutReply("an assignment", assignsMatches),
	)
}

func sentinelRedis(t *testing.T) store {
	sentinel := redistest.StartSentinel(t, durable...)
	return replicated(sentinel.URL(), 2, killServer, failOver(sentinel))
}

func clusterRedis(t *testing.T) store {
	cluster := redistest.StartCluster(t, durable...)
	return replicated(cluster.URL(), 1, killServer, loseShard(cluster, ladderHead), loseShard(cluster, queueHead))
}

// replicated returns a store whose servers wait for the given number of replicas.
func replicated(url string, replicas int, faults ...fault) store {
	flags := []string{"--redis", url, "--redis-replicas", fmt.Sprint(replicas)}
	return store{flags: [...][]string{flags, flags, flags}, faults: faults}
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
		if s.traffic.Doomed() {
			break
		}
		start := time.Now()
		evidence := store.faults[i](s)
		s.traffic.Advance()
		t.Logf("%s (%v)", evidence, time.Since(start).Round(time.Millisecond))
	}
	return s.traffic.Audit()
}
