package server_test

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/protobuf/types/known/durationpb"

	"github.com/skillserver/skillserver/internal/game"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// sides returns each team's player ids in a form that ignores order.
func sides(teams []*pb.Team) []string {
	var all []string
	for _, team := range teams {
		all = append(all, fmt.Sprint(slices.Sorted(slices.Values(game.PlayerIDs([]*pb.Team{team})))))
	}
	slices.Sort(all)
	return all
}

func TestATicketGoesFromQueueToGameServer(t *testing.T) {
	onEachStore(t, func(f *fixture) {
		f.create(ticket("2v2", "duo", "ann", "bob"))
		watch := f.watch("2v2", "duo")
		expect := func(state pb.TicketState) *pb.Ticket {
			response, err := watch.Recv()
			f.ok(err)
			f.same("state", response.GetTicket().GetState(), state)
			return response.GetTicket()
		}
		expect(queued)
		f.create(ticket("2v2", "cy"))
		f.create(ticket("2v2", "di"))

		match := f.claim(&pb.ClaimMatchesRequest{Queue: "2v2"})()
		f.same("teams", sides(match.GetTeams()), []string{"[ann bob]", "[cy di]"})
		f.same("the watcher's match", expect(matched).GetMatch(), match)
		f.same("a late cancel", f.cancel("2v2", "cy").GetMatch(), match)

		f.ok(f.assign(match, "10.0.0.7:7777"))
		f.ok(f.assign(match, "10.0.0.7:7777"))
		f.fails(f.assign(match, "10.0.0.8:7777"), codes.FailedPrecondition, "already assigned")
		f.same("connection", expect(assigned).GetMatch().GetConnection(), "10.0.0.7:7777")
		if _, err := watch.Recv(); !errors.Is(err, io.EOF) {
			f.Errorf("the watch ended with %v", err)
		}
		f.same("a resend", f.create(ticket("2v2", "cy")), f.get("2v2", "cy"))

		for i, team := range match.GetTeams() {
			team.Rank = new(int32(i))
		}
		f.report(&pb.MatchResult{Ladder: match.GetLadder(), MatchId: match.GetId(), Teams: match.GetTeams()})
	})
}

func TestAPlayerWaitsOnOneTicket(t *testing.T) {
	onEachStore(t, func(f *fixture) {
		first := f.create(ticket("5v5", "t1", "ann"))
		f.same("a resend", f.create(ticket("5v5", "t1", "ann")), first)
		_, err := f.tryCreate(ticket("5v5", "t1", "bob"))
		f.fails(err, codes.AlreadyExists, "other content")
		_, err = f.tryCreate(ticket("5v5", "t2", "bob", "ann"))
		f.fails(err, codes.AlreadyExists, `"t1"`)
		f.create(ticket("5v5", "t3", "bob"))
		f.create(ticket("2v2", "t1", "ann"))

		f.same("state", f.cancel("5v5", "t1").GetState(), cancelled)
		if again := f.create(ticket("5v5", "", "ann")); again.GetId() == "" {
			f.Error("the server made no id")
		}
		f.same("a second cancel", f.cancel("5v5", "t1").GetState(), cancelled)
		_, err = f.tryCreate(ticket("5v5", "t4", "ann"))
		f.fails(err, codes.AlreadyExists, "ann")
	})
}

func TestBadTickets(t *testing.T) {
	f := onEmbedded(t)
	_, err := f.tryCreate(ticket("2v2", "t", "a", "b", "c"))
	f.fails(err, codes.InvalidArgument, "fits no team")
	_, err = f.tryCreate(ticket("2v2", "t", "a", "a"))
	f.fails(err, codes.InvalidArgument, "players[1].id")
	_, err = f.tryCreate(&pb.Ticket{Queue: "2v2"})
	f.fails(err, codes.InvalidArgument, "players")
	fat := ticket("2v2", "t")
	fat.Attributes = map[string]string{"notes": strings.Repeat("x", 1<<20)}
	_, err = f.tryCreate(fat)
	f.fails(err, codes.InvalidArgument, "the limit is")
	_, err = f.tryCreate(ticket("nowhere", "t"))
	f.fails(err, codes.NotFound, "no queue")
	_, err = f.watch("2v2", "t").Recv()
	f.fails(err, codes.NotFound, "no ticket")
	_, err = f.Matchmaking.CancelTicket(f.ctx, &pb.CancelTicketRequest{Queue: "2v2", TicketId: "t"})
	f.fails(err, codes.NotFound, "no ticket")
	f.fails(f.assign(&pb.Match{Queue: "2v2", Id: "m"}, "here"), codes.NotFound, "no match")
}

func TestTicketsAndMatchesExpire(t *testing.T) {
	onEachStore(t, func(f *fixture) {
		brief := durationpb.New(200 * time.Millisecond)
		f.putQueue(&pb.Queue{Name: "lonely", TeamSizes: []int32{1, 1}, TicketTtl: brief})
		f.create(ticket("lonely", "ann"))
		f.await("lonely", "ann", expired)
		f.create(ticket("lonely", "again", "ann"))

		f.putQueue(&pb.Queue{Name: "unserved", TeamSizes: []int32{1, 1}, AssignTimeout: brief})
		f.create(ticket("unserved", "ann"))
		f.create(ticket("unserved", "bob"))
		match := f.await("unserved", "ann", expired).GetMatch()
		f.same("the expired ticket's match", sides(match.GetTeams()), []string{"[ann]", "[bob]"})
		f.fails(f.assign(match, "late"), codes.FailedPrecondition, "assign_timeout")
	})
}

