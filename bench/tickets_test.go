package bench

import (
	"fmt"
	"testing"
	"time"

	"google.golang.org/protobuf/types/known/durationpb"

	"github.com/skillserver/skillserver/internal/load"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
	"github.com/skillserver/skillserver/test/rig"
)

const crowdTickets = 10_000

// minimatch has, by team size, what that matchmaker did with a function that sorts and groups
// tickets, and what the per-match baseline did on the same machine. It is not run here.
var minimatch = map[int32]struct{ perSecond, spread, baseline float64 }{1: {2470, 0.016, 11_200}, 5: {2740, 0.15, 6060}}

// BenchmarkTickets has 10,000 players join at once, each with a watch, and runs to the last match.
// Its queues take only very close matches for a moment and then any, as minimatch does at its
// tick. The default limits would keep a crowd's outliers waiting some seconds for company.
func BenchmarkTickets(b *testing.B) {
	for _, c := range []struct {
		teamSize    int32
		closeWithin float64
		hold        time.Duration
	}{{1, 0.003, 500 * time.Millisecond}, {5, 0.03, 500 * time.Millisecond}, {5, 0.01, 2 * time.Second}} {
		measure(b, fmt.Sprintf("%dv%[1]d/hold=%v", c.teamSize, c.hold), func(b *testing.B) {
			peer := minimatch[c.teamSize]
			speed, limit := baselineRate(b, int(c.teamSize))/peer.baseline, hollowRate(b, c.teamSize)
			report := queueCrowd(b, &pb.Queue{
				Name: "crowd", TeamSizes: []int32{c.teamSize, c.teamSize}, MinBalance: new(pb.Schedule),
				MaxSpread: &pb.Schedule{Start: c.closeWithin, End: 20, Over: durationpb.New(c.hold), Curve: 30},
			})
			b.ReportMetric(report.PerSecond, "tickets/s")
			b.ReportMetric(report.PerSecond/limit, "share-of-grpc-limit")
			b.ReportMetric(speed, "peer-speed")
			b.ReportMetric(report.PerSecond/(peer.perSecond*speed), "x-minimatch")
			b.ReportMetric(report.MeanSpreadTrueSkill, "spread")
			b.ReportMetric(report.MeanSpreadTrueSkill/peer.spread, "spread-x-minimatch")
		})
	}
}

func queueCrowd(b *testing.B, queue *pb.Queue) (report load.TicketsReport) {
	s := openSite(b, 1)
	defer s.close()
	_, err := s.Admin.PutLadder(b.Context(), &pb.PutLadderRequest{Ladder: &pb.Ladder{Model: "trueskill"}})
	must(b, err)
	_, err = s.Admin.PutQueue(b.Context(), &pb.PutQueueRequest{Queue: queue})
	must(b, err)
	rig.Loadgen("tickets", "--server", s.Addr, "--queue", queue.GetName(), "--count", fmt.Sprint(crowdTickets)).RunJSON(b, &report)
	if report.Unmatched > 0 {
		b.Fatalf("%d tickets were left over", report.Unmatched)
	}
	return report
}
