package skill

import (
	"math"
	"math/rand/v2"
	"testing"
)

// Each shortcut is held to the plain way that it stands in for.

func TestExpAgreesWithTheLibrary(t *testing.T) {
	for x := -740.0; x < 709; x += 0.0137 {
		near(t, "exp over math.Exp", exp(x)/math.Exp(x), 1, 1e-15)
	}
	if exp(0) != 1 || exp(math.Inf(-1)) != 0 || !math.IsInf(exp(710), 1) || !math.IsNaN(exp(math.NaN())) {
		t.Error("a special case differs from math.Exp")
	}
}

func TestHazardAgreesWithItsDefinition(t *testing.T) {
	for i := -5000; i <= 5000; i++ {
		x := farTail * float64(i) / 5000
		want := pdf(x) / cdf(x)
		near(t, "hazard", hazard(x), want, min(1e-13, 1e-11*want))
	}
}

func TestNewtonFindsTheVolatilityThatThePaperDoes(t *testing.T) {
	const trials = 50_000
	random := rand.New(rand.NewPCG(1, 2))
	between := func(low, high float64) float64 { return low * math.Pow(high/low, random.Float64()) }
	solved := 0
	for range trials {
		var period glickoPeriod
		for range int(between(1, 100)) {
			period.add(500*random.NormFloat64(), between(1, 250_000), float64(random.IntN(3))/2)
		}
		variance, before, tau := between(1e-4, 8), between(1e-3, 2), between(0.01, 10)
		if after, ok := period.soleVolatility(variance, before, tau); ok {
			solved++
			near(t, "the gap in ln(volatility²)", 2*math.Log(after/period.bracketedVolatility(variance, before, tau)), 0, 2*volatilityTolerance)
		}
	}
	if solved < trials/2 || solved == trials {
		t.Errorf("Newton's method took on %d of %d periods, want most but not all", solved, trials)
	}
}

func TestAPlainDuelIsRatedLikeAnyMatch(t *testing.T) {
	for _, name := range []string{"bradley_terry_full", "bradley_terry_part", "thurstone_mosteller_full", "thurstone_mosteller_part"} {
		model := mustNew(t, name, map[string]float64{"home_advantage": 2, "kappa": 0.9})
		for rank := range 3 {
			match := Match{Teams: []Team{
				{Players: []Player{rated(22, 8)}, Rank: rank, Home: true},
				{Players: []Player{rated(29, 3)}, Rank: 1, Advantage: -1},
			}}
			plain := mustRate(t, model, match)
			match.Importance = new(1.0)
			nearRatings(t, plain, mustRate(t, model, match), 1e-12)
		}
	}
}
