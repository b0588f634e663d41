package demo

import (
	"math/rand/v2"
	"sync"

	"github.com/skillserver/skillserver/client"
	"github.com/skillserver/skillserver/internal/sim"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// world is the players of a demo that stays up, and the game that they play.
type world struct {
	client  *client.Client
	modes   []mode
	seed    uint64
	numbers map[string]int // of players, by nickname

	mu         sync.Mutex // games end concurrently
	population *sim.Population
	luck       *rand.Rand
}

func newWorld(c *client.Client, modes []mode, players int, seed uint64) *world {
	w := &world{
		client: c, modes: modes, seed: seed, numbers: make(map[string]int, players),
		population: sim.NewPopulation(players, seed), luck: rand.New(rand.NewPCG(seed, 1)),
	}
	for player := range players {
		w.numbers[nickname(player)] = player
	}
	return w
}

// play gives the teams their ranks.
func (w *world) play(m mode, teams []*pb.Team) {
	sides := make([][]int, len(teams))
	for i, team := range teams {
		for _, player := range team.GetPlayers() {
			number, known := w.numbers[player.GetId()]
			if !known {
				number = sim.Stranger // whoever runs the demo may queue too
			}
			sides[i] = append(sides[i], number)
		}
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	drawn := w.luck.Float64() < m.draws
	for i, rank := range w.population.Play(sides) {
		if drawn {
			rank = 1
		}
		teams[i].Rank = new(int32(rank))
	}
}
