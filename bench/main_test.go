package bench

import (
	"context"
	"flag"
	"fmt"
	"os"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/skillserver/skillserver/internal/cache/redistest"
	"github.com/skillserver/skillserver/test/rig"
)

var loadFor = flag.Duration("load", 10*time.Second, "how long each load lasts")

func TestMain(m *testing.M) {
	if flag.Parse(); flag.Lookup("test.bench").Value.String() == "" {
		os.Exit(m.Run()) // nothing needs the programs
	}
	if rig.RaceDetector() {
		fmt.Fprintln(os.Stderr, "leave out -race: the detector would be most of what is measured")
		os.Exit(2)
	}
	rig.Main(m)
}

// measure runs a benchmark whose figures are its own metrics, and not its duration.
func measure(b *testing.B, name string, once func(b *testing.B)) {
	b.Run(name, func(b *testing.B) {
		for b.Loop() {
			once(b)
		}
		b.ReportMetric(0, "ns/op")
	})
}

// site is servers on a Redis of their own.
type site struct {
	*rig.Server // the first
	servers     []*rig.Server
	redis       *redistest.Server
}

func openSite(b *testing.B, servers int, redisArgs ...string) *site {
	s := &site{redis: redistest.Start(b, redisArgs...)}
	for range servers {
		s.servers = append(s.servers, rig.Serve(b, "--redis", s.redis.URL()))
	}
	s.Server = s.servers[0]
	return s
}

// close frees the cores for the next measurement.
func (s *site) close() {
	for _, server := range s.servers {
		server.Kill()
	}
	s.redis.Kill()
}

// redisFigure returns a number from Redis's INFO.
func (s *site) redisFigure(b *testing.B, section, name string) float64 {
	figure, err := strconv.ParseFloat(s.redis.Client().InfoMap(context.Background()).Item(section, name), 64)
	must(b, err)
	return figure
}

// reportPeakMemory reports the server's, where the system tells it.
func (s *site) reportPeakMemory(b *testing.B) {
	if peak, err := s.PeakMemory(); err != nil {
		b.Logf("no figure for memory: %v", err)
	} else {
		b.ReportMetric(float64(peak)/1e6, "server-MB")
	}
}

// percentile returns the time, in milliseconds, within which that many of a hundred fall.
func percentile(times []time.Duration, percent int) float64 {
	slices.Sort(times)
	return times[(len(times)*percent+99)/100-1].Seconds() * 1000
}

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}
