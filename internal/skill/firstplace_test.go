package skill

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestFirstPlaceAgainstMonteCarlo(t *testing.T) {
	const trials = 200_000
	random := rand.New(rand.NewPCG(3, 4))
	crowd := make([]performance, 40)
	for i := range crowd {
		crowd[i] = performance{random.NormFloat64(), math.Exp(random.NormFloat64())}
	}
	for name, field := range map[string][]performance{
		"close":             {{6, 2}, {6.5, 3}, {5, 5}},
		"unequal variances": {{0, 1e-12}, {1e-6, 4e-12}, {-0.5, 1}, {-1e5, 1e12}},
		"a narrow leader":   {{3, 1e-6}, {0, 9}, {1, 4}, {-50, 1}},
		"crowd":             crowd,
	} {
		t.Run(name, func(t *testing.T) {
			random, wins := rand.New(rand.NewPCG(5, 6)), make([]float64, len(field))
			for range trials {
				winner, best := 0, math.Inf(-1)
				for i, p := range field {
					if x := p.mean + math.Sqrt(p.variance)*random.NormFloat64(); x > best {
						winner, best = i, x
					}
				}
				wins[winner]++
			}
			for i, chance := range firstPlace(field) {
				near(t, "chance", chance, wins[i]/trials, 4*math.Sqrt((wins[i]+1))/trials)
			}
		})
	}
}

func TestFirstPlaceOfTwoIsTheClosedForm(t *testing.T) {
	for _, variance := range []float64{1e-20, 1e-4, 1, 30, 1e12} {
		for _, lead := range []float64{-6, -1, 0, 0.3, 4} {
			a, b := performance{1e6 + lead, variance}, performance{1e6, 1}
			near(t, "chance", firstPlace([]performance{a, b})[0], a.beats(b), 1e-10)
		}
	}
}

// Among equals and one team that always plays at x, that team wins when all the rest fall short.
func TestFirstPlaceInAHugeField(t *testing.T) {
	const rivals, x = 999, 3.2
	field := []performance{{x, 1e-18}}
	for range rivals {
		field = append(field, performance{0, 1})
	}
	near(t, "chance", firstPlace(field)[0], math.Pow(cdf(x), rivals), 1e-7)
}
