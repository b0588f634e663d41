package skill

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"
)

func idleFor(days int, player Player) Player {
	player.LastPlayed = noon.AddDate(0, 0, -days)
	return player
}

func TestGlicko2IdleTime(t *testing.T) {
	const drift = 0.06 * glickoScale
	for _, c := range []struct {
		name   string
		params map[string]float64
		days   int
		sigma  float64 // with which an active player is rated the same
	}{
		{"within a period", nil, 4, 60},
		{"played later than this match", nil, -30, 60},
		{"ten periods", map[string]float64{"periods_per_day": 1}, 10, math.Sqrt(60*60 + 9*drift*drift)},
		{"time ignored", map[string]float64{"periods_per_day": 0}, 365, 60},
		{"up to the limit", map[string]float64{"max_sigma": 100}, 3650, 100},
	} {
		t.Run(c.name, func(t *testing.T) {
			model, rival := mustNew(t, "glicko2", c.params), teamOf(rated(1400, 80))
			idle := finishing(teamOf(idleFor(c.days, rated(1500, 60))), rival)
			active := finishing(teamOf(rated(1500, c.sigma)), rival)
			nearRatings(t, mustRate(t, model, idle), mustRate(t, model, active), 1e-9)
			near(t, "win", model.Predict(nil, idle).Win[0], model.Predict(nil, active).Win[0], 1e-12)
		})
	}
}

func TestGlicko2Limits(t *testing.T) {
	upset := finishing(teamOf(playing(Rating{Mu: 1000, Sigma: 350, Volatility: 0.3})), teamOf(rated(2500, 50)))
	model := mustNew(t, "glicko2", map[string]float64{"max_change": 40, "max_sigma": 200, "max_volatility": 0.1})
	nearRatings(t, mustRate(t, model, upset)[:1], []Rating{{Mu: 1040, Sigma: 200, Volatility: 0.1}}, 1e-9)
}

func TestGlicko2TeamMatesCount(t *testing.T) {
	model, rivals := mustNew(t, "glicko2", nil), teamOf(rated(1500, 100), rated(1500, 100))
	gainBeside := func(mate float64) float64 {
		return mustRate(t, model, finishing(teamOf(rated(1500, 100), rated(mate, 100)), rivals))[0].Mu - 1500
	}
	if carried, carrying := gainBeside(2000), gainBeside(1000); carried <= 0 || carried >= carrying {
		t.Errorf("a win gains %v beside an expert and %v beside a novice", carried, carrying)
	}
}

func TestGlicko2TeamMatesAreNotOpponents(t *testing.T) {
	// Even teams draw. A game between team-mates would pull the two together.
	match := Match{Teams: []Team{teamOf(rated(2000, 100), rated(1000, 100)), teamOf(rated(1500, 100), rated(1500, 100))}}
	after := mustRate(t, mustNew(t, "glicko2", nil), match)
	near(t, "the expert's mu", after[0].Mu, 2000, 1e-9)
	near(t, "the novice's mu", after[1].Mu, 1000, 1e-9)
}

func TestGlicko2WeightScalesASoloGame(t *testing.T) {
	model, player := mustNew(t, "glicko2", nil), rated(1500, 30)
	gain := func(weight float64) float64 {
		return mustRate(t, model, finishing(teamOf(weighing(weight, player)), teamOf(player)))[0].Mu - 1500
	}
	near(t, "the share that half a game gains", gain(0.5)/gain(1), 0.5, 0.01)
}

func TestGlicko2StaysBoundedOverALongRun(t *testing.T) {
	model, random := mustNew(t, "glicko2", nil), rand.New(rand.NewPCG(1, 2))
	pool := make([]Player, 10)
	for i := range pool {
		pool[i] = playing(model.Newcomer(nil))
	}
	match := finishing(teamOf(pool[:5]...), teamOf(pool[5:]...))
	for range 30_000 {
		random.Shuffle(len(pool), func(i, j int) { pool[i], pool[j] = pool[j], pool[i] })
		match.At = match.At.Add(time.Hour)
		for i, rating := range mustRate(t, model, match) {
			pool[i].Career = pool[i].After(rating, match.At)
		}
	}
	for _, player := range pool {
		near(t, "mu", player.Mu, 1500, 600)
		near(t, "volatility", player.Volatility, 0.06, 0.02)
	}
}
