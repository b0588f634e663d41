package bench

import (
	"context"
	"fmt"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"
	"google.golang.org/protobuf/types/known/durationpb"

	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
	"github.com/skillserver/skillserver/test/rig"
)

// creators is how many tickets are being created at once.
const creators = 64

// BenchmarkLastTicket times a quiet server from the sending of the ticket that completes
// a 5v5 until the watchers of all ten have heard.
func BenchmarkLastTicket(b *testing.B) {
	const matches, seats = 500, 10
	measure(b, "5v5", func(b *testing.B) {
		s := openSite(b, 1)
		defer s.close()
		var took []time.Duration
		for match := range matches {
			ctx, hangUp := context.WithCancel(b.Context())
			var watches []pb.MatchmakingService_WatchTicketClient
			var sent time.Time
			for seat := range seats {
				sent = time.Now()
				watch, err := s.joinAndWatch(ctx, "5v5", rig.PlayerID(match*seats+seat))
				must(b, err)
				watches = append(watches, watch)
			}
			var formed *pb.Match
			for _, watch := range watches {
				for formed = nil; formed == nil; {
					news, err := watch.Recv()
					must(b, err)
					formed = news.GetTicket().GetMatch()
				}
			}
			took = append(took, time.Since(sent))
			_, err := s.Matchmaking.AssignMatch(ctx, &pb.AssignMatchRequest{Queue: "5v5", MatchId: formed.GetId(), Connection: "bench"})
			must(b, err)
			hangUp()
		}
		b.ReportMetric(percentile(took, 50), "p50-ms")
		b.ReportMetric(percentile(took, 99), "p99-ms")
	})
}

// BenchmarkIdleWatchers counts Redis's commands while tickets wait that cannot match:
// first with one watcher, and then with 50,000.
func BenchmarkIdleWatchers(b *testing.B) {
	const watchers = 50_000
	measure(b, "50000", func(b *testing.B) {
		s := openSite(b, 1)
		defer s.close()
		// Players who name no role would take any, and these all want the same one.
		_, err := s.Admin.PutQueue(b.Context(), &pb.PutQueueRequest{Queue: &pb.Queue{
			Name: "idle", TeamSizes: []int32{2, 2}, Roles: map[string]int32{"tank": 1, "damage": 1}, TicketTtl: durationpb.New(time.Hour),
		}})
		must(b, err)
		commandsPerSecond := func(first, end int) float64 {
			var group errgroup.Group
			group.SetLimit(creators)
			for i := first; i < end; i++ {
				group.Go(func() error {
					watch, err := s.joinAndWatch(b.Context(), "idle", rig.PlayerID(i), "damage")
					if err == nil {
						_, err = watch.Recv()
					}
					return err
				})
			}
			must(b, group.Wait())
			before := s.redisFigure(b, "Stats", "total_commands_processed")
			time.Sleep(*loadFor)
			return (s.redisFigure(b, "Stats", "total_commands_processed") - before) / loadFor.Seconds()
		}
		one, all := commandsPerSecond(0, 1), commandsPerSecond(1, watchers)
		open := fmt.Sprintf("skillserver_open_streams{method=%q}", "skillserver.v1.MatchmakingService.WatchTicket")
		if got := s.Metric(open); got != watchers {
			b.Fatalf("%v watches are open", got)
		}
		b.ReportMetric(all, "commands/s")
		b.ReportMetric(all/one, "x-one-watcher")
		s.reportPeakMemory(b)
	})
}

func (s *site) joinAndWatch(ctx context.Context, queue, player string, roles ...string) (pb.MatchmakingService_WatchTicketClient, error) {
	ticket := &pb.Ticket{Queue: queue, Id: player, Players: []*pb.TicketPlayer{{Id: player, Roles: roles}}}
	if _, err := s.Matchmaking.CreateTicket(ctx, &pb.CreateTicketRequest{Ticket: ticket}); err != nil {
		return nil, err
	}
	return s.Matchmaking.WatchTicket(ctx, &pb.WatchTicketRequest{Queue: queue, TicketId: player})
}
