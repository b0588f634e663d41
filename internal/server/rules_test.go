package server_test

import (
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/protobuf/types/known/durationpb"

	"github.com/skillserver/skillserver/internal/config"
	"github.com/skillserver/skillserver/internal/game"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

func fixed(limit float64) *pb.Schedule { return &pb.Schedule{Start: limit, End: limit} }

// openQueue is named q and has no limit on skill.
func openQueue(sizes ...int32) *pb.Queue {
	return &pb.Queue{Name: "q", TeamSizes: sizes, MinBalance: fixed(0), MaxSpread: fixed(1000)}
}

func solo(player *pb.TicketPlayer, attributes ...string) *pb.Ticket {
	t := &pb.Ticket{Queue: "q", Id: player.GetId(), Players: []*pb.TicketPlayer{player}, Attributes: map[string]string{}}
	for pair := range slices.Chunk(attributes, 2) {
		t.Attributes[pair[0]] = pair[1]
	}
	return t
}

func rolesOf(teams []*pb.Team) map[string]string {
	roles := make(map[string]string)
	for _, player := range game.Players(teams) {
		roles[player.GetId()] = player.GetRole()
	}
	return roles
}

// awaitObstacle polls, as a server's view of a queue can trail a commit by a moment.
func (f *fixture) awaitObstacle(id string, want pb.Obstacle) *pb.Wait {
	f.Helper()
	for {
		response, err := f.Matchmaking.GetTicket(f.ctx, &pb.GetTicketRequest{Queue: "q", TicketId: id})
		if err != nil || response.GetWait() == nil {
			f.Fatalf("ticket %s never met %v: %v, %v", id, want, response, err)
		}
		if response.GetWait().GetObstacle() == want {
			return response.GetWait()
		}
	}
}

func TestRolesRegionsAndAttributesReachTheMatch(t *testing.T) {
	onEachStore(t, func(f *fixture) {
		queue := openQueue(1, 2)
		queue.TeamRoles = []*pb.TeamRoles{{Roles: map[string]int32{"hunter": 1}}, {Roles: map[string]int32{"medic": 1, "scout": 1}}}
		queue.MaxLatencyMs, queue.SameAttributes, queue.SharedAttributes = fixed(80), []string{"version"}, []string{"maps"}
		f.putQueue(queue)
		join := func(id string, eu, us int32, version, maps string, roles ...string) {
			f.create(solo(&pb.TicketPlayer{Id: id, Roles: roles, LatencyMs: map[string]int32{"eu": eu, "us": us}}, "version", version, "maps", maps))
		}
		join("far", 200, 200, "2", "")
		join("old", 10, 10, "1", "")
		join("ann", 20, 70, "2", "docks,ruins", "hunter", "medic")
		join("bob", 90, 30, "2", "ruins,keep", "hunter")
		join("cy", 20, 40, "2", "")

		elsewhere := f.claim(&pb.ClaimMatchesRequest{Queue: "q", Regions: []string{"eu"}})
		f.await("q", "ann", matched)
		match := f.claim(&pb.ClaimMatchesRequest{Queue: "q", Regions: []string{"asia", "us"}})()
		f.same("roles", rolesOf(match.GetTeams()), map[string]string{"bob": "hunter", "ann": "medic", "cy": "scout"})
		f.same("region", match.GetRegion(), "us")
		f.same("attributes", match.GetAttributes(), map[string]string{"version": "2", "maps": "ruins"})

		join("old2", 10, 99, "1", "")
		join("old3", 10, 99, "1", "")
		f.same("the other claimer's first offer", elsewhere().GetRegion(), "eu")

		_, err := f.tryCreate(solo(&pb.TicketPlayer{Id: "x", Roles: []string{"bard"}, LatencyMs: map[string]int32{"eu": 1}}))
		f.fails(err, codes.InvalidArgument, "role")
		_, err = f.tryCreate(solo(&pb.TicketPlayer{Id: "x"}))
		f.fails(err, codes.InvalidArgument, "latenc")
	})
}

func TestAWaitingTicketSaysWhy(t *testing.T) {
	f := onEmbedded(t)
	f.rate(map[string]float64{"ace": 60})
	queue := openQueue(1, 1)
	queue.SameAttributes, queue.MaxSpread = []string{"mode"}, fixed(1)
	f.putQueue(queue)

	f.create(solo(&pb.TicketPlayer{Id: "ann", Avoid: []string{"troll"}}))
	f.awaitObstacle("ann", pb.Obstacle_OBSTACLE_PLAYERS)
	for _, other := range []struct {
		ticket *pb.Ticket
		want   *pb.Wait
	}{
		{solo(&pb.TicketPlayer{Id: "troll"}), &pb.Wait{Obstacle: pb.Obstacle_OBSTACLE_AVOID}},
		{solo(&pb.TicketPlayer{Id: "ace"}), &pb.Wait{Obstacle: pb.Obstacle_OBSTACLE_SPREAD}},
		{solo(&pb.TicketPlayer{Id: "bob"}, "mode", "casual"), &pb.Wait{Obstacle: pb.Obstacle_OBSTACLE_ATTRIBUTE, Attribute: "mode"}},
	} {
		f.create(other.ticket)
		f.same("wait", f.awaitObstacle("ann", other.want.GetObstacle()), other.want)
		f.cancel("q", other.ticket.GetId())
	}

	watch, err := f.Matchmaking.WatchTicket(f.ctx, &pb.WatchTicketRequest{Queue: "q", TicketId: "ann", WaitEvery: durationpb.New(time.Second)})
	f.ok(err)
	var reminder *pb.WatchTicketResponse
	for range 2 {
		reminder, err = watch.Recv()
		f.ok(err)
	}
	f.same("the reminder", reminder.GetWait().GetObstacle(), pb.Obstacle_OBSTACLE_PLAYERS)

	// Ann has now waited a second, which is what the next player can expect.
	f.create(solo(&pb.TicketPlayer{Id: "cy"}))
	f.await("q", "ann", matched)
	f.create(solo(&pb.TicketPlayer{Id: "di"}))
	for estimate := time.Duration(0); estimate < 200*time.Millisecond; {
		estimate = f.awaitObstacle("di", pb.Obstacle_OBSTACLE_PLAYERS).GetEstimate().AsDuration()
	}
}

func TestStatsCountPlayersAsWellAsTicketsAndCapacityHolds(t *testing.T) {
	onEachStore(t, func(f *fixture) {
		queue := openQueue(2, 2)
		queue.Capacity = 2
		f.putQueue(queue)
		stats := func() *pb.QueueStats {
			response, err := f.Matchmaking.GetQueueStats(f.ctx, &pb.GetQueueStatsRequest{Queue: "q"})
			f.ok(err)
			return response.GetStats()
		}
		f.create(ticket("q", "duo", "a", "b"))
		f.create(ticket("q", "c"))
		f.same("stats", stats(), &pb.QueueStats{WaitingTickets: 2, WaitingPlayers: 3})
		_, err := f.tryCreate(ticket("q", "d"))
		f.fails(err, codes.ResourceExhausted, "2 tickets")
		f.create(ticket("q", "c")) // a resend takes no room

		queue.Capacity = 0
		f.putQueue(queue)
		f.create(ticket("q", "d"))
		got := stats()
		for got.GetMatchedTickets() == 0 {
			got = stats()
		}
		if got.GetWaitingPlayers() != 0 || got.GetMatchedTickets() != 3 || got.GetMeanBalance() < 0.99 ||
			got.GetWaitP99().AsDuration() <= got.GetWaitP50().AsDuration() {
			f.Errorf("stats = %v", got)
		}
	})
}

func TestLastGamesOpponentsAreKeptApart(t *testing.T) {
	onEachStore(t, func(f *fixture) {
		queue := openQueue(1, 1)
		queue.AvoidRematch = durationpb.New(time.Hour)
		f.putQueue(queue)
		f.create(ticket("q", "ann"))
		f.create(ticket("q", "bob"))
		f.await("q", "ann", matched)

		f.create(ticket("q", "ann again", "ann"))
		f.create(ticket("q", "bob again", "bob"))
		f.awaitObstacle("ann again", pb.Obstacle_OBSTACLE_REMATCH)
		queue.AvoidRematch = durationpb.New(100 * time.Millisecond)
		f.putQueue(queue)
		f.await("q", "ann again", matched)
	})
}

func TestAQueueThatCanNeverMatchIsRefused(t *testing.T) {
	f := onEmbedded(t)
	for reason, spoil := range map[string]func(q *pb.Queue){
		"make 3 seats for a team of 2": func(q *pb.Queue) { q.Roles = map[string]int32{"tank": 1, "healer": 2} },
		"there are 1 for 2 teams":      func(q *pb.Queue) { q.TeamRoles = make([]*pb.TeamRoles, 1) },
		"has no rule to lapse":         func(q *pb.Queue) { q.LapsingAttributes = map[string]*durationpb.Duration{"x": {Seconds: 1}} },
		"has two rules":                func(q *pb.Queue) { q.SameAttributes, q.SharedAttributes = []string{"x"}, []string{"x"} },
		"draw":                         func(q *pb.Queue) { q.MinDrawProbability = fixed(0.99) },
		"each of 2 teams":              func(q *pb.Queue) { q.Capacity = 1 },
		"expire after 10m":             func(q *pb.Queue) { q.Undersize = &pb.Undersize{MinTeamSize: 1, After: durationpb.New(time.Hour)} },
		"never":                        func(q *pb.Queue) { q.Undersize = &pb.Undersize{MinTeams: 3} },
	} {
		queue := openQueue(2, 2)
		queue.Ladder = f.putLadder(&pb.Ladder{Name: "classic", Model: "trueskill"}).GetName()
		spoil(queue)
		_, err := f.tryPutQueue(queue)
		f.fails(err, codes.InvalidArgument, reason)
	}
}

func TestBalanceTeamsHonoursRolesAndOffersAlternatives(t *testing.T) {
	f := onEmbedded(t)
	f.rate(map[string]float64{"a": 40, "b": 30, "c": 20, "d": 9})
	request := &pb.BalanceTeamsRequest{Players: teams("a b c d")[0].GetPlayers(), Alternatives: 5}
	balance := func() (splits []string, best *pb.BalanceTeamsResponse) {
		best, err := f.Matchmaking.BalanceTeams(f.ctx, request)
		f.ok(err)
		splits = append(splits, fmt.Sprint(sides(best.GetTeams())))
		for _, lineup := range best.GetAlternatives() {
			splits = append(splits, fmt.Sprint(sides(lineup.GetTeams())))
		}
		return splits, best
	}
	splits, _ := balance()
	f.same("splits", splits, []string{"[[a d] [b c]]", "[[a c] [b d]]", "[[a b] [c d]]"})

	request.Players[0].Role, request.Players[3].Role = "tank", "tank"
	splits, best := balance()
	f.same("with the tanks shared out", splits, []string{"[[a c] [b d]]", "[[a b] [c d]]"})
	f.same("roles", rolesOf(best.GetTeams()), map[string]string{"a": "tank", "b": "", "c": "", "d": "tank"})

	request.Roles, request.Players[3].OtherRoles = map[string]int32{"tank": 1, "healer": 1}, []string{"healer"}
	splits, best = balance()
	f.same("with a tank who can heal", splits[0], "[[a d] [b c]]")
	f.same("d's role", rolesOf(best.GetTeams())["d"], "healer")

	request.Players[1].Role, request.Players[2].Role = "tank", "tank"
	_, err := f.Matchmaking.BalanceTeams(f.ctx, request)
	f.fails(err, codes.InvalidArgument, `role "healer" is short: the teams need 2, and 1 can`)
}

func TestTheExampleQueuesFormMatches(t *testing.T) {
	t.Parallel()
	paths, _ := filepath.Glob("../../examples/queues/*.yaml")
	if len(paths) < 4 {
		t.Fatalf("found only %v", paths)
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			f := onEmbedded(t)
			example, err := config.Load(path)
			f.ok(err)
			f.putLadder(example.GetLadders()[0])
			queue := f.putQueue(example.GetQueues()[0])

			attributes, players := make(map[string]string), 0
			for name := range maps.Keys(queue.GetNearAttributes()) {
				attributes[name] = "1"
			}
			for _, size := range queue.GetTeamSizes() {
				for range size {
					t := ticket(queue.GetName(), fmt.Sprint(players))
					t.Attributes, t.Players[0].LatencyMs = attributes, map[string]int32{"eu": 30}
					f.create(t)
					players++
				}
			}
			state := matched
			if queue.GetReadyCheck() != nil {
				state = proposed
			}
			f.same("players", game.HeadCount(f.await(queue.GetName(), "0", state).GetMatch().GetTeams()), players)
		})
	}
}
