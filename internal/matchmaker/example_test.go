package matchmaker_test

import (
	"fmt"

	"github.com/skillserver/skillserver/internal/matchmaker"
	"github.com/skillserver/skillserver/internal/skill"
)

func ExampleSplits() {
	lobby := matchmaker.Lobby{TeamSizes: []int{2, 2}}
	for _, level := range []float64{9, 7, 4, 2} {
		strength := skill.Strength{Mean: level, Noise: 1, Weight: 1}
		lobby.Parties = append(lobby.Parties, matchmaker.Party{Size: 1, Strength: strength})
	}
	lineups, err := matchmaker.Splits(lobby, 1)
	fmt.Println(lineups[0], err)
	// Output: {[[0 3] [1 2]] true []} <nil>
}
