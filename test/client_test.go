package test

import (
	"context"
	"errors"
	"net"
	"slices"
	"testing"

	"google.golang.org/grpc"

	"github.com/skillserver/skillserver/client"
	"github.com/skillserver/skillserver/internal/game"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
	"github.com/skillserver/skillserver/test/rig"
)

func TestAPartysWaitOutlastsARestart(t *testing.T) {
	t.Parallel()
	onEachStore(t, func(t *testing.T, store []string) {
		const queue, arena = "2v2", "arena:7777"
		ctx, fleet := rig.Context(t), rig.StartFleet(t, rig.ServeCommand(store...))
		c := dialLatest(t, fleet)
		go func() {
			_ = c.HostMatches(ctx, &pb.ClaimMatchesRequest{Queue: queue}, client.Host{ // it ends with the test
				Allocate: func(context.Context, *pb.Match) (string, error) { return arena, nil },
			})
		}()
		var match *pb.Match
		found := make(chan error, 1)
		go func() {
			var err error
			match, err = c.FindMatch(ctx, &pb.Ticket{Queue: queue, Id: "party", Players: []*pb.TicketPlayer{{Id: "ann"}, {Id: "bob"}}})
			found <- err
		}()
		awaitTicket := func() (ticket *pb.Ticket) {
			rig.Await(t, "the party's ticket", func() error {
				stored, err := fleet.Server(0).Matchmaking.GetTicket(ctx, &pb.GetTicketRequest{Queue: queue, TicketId: "party"})
				ticket = stored.GetTicket()
				return err
			})
			return ticket
		}
		before := awaitTicket()

		fleet.Server(0).Kill()
		fleet.Replace(0)

		// Redis keeps the party's place. The embedded store forgets it, so the client queues it again.
		kept := awaitTicket().GetCreatedAt().AsTime().Equal(before.GetCreatedAt().AsTime())
		if want := store[0] == "--redis"; kept != want {
			t.Errorf("the ticket kept its place: %t, want %t", kept, want)
		}
		must(t, errors.Join(fleet.Server(0).Join(ctx, queue, "cy"), fleet.Server(0).Join(ctx, queue, "di")))
		must(t, <-found)
		if match.GetConnection() != arena || !hasTeam(match.GetTeams(), "ann", "bob") {
			t.Errorf("want ann and bob on one team at %s, got %v", arena, match)
		}
	})
}

// dialLatest returns a client that reaches whichever server is first in the fleet, as behind a
// load balancer. A restart on the same port could lose that port to another test.
func dialLatest(t *testing.T, fleet *rig.Fleet) *client.Client {
	t.Helper()
	c, err := client.Dial("passthrough:///fleet", grpc.WithContextDialer(func(ctx context.Context, _ string) (net.Conn, error) {
		return new(net.Dialer).DialContext(ctx, "tcp", fleet.Server(0).Addr)
	}))
	must(t, err)
	t.Cleanup(func() { _ = c.Close() })
	return c
}

// hasTeam reports whether one of the teams is these players, given in order of id.
func hasTeam(teams []*pb.Team, players ...string) bool {
	return slices.ContainsFunc(teams, func(team *pb.Team) bool {
		return slices.Equal(slices.Sorted(slices.Values(game.PlayerIDs([]*pb.Team{team}))), players)
	})
}
