package redistest

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
)

const (
	shards = 3
	slots  = 16384
)

// Cluster is three primaries with a replica each. Its methods belong to the test's goroutine.
type Cluster struct {
	tb     testing.TB
	shards [shards][]*Server // the two of a shard swap roles, but never move to another
}

// StartCluster returns once every slot is served and a failover could succeed.
// It gives args to every node, and is otherwise like [Start].
func StartCluster(tb testing.TB, args ...string) *Cluster {
	tb.Helper()
	args = slices.Concat(quickReplication, []string{
		"--cluster-node-timeout", failureTimeout,
		"--cluster-replica-validity-factor", "0", // a busy machine must not disqualify the only replica
	}, args)
	c := &Cluster{tb: tb}
	for i := range c.shards {
		c.shards[i] = []*Server{start(tb, &Server{args: args, clustered: true}), start(tb, &Server{args: args, clustered: true})}
		c.shards[i][0].must("cluster", "addslotsrange", firstSlot(i), firstSlot(i+1)-1)
	}
	nodes := c.Nodes()
	for i, node := range nodes {
		node.must("cluster", "set-config-epoch", i+1)
		for _, earlier := range nodes[:i] {
			node.must("cluster", "meet", "127.0.0.1", earlier.port, earlier.busPort)
		}
	}
	for _, shard := range c.shards {
		await(tb, "a replica to meet its primary", func() error {
			id, err := shard[0].client.ClusterMyID(tb.Context()).Result()
			return errors.Join(err, shard[1].client.ClusterReplicate(tb.Context(), id).Err())
		})
	}
	await(tb, "the cluster to form", c.settled)
	return c
}

func firstSlot(shard int) int { return shard * slots / shards }

// URL names every node.
func (c *Cluster) URL() string { return seedURL(c.Nodes()) }

// Nodes returns the primaries and the replicas, whether or not they run.
func (c *Cluster) Nodes() []*Server { return slices.Concat(c.shards[:]...) }

// Primary waits until the shard that holds a key has a primary that runs, and returns it.
func (c *Cluster) Primary(key string) *Server {
	c.tb.Helper()
	return c.awaitPrimary(c.shardOf(key))
}

// Replica returns the other node of the shard that holds a key.
func (c *Cluster) Replica(key string) *Server {
	c.tb.Helper()
	shard := c.shardOf(key)
	return shard[1-slices.Index(shard, c.awaitPrimary(shard))]
}

// KillPrimary kills the primary that holds a key and returns it, without waiting for the failover.
func (c *Cluster) KillPrimary(key string) *Server {
	c.tb.Helper()
	primary := c.Primary(key)
	primary.Kill()
	return primary
}

// Revive waits for any failover, then restarts a killed node, which becomes a replica.
// It returns once another failover could succeed.
func (c *Cluster) Revive(killed *Server) {
	c.tb.Helper()
	for _, shard := range c.shards {
		c.awaitPrimary(shard)
	}
	killed.Restart()
	await(c.tb, "the cluster to heal", c.settled)
}

func (c *Cluster) shardOf(key string) []*Server {
	c.tb.Helper()
	slot, err := others(c.Nodes(), nil)[0].client.ClusterKeySlot(c.tb.Context(), key).Result()
	if err != nil {
		c.tb.Fatalf("find the slot of %q: %v", key, err)
	}
	shard := 0
	for int(slot) >= firstSlot(shard+1) {
		shard++
	}
	return c.shards[shard]
}

func (c *Cluster) awaitPrimary(shard []*Server) (primary *Server) {
	c.tb.Helper()
	await(c.tb, "a shard to have a primary", func() (err error) {
		primary, err = primaryOf(shard)
		return err
	})
	return primary
}

func primaryOf(shard []*Server) (*Server, error) {
	primaries := slices.DeleteFunc(slices.Clone(shard), func(s *Server) bool { return !s.isPrimary() })
	if len(primaries) != 1 {
		return nil, fmt.Errorf("the shard of %s has %d", shard[0].Addr(), len(primaries))
	}
	return primaries[0], nil
}

// settled returns an error unless every replica is in step, and every node knows it.
func (c *Cluster) settled() error {
	for _, shard := range c.shards {
		primary, err := primaryOf(shard)
		if err != nil {
			return err
		}
		for _, replica := range others(shard, primary) {
			if err := replica.follows(primary); err != nil {
				return err
			}
		}
	}
	for _, node := range c.Nodes() {
		state, peers := node.client.ClusterInfo(c.tb.Context()).Val(), node.client.ClusterNodes(c.tb.Context()).Val()
		if !strings.Contains(state, "cluster_state:ok") || strings.Count(peers, "slave") != shards || strings.Contains(peers, "fail") {
			return fmt.Errorf("%s sees\n%s%s", node.Addr(), state, peers)
		}
	}
	return nil
}
