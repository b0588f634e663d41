package skill

import (
	"fmt"
	"testing"
)

// benchMatches returns 256 matches from the MINSTD generator, which is simple
// enough to give a library in any language the same inputs.
func benchMatches(model string, teams, teamSize int) []Match {
	const modulus = 1<<31 - 1
	state := int64(1)
	next := func() float64 {
		state = state * 48271 % modulus
		return float64(state) / modulus
	}
	matches := make([]Match, 256)
	for i := range matches {
		matches[i] = finishing(make([]Team, teams)...)
		for j := range teams * teamSize {
			a, b := next(), next()
			rating := Rating{Mu: 20 + 10*a, Sigma: 2 + 6*b}
			if model == "glicko2" {
				rating = Rating{Mu: 1300 + 400*a, Sigma: 50 + 250*b, Volatility: 0.06}
			}
			team := &matches[i].Teams[j/teamSize]
			team.Players = append(team.Players, playing(rating))
		}
	}
	return matches
}

func BenchmarkRate(b *testing.B) {
	for _, spec := range Specs() {
		for _, shape := range []struct {
			name            string
			teams, teamSize int
		}{{"1v1", 2, 1}, {"5v5", 2, 5}, {"16_players", 16, 1}} {
			b.Run(spec.Name+"/"+shape.name, func(b *testing.B) {
				model, matches := mustNew(b, spec.Name, nil), benchMatches(spec.Name, shape.teams, shape.teamSize)
				if err := model.Check(matches[0]); err != nil {
					b.Skip(err)
				}
				for i := range matches {
					matches[i] = scored(model, matches[i])
				}
				var update Update
				b.ReportAllocs()
				for i := 0; b.Loop(); i++ {
					if err := model.Rate(nil, matches[i%len(matches)], &update); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}

func BenchmarkPredict(b *testing.B) {
	for _, teams := range []int{2, 16, 1000} {
		b.Run(fmt.Sprintf("%d_players", teams), func(b *testing.B) {
			model, match := mustNew(b, "trueskill", nil), benchMatches("trueskill", teams, 1)[0]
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
