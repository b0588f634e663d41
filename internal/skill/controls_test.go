package skill

import (
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"
	"testing"
)

func TestEveryControlIsAppliedOrRefused(t *testing.T) {
	first := func(m *Match) *Player { return &m.Teams[0].Players[0] }
	controls := map[string]func(*Match){
		"importance":          func(m *Match) { m.Importance = new(2.0) },
		"player's importance": func(m *Match) { first(m).Importance = new(2.0) },
		"advantage":           func(m *Match) { m.Teams[0].Advantage = 1 },
		"outcome":             func(m *Match) { m.Teams[0].Outcome, m.Teams[1].Outcome = new(0.7), new(0.3) },
		"weight":              func(m *Match) { first(m).Weight, m.Teams[1].Players[0].Weight = 0.5, 0.5 },
		"noise":               func(m *Match) { first(m).Noise = 2 },
		"idle periods":        func(m *Match) { first(m).IdlePeriods = 3 },
		"features":            func(m *Match) { first(m).Features = map[string]float64{"red": 1} },
	}
	forEachModel(t, func(t *testing.T, spec Spec) {
		model := mustNew(t, spec.Name, nil)
		rating := model.Newcomer(nil)
		rating.Sigma /= 2
		duel := func() Match { return scored(model, race(playing(rating), 1, 2)) }
		for name, set := range controls {
			match, update := duel(), new(Update)
			set(&match)
			err := model.Rate(nil, match, update)
			if (err == nil) != (model.Check(match) == nil) {
				t.Errorf("%s: Rate gave %v, but Check %v", name, err, model.Check(match))
			}
			if err == nil && slices.Equal(update.Ratings, mustRate(t, model, duel())) {
				t.Errorf("Rate ignores %s", name)
			}
			if periodic, ok := model.(Periodic); ok {
				plain, got := make([]Tally, 2), make([]Tally, 2)
				if err := periodic.Gather(duel(), plain); err != nil {
					t.Fatal(err)
				}
				if err := periodic.Gather(match, got); err == nil && slices.Equal(got, plain) {
					t.Errorf("Gather ignores %s", name)
				}
			}
		}
	})
}

func TestImportanceScalesTheChange(t *testing.T) {
	holds(t, 50, func(t *testing.T, spec Spec, d dealer) {
		model := mustNew(t, spec.Name, nil)
		match := d.ordinary(model, 2+d.IntN(3))
		player := &match.Teams[0].Players[0]
		plain := mustRate(t, model, match)[0].Mu - player.Mu
		match.Importance, player.Importance = new(d.between(0, 3)), new(d.between(0, 3))
		near(t, "change", mustRate(t, model, match)[0].Mu-player.Mu, plain**match.Importance**player.Importance, 1e-9)
	})
}

func TestRefusalsNameModelsThatHaveARule(t *testing.T) {
	for bit, refusal := range refusals {
		match := race(rated(0, 1), 1, 2)
		if remit(1<<bit) == withRaces {
			match = race(rated(0, 1), 1, 2, 3)
		}
		team, player := &match.Teams[0], &match.Teams[0].Players[0]
		switch remit(1 << bit) {
		case withTeams:
			team.Players = append(team.Players, *player)
		case withWeights:
			player.Weight = 0.5
		case withOutcomes:
			team.Outcome = new(0.5)
		case withNoise:
			player.Noise = 2
		case withIdlePeriods:
			player.IdlePeriods = 1
		case withFeatures:
			player.Features = map[string]float64{"red": 1}
		default:
		}
		if err := remit(0).Check(match); err == nil || !strings.Contains(err.Error(), refusal.what) {
			t.Errorf("%s: got %v", refusal.what, err)
		}
		words := strings.Fields(strings.ReplaceAll(refusal.instead, " and", ""))
		for _, name := range words[:len(words)-1] {
			if err := mustNew(t, name, nil).Check(match); err != nil {
				t.Errorf("%s: %v", name, err)
			}
		}
	}
}

func TestIngoRunsDownwards(t *testing.T) {
	model := mustNew(t, "ingo", nil)
	strong, weak := rated(100, 0), rated(120, 0)
	level := func(p Player) float64 { return model.Strength(nil, []Player{p}, noon).Level() }
	if model.Ordinal(strong.Rating) <= model.Ordinal(weak.Rating) || level(strong) <= level(weak) {
		t.Error("the lower rating should have the higher ordinal and strength")
	}
	after := mustRate(t, model, finishing(teamOf(strong), teamOf(weak)))
	near(t, "the winner's peak", strong.After(after[0], noon).Peak, 100-30.0/21, 1e-12)
	near(t, "the loser's peak", weak.After(after[1], noon).Peak, 120, 0)
}

func TestAnEmptySeatTakesOutTheMiddleBaseScore(t *testing.T) {
	for _, c := range []struct{ base, want []float64 }{
		{[]float64{40, 10, -4, -30}, []float64{40, 3, -30}},
		{[]float64{50, 15, -5, -20, -40}, []float64{50, 15, -20, -40}},
	} {
		model := &eloMulti{base: c.base}
		for ahead, want := range c.want {
			near(t, "base score", model.baseScore(ahead, len(c.want)), want, 0)
		}
	}
}

func TestCoefficientsKeepTheirNamesUpToALimit(t *testing.T) {
	want := map[string]coefficient{"a": {1, 2}, "a\x00": {3, 4}, strings.Repeat("é", MaxFeatureBytes/2): {5, 6}}
	for i := len(want); i < maxCoefficients; i++ {
		want[fmt.Sprint("map=", i)] = coefficient{float64(i), 1}
	}
	var cs coefficients
	for name, c := range want {
		if err := cs.set(name, c); err != nil {
			t.Fatal(err)
		}
	}
	if got := maps.Collect(cs.all()); !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if cs.set("a", coefficient{}) != nil || cs.set("b", coefficient{}) == nil {
		t.Error("a full ladder should take a known feature and refuse a new one")
	}
}
