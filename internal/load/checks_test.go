package load

import (
	"context"
	"sync/atomic"
	"testing"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/skillserver/skillserver/client"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// flaw makes a sound server look faulty, by changing or failing each of its responses.
type flaw func(response any) error

// in returns the flaw of spoiling every response of one type.
func in[Response any](spoil func(Response)) flaw {
	return func(response any) error {
		if r, ok := response.(Response); ok {
			spoil(r)
		}
		return nil
	}
}

func inMatches(spoil func(*pb.Match)) flaw {
	return in(func(r interface{ GetTicket() *pb.Ticket }) {
		if match := r.GetTicket().GetMatch(); match != nil {
			spoil(match)
		}
	})
}

func (f flaw) dial(t *testing.T, address string) *client.Client {
	t.Helper()
	unary := func(ctx context.Context, method string, request, response any, conn *grpc.ClientConn, call grpc.UnaryInvoker, options ...grpc.CallOption) error {
		if err := call(ctx, method, request, response, conn, options...); err != nil {
			return err
		}
		return f(response)
	}
	streaming := func(ctx context.Context, desc *grpc.StreamDesc, conn *grpc.ClientConn, method string, open grpc.Streamer, options ...grpc.CallOption) (grpc.ClientStream, error) {
		stream, err := open(ctx, desc, conn, method, options...)
		return flawedStream{stream, f}, err
	}
	return dial(t, address, grpc.WithUnaryInterceptor(unary), grpc.WithStreamInterceptor(streaming))
}

type flawedStream struct {
	grpc.ClientStream
	flaw flaw
}

func (s flawedStream) RecvMsg(response any) error {
	if err := s.ClientStream.RecvMsg(response); err != nil {
		return err
	}
	return s.flaw(response)
}

func TestChecksCatchAFaultyServer(t *testing.T) {
	t.Parallel()
	results, tickets, loop := failure(someResults().Run), failure(someTickets("quick", 8).Run), failure(someLoop().Run)
	countsTwice := in(func(r *pb.GetPlayersResponse) { r.Players[0].Games *= 2 })
	reusesTicket := inMatches(func(m *pb.Match) { m.TicketIds = append(m.TicketIds, "everywhere") })
	for name, test := range map[string]struct {
		run  func(context.Context, *client.Client) error
		flaw flaw
		want string
	}{
		"results counted twice":  {results, countsTwice, "games for"},
		"results lost":           {results, in(func(r *pb.GetLadderResponse) { r.Status.Results /= 2 }), "the ladder gained"},
		"sequence reused":        {results, in(func(r *pb.StreamResultsResponse) { r.GetReceipt().Sequence = 99 }), "sequence 99"},
		"players left out":       {results, in(func(r *pb.StreamResultsResponse) { r.GetReceipt().Changes = nil }), "does not list its players"},
		"results refused":        {results, in(func(r *pb.StreamResultsResponse) { r.Reply = nil }), "has no receipt"},
		"ticket in two matches":  {tickets, reusesTicket, "everywhere is in two matches"},
		"ticket not listed":      {tickets, inMatches(func(m *pb.Match) { m.TicketIds = nil }), "does not list it"},
		"loop counted twice":     {loop, countsTwice, "games for"},
		"loop ticket not listed": {loop, inMatches(func(m *pb.Match) { m.TicketIds = nil }), "does not list it"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			wantError(t, test.run(t.Context(), test.flaw.dial(t, serve(t))), test.want)
		})
	}
}

func TestRefereeChecksTeams(t *testing.T) {
	team := func(ids ...string) *pb.Team {
		team := &pb.Team{}
		for _, id := range ids {
			team.Players = append(team.Players, &pb.Participant{Id: id})
		}
		return team
	}
	party := &pb.Ticket{Id: "t", Players: []*pb.TicketPlayer{{Id: "a"}, {Id: "b"}}}
	for want, teams := range map[string][]*pb.Team{
		"whole party":    {team("a", "c"), team("b", "d")},
		"teams of [2 2]": {team("a", "b", "c"), team("d")},
	} {
		m := newMeter()
		newReferee(&pb.Queue{TeamSizes: []int32{2, 2}}, m).inspect(party, &pb.Match{Teams: teams, TicketIds: []string{"t"}})
		_, err := m.summary(time.Second)
		wantError(t, err, want)
	}
}

// diesAt returns the flaw of being unavailable from the first response of one type on.
func diesAt[Response any]() flaw {
	var dead atomic.Bool
	return func(response any) error {
		if _, last := response.(Response); last {
			dead.Store(true)
		}
		if dead.Load() {
			return status.Error(codes.Unavailable, "gone")
		}
		return nil
	}
}

func TestRunsEndWhenTheServerDies(t *testing.T) {
	t.Parallel()
	results, tickets, loop := someResults(), someTickets("quick", 100), someLoop()
	results.Duration, loop.Duration = time.Hour, time.Hour
	results.Patience, tickets.Patience, loop.Patience = time.Second, time.Second, time.Second
	for name, test := range map[string]struct {
		run  func(context.Context, *client.Client) error
		flaw flaw
		want string
	}{
		"results": {failure(results.Run), diesAt[*pb.StreamResultsResponse](), "no receipt"},
		"tickets": {failure(tickets.Run), diesAt[*pb.CreateTicketResponse](), "has not answered"},
		"loop":    {failure(loop.Run), diesAt[*pb.CreateTicketResponse](), "has not answered"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			wantError(t, test.run(t.Context(), test.flaw.dial(t, serve(t))), test.want)
		})
	}
}
