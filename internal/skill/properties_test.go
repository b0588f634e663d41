package skill

import (
	"cmp"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
)

// dealer makes up matches from a fixed seed.
type dealer struct{ *rand.Rand }

func (d dealer) between(low, high float64) float64 { return low + (high-low)*d.Float64() }

// magnitude favours the two ends of its range, and is otherwise even in the logarithm.
func (d dealer) magnitude(low, high float64) float64 {
	return min(max(low*math.Pow(high/low, d.between(-0.2, 1.2)), low), high)
}

func (d dealer) match(teams, teamSize int, player func() Player) Match {
	match := Match{At: noon, Teams: make([]Team, teams)}
	for i := range match.Teams {
		team := &match.Teams[i]
		team.Rank = d.IntN(teams)
		for range 1 + d.IntN(teamSize) {
			team.Players = append(team.Players, player())
		}
	}
	return match
}

// suited cuts a match down to a shape that the model takes.
func suited(model Model, match Match) Match {
	if CheckShape(model, []int{1, 1, 1}) != nil {
		match.Teams = match.Teams[:2]
	}
	for i := range match.Teams {
		team := &match.Teams[i]
		switch {
		case CheckShape(model, []int{2, 2}) != nil:
			team.Players = []Player{weighing(1, team.Players[0])}
		case CheckShape(model, []int{1, 2}) != nil && i > 0:
			first := match.Teams[0].Players
			team.Players = slices.Repeat(team.Players, len(first))[:len(first)]
			for j := range first {
				team.Players[j].Weight = first[j].Weight
			}
		}
	}
	return match
}

// ordinary returns a match of players within a few deviations of the model's newcomer.
func (d dealer) ordinary(model Model, teams int) Match {
	return suited(model, d.match(teams, 4, func() Player {
		rating := model.Newcomer(nil)
		rating.Mu += cmp.Or(rating.Sigma, 20) * d.between(-1, 1)
		rating.Sigma *= d.between(0.1, 1)
		return weighing(min(d.between(0.5, 2), 1), playing(rating))
	}))
}

func (d dealer) extreme(teams, teamSize int) Match {
	return d.match(teams, teamSize, func() Player {
		player := playing(Rating{
			Mu:         math.Copysign(d.magnitude(1e-3, 1e6), d.between(-1, 1)),
			Sigma:      d.magnitude(1e-9, 1e6),
			Volatility: d.magnitude(1e-9, 1e6),
		})
		weights := []float64{1, 1, d.magnitude(1e-9, 1), math.SmallestNonzeroFloat64}
		return idleFor(d.IntN(2)*d.IntN(20_000), weighing(weights[d.IntN(len(weights))], player))
	})
}

// params leaves some parameters out and puts the rest anywhere in range.
func (d dealer) params(spec Spec) map[string]float64 {
	params := map[string]float64{}
	for _, param := range spec.Params {
		switch choice := d.IntN(5); {
		case param.IsFamily():
		case choice == 0:
			params[param.Name] = param.Min
		case choice == 1:
			params[param.Name] = param.Max
		case choice == 2 && !param.Switch:
			params[param.Name] = d.magnitude(max(param.Min, 1e-9), param.Max)
		}
	}
	return params
}

// withoutPull turns off Stephenson's pull towards the opponent's stored rating, which takes no notice of the result.
func withoutPull(spec Spec, params map[string]float64) map[string]float64 {
	if spec.Name == "stephenson" {
		params["lambda"] = 0
	}
	return params
}

// holds checks a property of every model, many times over.
func holds(t *testing.T, rounds int, property func(t *testing.T, spec Spec, d dealer)) {
	forEachModel(t, func(t *testing.T, spec Spec) {
		d := dealer{rand.New(rand.NewPCG(7, 8))}
		for round := range rounds {
			if property(t, spec, d); t.Failed() {
				t.Fatalf("failed in round %d", round)
			}
		}
	})
}

