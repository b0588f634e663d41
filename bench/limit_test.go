package bench

import (
	"io"
	"net"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/skillserver/skillserver/internal/cache/redistest"
)

// redisLimit returns how many results a second Redis takes with nothing else to do. An
// append-only file records a real run's writes, which are then poured into a fresh Redis.
func redisLimit(b *testing.B, teamSize int) (perSecond float64) {
	dir := b.TempDir()
	s := openSite(b, 1, "--dir", dir, "--appendonly", "yes", "--appendfsync", "no", "--auto-aof-rewrite-percentage", "0")
	results := sendResults(b, teamSize, s.servers)[0].Count
	keys := s.redis.Client().DBSize(b.Context()).Val()
	s.close()
	writes, err := os.ReadFile(filepath.Join(dir, "appendonlydir", "appendonly.aof.1.incr.aof"))
	must(b, err)

	fresh := redistest.Start(b)
	defer fresh.Kill()
	conn, err := net.Dial("tcp", fresh.Addr())
	must(b, err)
	defer conn.Close()
	start := time.Now()
	go func() { _, _ = conn.Write(append(writes, "QUIT\r\n"...)) }() // a failure shows in the keys
	_, err = io.Copy(io.Discard, conn)
	must(b, err)
	elapsed := time.Since(start)
	if got := fresh.Client().DBSize(b.Context()).Val(); got != keys {
		b.Fatalf("the recording left %d keys of %d", got, keys)
	}
	return float64(results) / elapsed.Seconds()
}
