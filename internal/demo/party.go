package demo

import (
	"math/rand/v2"
	"time"

	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

const (
	meanRest = 75 * time.Second
	// earlyShare of the parties queue at once, so that there is something to see from the start.
	earlyShare = 0.35

	platformAttribute = "platform"
	nearMs, farMs     = 20, 110 // the least latency to a party's own region, and to another
	jitterMs          = 30
)

// Each is drawn from evenly, so what is repeated is common.
var (
	partySizes = []int{1, 1, 1, 1, 1, 1, 1, 1, 2, 3}
	platforms  = []string{"pc", "pc", "console", "mobile"}
	homes      = []string{"eu-west", "eu-west", "eu-west", "eu-west", "eu-west", "us-east"}
	loneRoles  = [][]string{{"damage"}, {"damage"}, {"support"}, {"damage", "support"}, {"tank"}, {"tank", "support"}}
	// partyRoles always fit in one team.
	partyRoles = [][]string{{"damage"}, {"support"}, {"tank", "damage"}}
)

// party is a lone player, or friends who always queue together.
type party struct {
	players  []*pb.TicketPlayer
	platform string
	whim     *rand.Rand
}

func formParties(players int, seed uint64) []*party {
	var parties []*party
	for next := 0; next < players; {
		whim := rand.New(rand.NewPCG(seed, uint64(players+next)))
		p := &party{platform: pick(whim, platforms), whim: whim}
		size, latencies := min(pick(whim, partySizes), players-next), latenciesFrom(pick(whim, homes), whim)
		for seat := range size {
			roles := partyRoles[seat]
			if size == 1 {
				roles = pick(whim, loneRoles)
			}
			p.players = append(p.players, &pb.TicketPlayer{Id: nickname(next + seat), Roles: roles, LatencyMs: latencies})
		}
		parties, next = append(parties, p), next+size
	}
	return parties
}

func latenciesFrom(home string, whim *rand.Rand) map[string]int32 {
	latencies := make(map[string]int32)
	for _, region := range homes {
		latencies[region] = farMs + whim.Int32N(jitterMs)
	}
	latencies[home] = nearMs + whim.Int32N(jitterMs)
	return latencies
}

func pick[T any](whim *rand.Rand, from []T) T { return from[whim.IntN(len(from))] }

func (p *party) lateness() time.Duration {
	if p.whim.Float64() < earlyShare {
		return 0
	}
	return p.rest()
}

func (p *party) rest() time.Duration { return time.Duration(p.whim.ExpFloat64() * float64(meanRest)) }

func (p *party) choose(modes []mode) mode {
	if len(p.players) == 1 {
		left := p.whim.Float64()
		for _, m := range modes {
			if left -= m.appeal; left < 0 {
				return m
			}
		}
	}
	return modes[0]
}

// ticket tells a queue only what its rules ask about.
func (p *party) ticket(queue *pb.Queue) *pb.Ticket {
	ticket := &pb.Ticket{Queue: queue.GetName(), Players: p.players}
	if len(queue.GetRoles()) == 0 {
		ticket.Players = []*pb.TicketPlayer{{Id: p.players[0].GetId()}}
	}
	if len(queue.GetSameAttributes()) > 0 {
		ticket.Attributes = map[string]string{platformAttribute: p.platform}
	}
	return ticket
}
