package load

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/skillserver/skillserver/internal/sim"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

const (
	// A crowd is spread as N(25, 8) is on TrueSkill's scale, where a newcomer's sigma is 25/3.
	crowdDeviation = 8
	newcomerSigma  = 25.0 / 3
	// partyEvery is how many tickets come to one party, when there are parties.
	partyEvery = 4
	// playersPerCall keeps a SetPlayers call short.
	playersPerCall = 1000
)

// crowd is the tickets of one run, and their players' ratings.
type crowd struct {
	tickets []*pb.Ticket
	mu      map[string]float64 // by player id
	unit    float64            // one TrueSkill point on the ladder's scale
}

// gather makes up the tickets and puts their players on the queue's ladder.
func (t Tickets) gather(ctx context.Context, server remote, queue *pb.Queue) (*crowd, error) {
	run := newRunID()
	found, err := ask(ctx, t.Patience, server.Ratings.GetPlayers, &pb.GetPlayersRequest{Ladder: queue.GetLadder(), PlayerIds: []string{run}})
	if err != nil {
		return nil, fmt.Errorf("read a newcomer's rating: %w", err)
	}
	if len(found.GetPlayers()) != 1 {
		return nil, fmt.Errorf("asked for 1 player and got %d", len(found.GetPlayers()))
	}
	newcomer := found.GetPlayers()[0].GetRating()
	// A model without a sigma is given about Glicko's, for its size of rating.
	sigma := cmp.Or(newcomer.GetSigma(), math.Abs(newcomer.GetMu())/4, 1)
	c := &crowd{mu: map[string]float64{}, unit: sigma / newcomerSigma}

	population := sim.NewPopulation(t.Count+t.Count/partyEvery*(t.PartySize-1), t.Seed)
	var players []*pb.Player
	for i := range t.Count {
		ticket, size := &pb.Ticket{Queue: queue.GetName(), Id: fmt.Sprintf("%s-t%d", run, i)}, 1
		if i%partyEvery == partyEvery-1 {
			size = t.PartySize
		}
		for range size {
			id := fmt.Sprintf("%s-%d", run, len(players))
			c.mu[id] = newcomer.GetMu() + population.Skill(len(players))*crowdDeviation*c.unit
			players = append(players, &pb.Player{Id: id, Rating: &pb.Rating{Mu: c.mu[id]}})
			ticket.Players = append(ticket.Players, &pb.TicketPlayer{Id: id})
		}
		c.tickets = append(c.tickets, ticket)
	}
	for some := range slices.Chunk(players, playersPerCall) {
		if _, err := ask(ctx, t.Patience, server.Admin.SetPlayers, &pb.SetPlayersRequest{Ladder: queue.GetLadder(), Players: some}); err != nil {
			return nil, fmt.Errorf("set the players' ratings: %w", err)
		}
	}
	return c, nil
}

// spread returns the highest less the lowest mu among the crowd's players in a match.
func (c *crowd) spread(match *pb.Match) float64 {
	lowest, highest := math.Inf(1), math.Inf(-1)
	for _, team := range match.GetTeams() {
		for _, player := range team.GetPlayers() {
			if mu, ours := c.mu[player.GetId()]; ours {
				lowest, highest = min(lowest, mu), max(highest, mu)
			}
		}
	}
	return max(highest-lowest, 0)
}

// fillsMatch reports whether so many solo players and parties can make up the teams.
func fillsMatch(teamSizes []int32, solos, parties, partySize int) bool {
	for _, size := range teamSizes {
		seated := min(parties, int(size)/partySize)
		parties -= seated
		solos -= int(size) - seated*partySize
	}
	return solos >= 0
}