func TestAnOfferHoldsItsClaimerUntilAssignedOrLapsed(t *testing.T) {
	onEachStore(t, func(f *fixture) {
		for _, id := range []string{"a", "b", "c", "d"} {
			f.create(ticket("1v1", id))
		}
		f.await("1v1", "d", matched)
		one, other := f.claim(&pb.ClaimMatchesRequest{Queue: "1v1"}), f.claim(&pb.ClaimMatchesRequest{Queue: "1v1"})
		if first, second := one(), other(); first.GetId() == second.GetId() {
			f.Error("two claimers hold one match")
		}

		f.putQueue(&pb.Queue{Name: "q", TeamSizes: []int32{1, 1}, OfferTimeout: durationpb.New(100 * time.Millisecond)})
		f.create(ticket("q", "a"))
		f.create(ticket("q", "b"))
		ignored := f.claim(&pb.ClaimMatchesRequest{Queue: "q"})()
		f.same("the match offered again", f.claim(&pb.ClaimMatchesRequest{Queue: "q"})(), ignored)
	})
}

func TestLimitsHoldUntilTheyWidenOrTheQueueChanges(t *testing.T) {
	onEachStore(t, func(f *fixture) {
		f.rate(map[string]float64{"low": 10, "high": 40, "mid": 25, "mid2": 25})
		anyBalance := &pb.Schedule{}
		queue := &pb.Queue{Name: "q", TeamSizes: []int32{1, 1}, MinBalance: anyBalance, MaxSpread: &pb.Schedule{Start: 1, End: 1}}
		f.putQueue(queue)
		for _, id := range []string{"low", "high", "mid", "mid2"} {
			f.create(ticket("q", id))
		}
		f.same("teams", sides(f.await("q", "mid", matched).GetMatch().GetTeams()), []string{"[mid2]", "[mid]"})
		f.same("the outlier", f.get("q", "low").GetState(), queued)

		queue.MaxSpread = &pb.Schedule{Start: 1, End: 8, Over: durationpb.New(time.Second)}
		f.putQueue(queue)
		if spread := f.await("q", "low", matched).GetMatch().GetSpread(); spread < 7.19 || spread > 7.21 {
			f.Errorf("spread = %v, want 30 points over beta", spread)
		}
	})
}

func TestWaitingTicketsFollowTheLaddersParameters(t *testing.T) {
	f := onEmbedded(t)
	f.rate(map[string]float64{"low": 25, "high": 35, "a": 60, "b": 60})
	f.putQueue(&pb.Queue{Name: "q", TeamSizes: []int32{1, 1}, MinBalance: &pb.Schedule{}, MaxSpread: &pb.Schedule{Start: 1, End: 1}})
	for _, id := range []string{"low", "high", "a", "b"} {
		f.create(ticket("q", id))
	}
	f.await("q", "b", matched) // so the other two are in the pool
	f.putLadder(&pb.Ladder{Model: "trueskill", Params: map[string]float64{"beta": 100}})
	f.await("q", "low", matched)
}

func TestCancelsRacingTwoServersNeverSplitOrDoubleAMatch(t *testing.T) {
	onEachStore(t, func(f *fixture) {
		servers := []*fixture{f, serve(f.T, f.store)}
		const tickets = 200
		told := make([]*pb.Ticket, tickets)
		var clients sync.WaitGroup
		for i := range tickets {
			clients.Go(func() {
				_, err := servers[i%2].tryCreate(ticket("2v2", fmt.Sprint(i)))
				if err == nil && i%3 == 0 {
					var response *pb.CancelTicketResponse
					response, err = servers[i/2%2].Matchmaking.CancelTicket(f.ctx, &pb.CancelTicketRequest{Queue: "2v2", TicketId: fmt.Sprint(i)})
					told[i] = response.GetTicket()
				}
				if err != nil {
					f.Error(err)
				}
			})
		}
		clients.Wait()

		left := 0
		for _, answer := range told {
			if answer.GetState() != cancelled {
				left++
			}
		}
		next, matchOf := servers[1].claim(&pb.ClaimMatchesRequest{Queue: "2v2", MaxUnassigned: 5}), make(map[string]string)
		for range left / 4 {
			match := next()
			f.ok(f.assign(match, "here"))
			f.same("tickets in a match", len(match.GetTicketIds()), 4)
			for _, id := range match.GetTicketIds() {
				if matchOf[id] != "" {
					f.Errorf("ticket %s is in two matches", id)
				}
				matchOf[id] = match.GetId()
			}
		}
		for _, answer := range told {
			f.same("the match that a cancel was told of", answer.GetMatch().GetId(), matchOf[answer.GetId()])
		}
	})
}

func TestBalanceTeams(t *testing.T) {
	f := onEmbedded(t)
	f.rate(map[string]float64{"a": 40, "b": 30, "c": 20, "d": 10})
	lobby := teams("a b c d")[0].GetPlayers()
	balance := func(sizes ...int32) (*pb.BalanceTeamsResponse, error) {
		return f.Matchmaking.BalanceTeams(f.ctx, &pb.BalanceTeamsRequest{Players: lobby, TeamSizes: sizes})
	}
	response, err := balance()
	f.ok(err)
	f.same("teams", sides(response.GetTeams()), []string{"[a d]", "[b c]"})
	f.same("optimal", response.GetOptimal(), true)

	lobby[0].PartyId, lobby[2].PartyId = "p", "p"
	response, err = balance()
	f.ok(err)
	f.same("teams with a party", sides(response.GetTeams()), []string{"[a c]", "[b d]"})

	_, err = balance(1, 1, 1, 1)
	f.fails(err, codes.InvalidArgument, "players")
	_, err = balance(3, 3)
	f.fails(err, codes.InvalidArgument, "team_sizes")
}
