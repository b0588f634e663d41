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

// minimatch is what that matchmaker did with 10,000 tickets and a function that sorts and groups
// them, and what the per-match baseline did on the same machine. It is not run here.
var minimatch = []struct {
	teamSize                    int32
	perSecond, spread, baseline float64
}{{1, 2470, 0.016, 11_200}, {5, 2740, 0.15, 6060}}

// BenchmarkTickets has 10,000 players join at once, each with a watch, and runs to the last match.
func BenchmarkTickets(b *testing.B) {
	for _, peer := range minimatch {
		measure(b, fmt.Sprintf("%dv%[1]d", peer.teamSize), func(b *testing.B) {
			speed := baselineRate(b, int(peer.teamSize)) / peer.baseline
			s := openSite(b, 1)
			defer s.close()
			_, err := s.Admin.PutLadder(b.Context(), &pb.PutLadderRequest{Ladder: &pb.Ladder{Model: "trueskill"}})
			must(b, err)
			_, err = s.Admin.PutQueue(b.Context(), &pb.PutQueueRequest{Queue: crowdQueue(peer.teamSize)})
			must(b, err)

			var report load.TicketsReport
			rig.Loadgen("tickets", "--server", s.Addr, "--queue", "crowd", "--count", "10000").RunJSON(b, &report)
			if report.Unmatched > 0 {
				b.Fatalf("%d tickets were left over", report.Unmatched)
			}
			b.ReportMetric(report.PerSecond, "tickets/s")
			b.ReportMetric(speed, "peer-speed")
			b.ReportMetric(report.PerSecond/(peer.perSecond*speed), "x-minimatch")
			b.ReportMetric(report.MeanSpreadTrueSkill, "spread")
			b.ReportMetric(report.MeanSpreadTrueSkill/peer.spread, "spread-x-minimatch")
		})
	}
}

// crowdQueue takes only very close matches for a moment and then any, as minimatch does at its
// tick. The default limits would keep a crowd's outliers waiting some seconds for company.
func crowdQueue(teamSize int32) *pb.Queue {
	return &pb.Queue{
		Name: "crowd", TeamSizes: []int32{teamSize, teamSize}, MinBalance: new(pb.Schedule),
		MaxSpread: &pb.Schedule{Start: 0.003 * float64(2*teamSize-1), End: 20, Over: durationpb.New(500 * time.Millisecond), Curve: 50},
	}
}
