package skill

import (
	"fmt"
	"testing"
)

func BenchmarkPredict(b *testing.B) {
	for _, teams := range []int{2, 16, 1000} {
		b.Run(fmt.Sprintf("%d_players", teams), func(b *testing.B) {
			model, match := mustNew(b, "trueskill", nil), Match{}
			for i := range teams {
				match.Teams = append(match.Teams, teamOf(rated(20+float64(i%11), 2+float64(i%7))))
			}
			for b.Loop() {
				model.Predict(nil, match)
			}
		})
	}
}

func BenchmarkFirstPlace(b *testing.B) {
	field := make([]performance, 1000)
	for i := range field {
		field[i] = performance{mean: float64(i%25) / 10, variance: 1 + float64(i%37)/10}
	}
	for b.Loop() {
		firstPlace(field)
	}
}
