package redistest

import (
	"testing"

	"github.com/redis/go-redis/v9"
)

// survivesTwoFailovers shows that a killed primary is replaced, and comes back with the data.
func survivesTwoFailovers(t *testing.T, rdb redis.UniversalClient, replicas int, primary func() *Server, revive func(*Server)) {
	defer rdb.Close()
	if err := rdb.Set(t.Context(), "champion", "ada", 0).Err(); err != nil {
		t.Fatal(err)
	}
	for range 2 {
		killed := primary()
		killed.must("set", "{champion}:barrier", "")
		killed.must("wait", replicas, 0)
		killed.Kill()
		revive(killed)

		if err := killed.follows(primary()); err != nil {
			t.Fatal(err)
		}
		if got, err := primary().Client().Get(t.Context(), "champion").Result(); got != "ada" {
			t.Fatalf("after a failover GET = %q, %v", got, err)
		}
	}
}

func TestSentinelsReplaceAKilledPrimary(t *testing.T) {
	t.Parallel()
	s := StartSentinel(t)
	options, err := redis.ParseFailoverURL(s.URL())
	if err != nil {
		t.Fatal(err)
	}
	survivesTwoFailovers(t, redis.NewFailoverClient(options), 2, s.Primary, s.Revive)
}

func TestAClusterReplacesAKilledPrimary(t *testing.T) {
	t.Parallel()
	c := StartCluster(t)
	options, err := redis.ParseClusterURL(c.URL())
	if err != nil {
		t.Fatal(err)
	}
	survivesTwoFailovers(t, redis.NewClusterClient(options), 1, func() *Server { return c.Primary("champion") }, c.Revive)
}
