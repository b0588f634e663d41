package bench

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/skillserver/skillserver/internal/matchmaker"
	"github.com/skillserver/skillserver/internal/skill"
)

// splitLobbies is too many for the processor to learn the search's branches by heart.
const splitLobbies = 1024

// BenchmarkSplit times finding the fairest two teams of solo players, who can be split in the most ways.
func BenchmarkSplit(b *testing.B) {
	for _, teamSize := range []int{5, 10} {
		b.Run(fmt.Sprintf("%dv%[1]d", teamSize), func(b *testing.B) {
			lobbies := drawSplitLobbies(b, teamSize)
			b.ReportAllocs()
			for i := 0; b.Loop(); i++ {
				lineups, err := matchmaker.Splits(lobbies[i%len(lobbies)], 1)
				if err != nil {
					b.Fatal(err)
				}
				if !lineups[0].Optimal {
					b.Fatalf("the split of lobby %d was not proved the best", i%len(lobbies))
				}
			}
		})
	}
}

// drawSplitLobbies draws TrueSkill ratings with mu from N(25, 8) and sigma from 2 to 8.
func drawSplitLobbies(b *testing.B, teamSize int) []matchmaker.Lobby {
	b.Helper()
	model, err := skill.New("trueskill", nil)
	if err != nil {
		b.Fatal(err)
	}
	dice := rand.New(rand.NewPCG(1, 2))
	lobbies := make([]matchmaker.Lobby, splitLobbies)
	for i := range lobbies {
		lobby := &lobbies[i]
		lobby.TeamSizes, lobby.Pooling = []int{teamSize, teamSize}, model.Pooling()
		for range 2 * teamSize {
			rating := skill.Rating{Mu: 25 + 8*dice.NormFloat64(), Sigma: 2 + 6*dice.Float64()}
			solo := []skill.Player{{Career: skill.Debut(rating), Weight: 1}}
			lobby.Parties = append(lobby.Parties, matchmaker.Party{Size: 1, Strength: model.Strength(nil, solo, time.Time{})})
		}
	}
	return lobbies
}
