package redistest

import (
	"errors"
	"testing"

	"github.com/redis/go-redis/v9"
)

func TestRestartKeepsOnlyWhatIsPersisted(t *testing.T) {
	for name, test := range map[string]struct {
		args []string
		want int64
	}{
		"by default":          {want: 0},
		"an append-only file": {args: []string{"--appendonly", "yes", "--appendfsync", "always"}, want: 1},
	} {
		t.Run(name, func(t *testing.T) {
			server := Start(t, test.args...)
			rdb := redis.NewClient(&redis.Options{Addr: server.Addr()})
			defer rdb.Close()
			if err := rdb.Set(t.Context(), "champion", "ada", 0).Err(); err != nil {
				t.Fatal(err)
			}

			server.Restart()

			if got, err := rdb.Exists(t.Context(), "champion").Result(); err != nil || got != test.want {
				t.Errorf("after a restart EXISTS = %d, %v; want %d", got, err, test.want)
			}
		})
	}
}

func TestAnotherRedisOnThePortIsNotMistakenForOurs(t *testing.T) {
	second := &Server{tb: t, dir: t.TempDir(), port: Start(t).port}
	defer second.Kill()
	if err := second.launch(); !errors.Is(err, errPortTaken) {
		t.Errorf("launch = %v, want %v", err, errPortTaken)
	}
}
