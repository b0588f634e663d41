package matchmaker_test

import (
	"fmt"

	"github.com/skillserver/skillserver/internal/matchmaker"
	"github.com/skillserver/skillserver/internal/skill"
)

func ExampleSplit() {
	lobby := matchmaker.Lobby{TeamSizes: []int{2, 2}}
	for _, level := range []float64{9, 7, 4, 2} {
		strength := skill.Strength{Mean: level, Noise: 1, Weight: 1}
		lobby.Parties = append(lobby.Parties, matchmaker.Party{Size: 1, Strength: strength})
	}
	fmt.Println(matchmaker.Split(lobby))
	// Output: {[[0 3] [1 2]] true []} <nil>
}