func checkSound(t *testing.T, model Model, match Match) {
	t.Helper()
	match, uncertain := suited(model, match), model.Newcomer(nil).Sigma > 0
	for _, rating := range mustRate(t, model, match) {
		if sum := rating.Mu + rating.Sigma + rating.Volatility; math.IsNaN(sum) || math.IsInf(sum, 0) || uncertain && rating.Sigma <= 0 {
			t.Errorf("rated %+v", rating)
		}
	}
	prediction := model.Predict(nil, match)
	var total float64
	for _, chance := range prediction.Win {
		near(t, "win", chance, 0.5, 0.5)
		total += chance
	}
	near(t, "the sum of wins", total, 1, 1e-12)
	near(t, "draw", prediction.Draw, 0.5, 0.5)
	near(t, "balance", prediction.Balance, 0.5, 0.5)
	if prediction.Quality < 0 || prediction.Quality > prediction.Balance || math.IsNaN(prediction.Quality) {
		t.Errorf("quality = %v with balance %v", prediction.Quality, prediction.Balance)
	}
}

func TestExtremesStayFinite(t *testing.T) {
	holds(t, 600, func(t *testing.T, spec Spec, d dealer) {
		match := d.extreme(2+d.IntN(6), 3)
		match.Teams[0].Home = d.IntN(2) == 0
		match.Importance = []*float64{nil, nil, new(0.0), new(float64(MaxImportance))}[d.IntN(4)]
		checkSound(t, mustNew(t, spec.Name, d.params(spec)), match)
	})
}

func TestAThousandPlayersStayFinite(t *testing.T) {
	holds(t, 1, func(t *testing.T, spec Spec, d dealer) {
		model := mustNew(t, spec.Name, nil)
		checkSound(t, model, d.extreme(1000, 1))
		checkSound(t, model, d.extreme(2, 1000))
	})
}

func TestOrderOfListingIsIrrelevant(t *testing.T) {
	holds(t, 200, func(t *testing.T, spec Spec, d dealer) {
		model := mustNew(t, spec.Name, nil)
		match := d.ordinary(model, 2+d.IntN(5))
		// Among three teams or more, the order of tied ones decides who neighbours whom.
		if len(match.Teams) > 2 {
			for i, rank := range d.Perm(len(match.Teams)) {
				match.Teams[i].Rank = rank
			}
		}
		ratings, prediction := mustRate(t, model, match), model.Predict(nil, match)

		slices.Reverse(match.Teams)
		for i := range match.Teams {
			slices.Reverse(match.Teams[i].Players)
			match.Teams[i].Rank = 10*match.Teams[i].Rank - 30 // only the order of ranks matters
		}
		slices.Reverse(ratings)
		slices.Reverse(prediction.Win)
		nearRatings(t, mustRate(t, model, match), ratings, 1e-6)
		reversed := model.Predict(nil, match)
		for i, chance := range reversed.Win {
			near(t, "win", chance, prediction.Win[i], 1e-9)
		}
		near(t, "draw", reversed.Draw, prediction.Draw, 1e-12)
		near(t, "quality", reversed.Quality, prediction.Quality, 1e-12)
	})
}

func TestWinnersGainAndLosersLose(t *testing.T) {
	holds(t, 200, func(t *testing.T, spec Spec, d dealer) {
		model := mustNew(t, spec.Name, withoutPull(spec, map[string]float64{}))
		match := finishing(d.ordinary(model, 2+d.IntN(4)).Teams...)
		after := mustRate(t, model, match)
		winner, loser := match.Teams[0].Players[0], match.Teams[len(match.Teams)-1].Players
		merit := func(r Rating) float64 { return model.Ordinal(Rating{Mu: r.Mu}) }
		if merit(after[0]) < merit(winner.Rating) || merit(after[len(after)-1]) > merit(loser[len(loser)-1].Rating) {
			t.Errorf("%+v gave %+v", match, after)
		}
	})
}

