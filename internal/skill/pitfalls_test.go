package skill

import (
	"slices"
	"testing"
)

// The cases in this file are ones that other rating libraries got wrong, or that surprised their users.

var newPlayer = rated(25, newSigma)

func TestHugeUpset(t *testing.T) {
	match := finishing(teamOf(rated(-323.263, 2.965)), teamOf(rated(-48.441, 2.190)))
	want := []Rating{{Mu: -273.059902, Sigma: 2.682781}, {Mu: -75.847577, Sigma: 2.079893}}
	nearRatings(t, mustRate(t, mustNew(t, "trueskill", nil), match), want, 1e-6)
}

func TestTies(t *testing.T) {
	scored := race(newPlayer, 0, 0, 0, 0, 0)
	for i, score := range []float64{10, 5, 5, 5, 1} {
		scored.Teams[i].Score = score
	}
	RankByScore(scored.Teams)

	for _, c := range []struct {
		name, model string
		match       Match
		mu          []float64
	}{
		{"equal scores are one place", "plackett_luce", scored, []float64{27.666827, 24.611088, 24.611088, 24.611088, 23.499910}},
		{"tied winners share one win", "plackett_luce", race(newPlayer, 0, 0, 1, 2, 3), []float64{26.000060, 26.000060, 26.555649, 24.888882, 21.555349}},
		{"tied losers end slightly apart", "trueskill", race(newPlayer, 1, 2, 2, 2, 2), []float64{30.620516, 23.584537, 23.593401, 23.599300, 23.602246}},
	} {
		t.Run(c.name, func(t *testing.T) {
			for i, rating := range mustRate(t, mustNew(t, c.model, nil), c.match) {
				near(t, "mu", rating.Mu, c.mu[i], 1e-6)
			}
		})
	}
}

func TestTieInAGameWithoutDraws(t *testing.T) {
	model := mustNew(t, "trueskill", map[string]float64{"draw_probability": 0})
	want := Rating{Mu: 25, Sigma: 6.455252}
	nearRatings(t, mustRate(t, model, race(newPlayer, 1, 1)), []Rating{want, want}, 1e-6)
}

func TestDrawChanceOfSettledTeams(t *testing.T) {
	pair := teamOf(rated(25, 1), rated(25, 1))
	near(t, "draw", mustNew(t, "plackett_luce", nil).Predict(nil, finishing(pair, pair)).Draw, 0.330413, 1e-6)
}

func TestFavouriteIsFarFromEvens(t *testing.T) {
	match := finishing(teamOf(rated(50, newSigma)), teamOf(newPlayer))
	near(t, "win", mustNew(t, "plackett_luce", nil).Predict(nil, match).Win[0], 0.971110, 1e-6)
}

func TestEveryMemberCountsAmongThreeTeams(t *testing.T) {
	match := finishing(
		teamOf(slices.Repeat([]Player{rated(34, 0.25)}, 3)...),
		teamOf(slices.Repeat([]Player{rated(32, 0.5)}, 3)...),
		teamOf(rated(30, 1), rated(30, 1), rated(40, 1)),
	)
	win := mustNew(t, "plackett_luce", nil).Predict(nil, match).Win
	// From a plain sum over 10,000 strips, computed apart from this package.
	for i, want := range []float64{0.575708630, 0.085732377, 0.338558993} {
		near(t, "win", win[i], want, 1e-9)
	}
}

func TestQualityIsNotDrawChance(t *testing.T) {
	for _, chance := range []float64{0, 0.1, 0.5} {
		model := mustNew(t, "trueskill", map[string]float64{"draw_probability": chance})
		near(t, "quality of newcomers", model.Predict(nil, race(newPlayer, 1, 2)).Quality, 0.447214, 1e-6)
		near(t, "draw of known equals", model.Predict(nil, race(rated(25, 1e-9), 1, 2)).Draw, chance, 1e-9)
	}
}

func TestPartialPlay(t *testing.T) {
	match := finishing(teamOf(newPlayer, weighing(0.5, newPlayer)), teamOf(newPlayer))
	want := []Rating{{Mu: 26.764250, Sigma: 7.685469}, {Mu: 25.882125, Sigma: 8.176500}, {Mu: 23.235750, Sigma: 7.685469}}
	nearRatings(t, mustRate(t, mustNew(t, "trueskill", nil), match), want, 1e-6)
}

func TestLimitSigma(t *testing.T) {
	const settled = 0.1
	match := race(rated(25, settled), 1, 2)
	for _, name := range []string{"trueskill", "plackett_luce"} {
		if free := mustRate(t, mustNew(t, name, nil), match)[0].Sigma; free <= settled {
			t.Errorf("%s: sigma = %v without the limit, want it to grow", name, free)
		}
		limited := mustNew(t, name, map[string]float64{"limit_sigma": 1})
		near(t, name+" sigma", mustRate(t, limited, match)[0].Sigma, settled, 0)
	}
}

func TestVolatilitySearchEnds(t *testing.T) {
	const phi, before, delta, v = 1.6120769827184547, 1.0902101511891367, 19.070260525665084, 25.99074482989495
	period := glickoPeriod{information: 1 / v, surprise: delta / v}
	near(t, "volatility", period.volatility(phi*phi, before, 0.5), 1.122876, 1e-6)
}

func TestStreakOfUpsets(t *testing.T) {
	after := func(losses int, params map[string]float64) Rating {
		match := race(rated(1000, 30), make([]int, losses)...)
		match.Teams = append(match.Teams, Team{Players: []Player{rated(1700, 30)}, Rank: 1})
		return mustRate(t, mustNew(t, "glicko2", params), match)[losses]
	}
	near(t, "mu after 29", after(29, nil).Mu, 1520.513207, 1e-3)
	near(t, "volatility after 29", after(29, nil).Volatility, 0.085399, 1e-6)
	near(t, "mu after 30 without limits", after(30, noLimits).Mu, -7643.405231, 1e-3)
	near(t, "volatility after 30 without limits", after(30, noLimits).Volatility, 6.199251, 1e-5)
	if limited := after(30, nil); limited.Mu < 400 || limited.Volatility > 0.5 {
		t.Errorf("after 30 losses with the default limits: %+v", limited)
	}
}
