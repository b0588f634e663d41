//go:build unix

package test

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"syscall"
	"testing"

	"google.golang.org/protobuf/proto"

	"github.com/skillserver/skillserver/internal/cache/record"
	"github.com/skillserver/skillserver/internal/cache/redistest"
	"github.com/skillserver/skillserver/test/rig"
)

const (
	ladderKeys = "skillserver:{ladder:league}:"
	queueKeys  = "skillserver:{queue:" + rig.TrafficQueue + "}:"

	ladderHead, queueHead = ladderKeys + "head", queueKeys + "head"
)

// A fault does its damage, fails the test unless that can be seen, and repairs it.
// It returns what it saw.
type fault func(scene) (evidence string)

func killServer(s scene) string {
	place := s.random.IntN(fleetSize)
	victim := s.fleet.Server(place)
	victim.Signal(syscall.SIGKILL)
	if code := victim.Wait(); code != -1 {
		s.Fatalf("server %d had already ended, with exit code %d", place, code)
	}
	s.traffic.AwaitSetback()
	s.fleet.Replace(place)
	return fmt.Sprintf("server %d was killed", place)
}

func failOver(sentinel *redistest.Sentinel) fault {
	return func(s scene) string {
		return losePrimary(s, "the Sentinels' primary", sentinel.Primary, sentinel.Replicas(), sentinel.Revive)
	}
}

func loseShard(cluster *redistest.Cluster, key string) fault {
	return func(s scene) string {
		primary := func() *redistest.Server { return cluster.Primary(key) }
		return losePrimary(s, "the primary of "+key, primary, []*redistest.Server{cluster.Replica(key)}, cluster.Revive)
	}
}

// losePrimary first cuts the replicas off. On loopback they would otherwise have every
// write at once, and a server that never waited for them would pass.
func losePrimary(s scene, what string, primary func() *redistest.Server, replicas []*redistest.Server, revive func(*redistest.Server)) string {
	old := primary()
	var reattach []func()
	for _, replica := range replicas {
		reattach = append(reattach, replica.Detach())
	}
	s.traffic.AwaitAnswers()
	old.Kill()
	for _, undo := range reattach {
		undo()
	}
	revive(old)
	heir := primary()
	if heir == old {
		s.Fatalf("%s is still %s", what, old.Addr())
	}
	return fmt.Sprintf("%s moved from %s to %s", what, old.Addr(), heir.Addr())
}

// proxiedRedis is one Redis that each server reaches through a proxy of its own.
type proxiedRedis struct {
	redis   *redistest.Server
	proxies [fleetSize]*redistest.Proxy
}

func newProxiedRedis(t *testing.T) proxiedRedis {
	r := proxiedRedis{redis: redistest.Start(t, durable...)}
	for place := range r.proxies {
		r.proxies[place] = redistest.StartProxy(t, r.redis)
	}
	return r
}

func (r proxiedRedis) with(faults ...fault) store {
	s := store{faults: faults}
	for place, proxy := range r.proxies {
		// With the usual timeout, a thawed leader would give up its commit before the fence could stop it.
		s.flags[place] = []string{"--redis", proxy.URL() + "?read_timeout=" + rig.Patience.String()}
	}
	return s
}

func (r proxiedRedis) restart() fault {
	return func(s scene) string {
		before := r.redis.RunID()
		r.redis.Kill()
		s.traffic.AwaitSetback()
		r.redis.Restart()
		after := r.redis.RunID()
		if after == before {
			s.Fatalf("Redis still has the run id %q", before)
		}
		return fmt.Sprintf("Redis was killed as run %.8s and came back as %.8s", before, after)
	}
}

func (r proxiedRedis) cutReply(what string, wants func([]byte) bool) fault {
	return func(s scene) string {
		place, _ := r.catch(s, (*redistest.Proxy).CutReply, wants)
		return fmt.Sprintf("server %d lost the reply to its commit of %s", place, what)
	}
}

// freezeLeader stops the leader at the worst moment, with matches found and not yet
// committed, and thaws it once another has led the queue and matched the same tickets.
func (r proxiedRedis) freezeLeader() fault {
	return func(s scene) string {
		place, commit := r.catch(s, (*redistest.Proxy).Hold, formsMatches)
		leader := s.fleet.Server(place)
		leader.Signal(syscall.SIGSTOP)
		frozen, heir := r.lease(s), uint64(0)
		rig.Await(s, "another server to take the lease", func() error {
			if heir = r.lease(s); heir == frozen {
				return errors.New("the frozen one has it")
			}
			return nil
		})
		s.traffic.AwaitMatches(3)
		commit.Release()
		leader.Signal(syscall.SIGCONT)
		return fmt.Sprintf("server %d was frozen until the lease passed from %x to %x", place, frozen, heir)
	}
}

// catch sets a trap for each server, and returns the first that springs.
func (r proxiedRedis) catch(s scene, set func(*redistest.Proxy, func([]byte) bool) *redistest.Trap, wants func([]byte) bool) (place int, sprung *redistest.Trap) {
	var traps []*redistest.Trap
	for _, proxy := range r.proxies {
		traps = append(traps, set(proxy, wants))
	}
	rig.Await(s, "a commit to catch", func() error {
		if place = slices.IndexFunc(traps, (*redistest.Trap).Sprung); place < 0 {
			return errors.New("no trap has sprung")
		}
		return nil
	})
	for _, trap := range traps {
		if trap != traps[place] {
			trap.Release()
		}
	}
	return place, traps[place]
}

// lease returns the fencing token in the queue's head.
func (r proxiedRedis) lease(s scene) uint64 {
	stored, err := r.redis.Client().Get(s.Context(), queueHead).Bytes()
	must(s, err)
	var head record.QueueHead
	must(s, proto.Unmarshal(stored[1:], &head)) // after the format version
	return head.GetLease()
}

func ratesResults(request []byte) bool {
	return has(request, "\nxadd\r") && has(request, ladderKeys)
}

// formsMatches knows a commit that only a leader makes: it frees players and ends no ticket.
func formsMatches(request []byte) bool {
	return has(request, command("hdel", queueKeys+"holders")) && !has(request, queueKeys+"tickets:")
}

func assignsMatches(request []byte) bool { return has(request, command("hdel", queueKeys+"matches")) }

// command returns a command and its key as they are on the wire.
func command(name, key string) string { return fmt.Sprintf("%s\r\n$%d\r\n%s\r\n", name, len(key), key) }

func has(request []byte, text string) bool { return bytes.Contains(request, []byte(text)) }
