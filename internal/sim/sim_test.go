package sim

import (
	"math"
	"slices"
	"testing"
)

func TestSeedFixesTheGames(t *testing.T) {
	games := func(seed uint64) (log []int) {
		p := NewPopulation(20, seed)
		for range 20 {
			drawn := p.Draw(4)
			log = slices.Concat(log, drawn, p.Play([][]int{drawn[:2], drawn[2:]}))
		}
		return log
	}
	if first := games(1); !slices.Equal(first, games(1)) || slices.Equal(first, games(2)) {
		t.Error("the games do not follow the seed")
	}
}

func TestRanksFollowTeamSkill(t *testing.T) {
	p := NewPopulation(4, 1)
	p.skills = []float64{-100, 60, 60, 100}
	got := p.Play([][]int{{0}, {1, 2}, {Stranger}, {3}})
	if want := []int{4, 1, 3, 2}; !slices.Equal(got, want) {
		t.Errorf("ranks = %v, want %v", got, want)
	}
}

func TestOneUnitOfSkillWinsThreeGamesInFour(t *testing.T) {
	const games, want = 20_000, 0.760 // Φ(1/√2)
	p := NewPopulation(2, 1)
	p.skills = []float64{1, 0}
	won := 0.0
	for range games {
		if p.Play([][]int{{0}, {1}})[0] == 1 {
			won++
		}
	}
	if got := won / games; math.Abs(got-want) > 0.01 {
		t.Errorf("won %.3f of the games, want %.3f", got, want)
	}
}

func TestDrawTakesNobodyTwice(t *testing.T) {
	p := NewPopulation(5, 1)
	for range 100 {
		if got := slices.Sorted(slices.Values(p.Draw(5))); !slices.Equal(got, []int{0, 1, 2, 3, 4}) {
			t.Fatalf("drew %v", got)
		}
	}
}

func TestRecovery(t *testing.T) {
	p := &Population{skills: []float64{1, 2, 3, 4}}
	for name, test := range map[string]struct {
		ratings map[int]float64
		want    float64
	}{
		"true order on another scale": {map[int]float64{0: 1400, 1: 1401, 2: 1500, 3: 9000}, 1},
		"reversed, some unrated":      {map[int]float64{0: 3, 2: 2, 3: 1}, -1},
		"one swap":                    {map[int]float64{0: 1, 1: 3, 2: 2, 3: 4}, 0.8},
		"a tie":                       {map[int]float64{0: 1, 1: 2, 2: 2, 3: 4}, math.Sqrt(0.9)},
		"all equal":                   {map[int]float64{0: 25, 1: 25, 2: 25}, 0},
		"nobody":                      {nil, 0},
	} {
		if got := p.Recovery(test.ratings); math.Abs(got-test.want) > 1e-12 {
			t.Errorf("%s: Recovery = %v, want %v", name, got, test.want)
		}
	}
}