func TestWeightScalesTheChange(t *testing.T) {
	forEachModel(t, func(t *testing.T, spec Spec) {
		model := mustNew(t, spec.Name, nil)
		if CheckShape(model, []int{3, 3}) != nil {
			t.Skip("takes no teams")
		}
		player := playing(model.Newcomer(nil))
		team := teamOf(player, weighing(0.5, player), weighing(0, player))
		after := mustRate(t, model, finishing(team, team))
		near(t, "the share that half a match gains", (after[1].Mu-player.Mu)/(after[0].Mu-player.Mu), 0.5, 0.1)
		near(t, "mu on the bench", after[2].Mu, player.Mu, 0)
	})
}

func TestHomeAdvantageIsAHeadStartThatIsNotKept(t *testing.T) {
	holds(t, 50, func(t *testing.T, spec Spec, d dealer) {
		advantage := d.between(-5, 5)
		if spec.Name == "dwz" {
			t.Skip("its step depends on the rating itself")
		}
		model := mustNew(t, spec.Name, withoutPull(spec, map[string]float64{"home_advantage": advantage}))
		match := d.ordinary(model, 2+d.IntN(3))
		hosts := &match.Teams[0]
		hosts.Home = true
		ratings, prediction := mustRate(t, model, match), model.Predict(nil, match)

		hosts.Home = false
		each := advantage * model.Ordinal(Rating{Mu: 1})
		if model.Pooling() == Summed {
			each /= model.Strength(nil, hosts.Players, noon).Weight
		}
		for i := range hosts.Players {
			hosts.Players[i].Mu += each
			ratings[i].Mu += each
		}
		nearRatings(t, mustRate(t, model, match), ratings, 1e-6)
		neutral := model.Predict(nil, match)
		near(t, "win", neutral.Win[0], prediction.Win[0], 1e-9)
		near(t, "draw", neutral.Draw, prediction.Draw, 1e-9)
		near(t, "balance", neutral.Balance, prediction.Balance, 1e-9)
	})
}

func TestShortcutsAgreeWithPredict(t *testing.T) {
	holds(t, 50, func(t *testing.T, spec Spec, d dealer) {
		model := mustNew(t, spec.Name, map[string]float64{"home_advantage": 2})
		match := d.ordinary(model, 2)
		var strengths [2]Strength
		for i, team := range match.Teams {
			for _, player := range team.Players {
				strengths[i] = strengths[i].Plus(model.Strength(nil, []Player{player}, noon))
			}
		}
		logQuality, _ := model.Pooling().Fairness(strengths[:])
		near(t, "quality", math.Exp(logQuality), model.Predict(nil, match).Quality, 1e-12)

		match.Teams[d.IntN(2)].Home = true
		near(t, "win", model.WinChance(nil, match.Teams[0], match.Teams[1], noon), model.Predict(nil, match).Win[0], 0)
	})
}

func TestRateKeepsNothingAndChangesNothing(t *testing.T) {
	var reused Update // across models and shapes
	holds(t, 30, func(t *testing.T, spec Spec, d dealer) {
		model := mustNew(t, spec.Name, nil)
		match := scored(model, d.ordinary(model, 2+d.IntN(30)))
		before := slices.Clone(match.Teams)
		for i := range before {
			before[i].Players = slices.Clone(before[i].Players)
		}
		allocations := testing.AllocsPerRun(2, func() {
			if err := model.Rate(nil, match, &reused); err != nil {
				t.Fatal(err)
			}
		})
		near(t, "allocations", allocations, 0, 0)
		if !slices.Equal(reused.Ratings, mustRate(t, model, match)) {
			t.Error("a reused Update gave other ratings than a new one")
		}
		if !reflect.DeepEqual(match.Teams, before) {
			t.Error("Rate changed the match")
		}
	})
}
