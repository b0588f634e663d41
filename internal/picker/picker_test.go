package picker_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/skillserver/skillserver/internal/picker"
	"github.com/skillserver/skillserver/internal/skill"
)

var pickers = map[string]picker.Picker{
	"random":       picker.Random,
	"fewest-games": picker.FewestGames,
	"longest-idle": picker.LongestIdle,
	"informative":  picker.Informative,
}

func newModel(t *testing.T, name string, params map[string]float64) skill.Model {
	t.Helper()
	model, err := skill.New(name, params)
	if err != nil {
		t.Fatal(err)
	}
	return model
}

func newcomers(model skill.Model, n int) *picker.Field {
	careers := slices.Repeat([]skill.Career{skill.Debut(model.Newcomer(nil))}, n)
	return &picker.Field{Model: model, Careers: careers, At: time.Unix(1e9, 0)}
}

func pick(field *picker.Field, p picker.Picker, seed uint64) picker.Pair {
	pair := field.Pick(p, rand.New(rand.NewPCG(seed, 0)))
	slices.Sort(pair[:])
	return pair
}

func TestEachPickerHasItsOwnChoice(t *testing.T) {
	career := func(mu, sigma float64, games int, lastPlayed int64) skill.Career {
		return skill.Career{Rating: skill.Rating{Mu: mu, Sigma: sigma}, Games: games, LastPlayed: time.Unix(lastPlayed, 0)}
	}
	field := &picker.Field{Model: newModel(t, "trueskill", nil), Careers: []skill.Career{
		career(0, 1, 3, 50), career(50, 1, 4, 60),
		career(10, 1, 30, 10), career(40, 1, 30, 20),
		career(25, 4, 20, 70), career(26, 4, 20, 80),
	}}
	for name, want := range map[string][]picker.Pair{
		"fewest-games": {{0, 1}},
		"longest-idle": {{0, 2}, {1, 2}, {2, 3}},
		"informative":  {{4, 5}},
	} {
		var got []picker.Pair
		for seed := range uint64(50) {
			got = append(got, pick(field, pickers[name], seed))
		}
		slices.SortFunc(got, func(a, b picker.Pair) int { return slices.Compare(a[:], b[:]) })
		if got = slices.Compact(got); !slices.Equal(got, want) {
			t.Errorf("%s picked %v, want %v", name, got, want)
		}
	}
}

func TestRandomIsEven(t *testing.T) {
	field, chance := newcomers(newModel(t, "trueskill", nil), 4), rand.New(rand.NewPCG(1, 0))
	counts := make(map[picker.Pair]int)
	for range 12_000 {
		counts[field.Pick(picker.Random, chance)]++
	}
	for pair, count := range counts {
		if count < 880 || count > 1120 {
			t.Errorf("%v came %d times, want about 1,000", pair, count)
		}
	}
}

func TestGamesUnderWaySpreadOut(t *testing.T) {
	for name, p := range pickers {
		field := newcomers(newModel(t, "trueskill", nil), 4)
		for seed := range uint64(6) {
			pair := pick(field, p, seed)
			if slices.Contains(field.UnderWay, pair) {
				t.Fatalf("%s picked %v with %v under way", name, pair, field.UnderWay)
			}
			field.UnderWay = append(field.UnderWay, pair)
		}
		field.UnderWay = []picker.Pair{{2, 0}}
		if got := pick(field, p, 1); name != "random" && got != (picker.Pair{1, 3}) {
			t.Errorf("%s picked %v, want the two who are free", name, got)
		}
	}
}

func TestCertainty(t *testing.T) {
	field := newcomers(newModel(t, "trueskill", nil), 2)
	field.Careers[0].Rating, field.Careers[1].Rating = skill.Rating{Mu: 20, Sigma: 3}, skill.Rating{Mu: 25, Sigma: 4}
	if got, known := field.Certainty(); !known || math.Abs(got-0.841345) > 1e-6 {
		t.Errorf("one deviation apart gives %v, %v; want 0.841345", got, known)
	}
}

func TestGamesStandInForUncertainty(t *testing.T) {
	field := newcomers(newModel(t, "elo", nil), 6)
	for i, games := range []int{50, 2, 50, 50, 3, 50} {
		field.Careers[i].Games = games
	}
	if got := pick(field, picker.Informative, 1); got != (picker.Pair{1, 4}) {
		t.Errorf("picked %v, want the two of whom least is known", got)
	}
	if _, known := field.Certainty(); known {
		t.Error("a model without uncertainty gave a certainty")
	}
}
