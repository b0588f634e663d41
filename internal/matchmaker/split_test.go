package matchmaker

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/skillserver/skillserver/internal/skill"
)

var poolings = []skill.Pooling{skill.Summed, skill.Averaged}

func seeded(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 0)) }

func fullWeight() float64 { return 1 }

func randomParty(dice *rand.Rand, size int, weight func() float64) Party {
	party := Party{Size: size}
	for range size {
		mu, sigma, w := 6+2*dice.NormFloat64(), 2*dice.Float64(), weight()
		party.Strength = party.Strength.Plus(skill.Strength{Mean: w * mu, Variance: w * w * sigma * sigma, Noise: w * w, Weight: w})
	}
	return party
}

// partySizes returns random sizes that add up to seats.
func partySizes(dice *rand.Rand, seats, largest int) []int {
	var sizes []int
	for seats > 0 {
		size := 1 + dice.IntN(min(largest, seats))
		sizes, seats = append(sizes, size), seats-size
	}
	return sizes
}

func lobbyOf(dice *rand.Rand, teamSizes, partySizes []int) Lobby {
	lobby := Lobby{TeamSizes: teamSizes}
	for _, size := range partySizes {
		lobby.Parties = append(lobby.Parties, randomParty(dice, size, fullWeight))
	}
	return lobby
}

func fixtureOf(t *testing.T, lobby Lobby) *fixture {
	t.Helper()
	f, err := newFixture(lobby)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func times(n, size int) []int { return slices.Repeat([]int{size}, n) }

func soloLobby(seed int, teamSizes []int) Lobby {
	return lobbyOf(seeded(seed), teamSizes, times(sum(teamSizes), 1))
}

func bestSplit(lobby Lobby) (Lineup, error) {
	lineups, err := Splits(lobby, 1)
	if err != nil {
		return Lineup{}, err
	}
	return lineups[0], nil
}

// bruteSplit is Splits's naive twin. It returns the best lineup's log quality.
func bruteSplit(lobby Lobby) (logQuality float64, ok bool) {
	room, teams := slices.Clone(lobby.TeamSizes), make([]skill.Strength, len(lobby.TeamSizes))
	var place func(parties []Party)
	place = func(parties []Party) {
		if len(parties) == 0 {
			if slices.Max(room) > 0 || slices.ContainsFunc(teams, func(s skill.Strength) bool { return s.Weight == 0 }) {
				return
			}
			if q, _ := lobby.Pooling.Fairness(teams); !ok || q > logQuality {
				logQuality, ok = q, true
			}
			return
		}
		for t, before := range teams {
			if party := parties[0]; party.Size <= room[t] {
				room[t], teams[t] = room[t]-party.Size, before.Plus(party.Strength)
				place(parties[1:])
				room[t], teams[t] = room[t]+party.Size, before
			}
		}
	}
	place(lobby.Parties)
	return logQuality, ok
}

// checkLineup fails unless every party is on one team and every team is full.
func checkLineup(t *testing.T, lobby Lobby, teams [][]int) (logQuality, logBalance float64) {
	t.Helper()
	var strengths []skill.Strength
	var sizes []int
	for _, team := range teams {
		players := 0
		for _, i := range team {
			players += lobby.Parties[i].Size
		}
		sizes, strengths = append(sizes, players), append(strengths, lobby.strength(team))
	}
	seated := slices.Compact(slices.Sorted(slices.Values(slices.Concat(teams...))))
	if !slices.Equal(sizes, lobby.TeamSizes) || len(seated) != len(lobby.Parties) {
		t.Fatalf("lineup %v has teams of %v, want all %d parties in teams of %v", teams, sizes, len(lobby.Parties), lobby.TeamSizes)
	}
	return lobby.Pooling.Fairness(strengths)
}

func checkAgainstBruteForce(t *testing.T, lobby Lobby) {
	t.Helper()
	want, fits := bruteSplit(lobby)
	lineup, err := bestSplit(lobby)
	if !fits {
		if !errors.Is(err, ErrNoFit) {
			t.Fatalf("bestSplit(%+v) = %v, %v, want ErrNoFit", lobby, lineup, err)
		}
		return
	}
	if err != nil {
		t.Fatalf("bestSplit(%+v): %v", lobby, err)
	}
	if got, _ := checkLineup(t, lobby, lineup.Teams); !(math.Abs(got-want) < 1e-9) || !lineup.Optimal {
		t.Fatalf("bestSplit(%+v) has log quality %v and Optimal %v, want %v, proved", lobby, got, lineup.Optimal, want)
	}
}

func TestSplitAgreesWithBruteForce(t *testing.T) {
	shapes := [][]int{{1, 1}, {2, 2}, {5, 5}, {1, 4}, {6, 3}, {3, 3, 3}, {2, 2, 2, 2}, {1, 2, 4}, {2, 3, 2}, {1, 1, 1, 1}}
	for _, shape := range shapes {
		t.Run(fmt.Sprint(shape), func(t *testing.T) {
			for seed := range 240 {
				dice := seeded(seed)
				weight := fullWeight
				if seed/2%2 == 1 {
					weight = func() float64 { return []float64{0, 0.1, 0.5, 1}[dice.IntN(4)] }
				}
				lobby := Lobby{TeamSizes: shape, Pooling: poolings[seed%2]}
				for _, size := range partySizes(dice, sum(shape), 1+dice.IntN(4)) {
					lobby.Parties = append(lobby.Parties, randomParty(dice, size, weight))
				}
				checkAgainstBruteForce(t, lobby)
			}
		})
	}
}

func TestSplitIsExactForTenASide(t *testing.T) {
	for seed, shape := range [][]int{{10, 10}, {10, 10}, {9, 10}, {9, 10}} {
		lobby := soloLobby(seed, shape)
		lobby.Pooling = poolings[seed%2]
		checkAgainstBruteForce(t, lobby)
	}
}

func TestSplitPacksPartiesExactly(t *testing.T) {
	tests := []struct {
		name           string
		teams, parties []int
		fits           bool
	}{
		{"3+2 against 4+1", []int{5, 5}, []int{3, 4, 2, 1}, true},
		{"duos in odd teams", []int{5, 5}, times(5, 2), false},
		{"too few players", []int{2, 2}, times(3, 1), false},
		{"too many players", []int{2, 2}, times(5, 1), false},
		{"party larger than any team", []int{2, 2}, []int{3, 1}, false},
		{"empty team", []int{2, 0}, []int{1, 1}, false},
		{"no teams", nil, nil, false},
		{"largest first is wrong", []int{7, 7, 7}, []int{3, 3, 3, 2, 2, 2, 2, 2, 2}, true},
		{"duos in large odd teams", []int{499, 501}, times(500, 2), false},
		{"a solo for every trio", times(250, 4), slices.Concat(times(200, 3), times(100, 2), times(200, 1)), true},
		{"a solo too few", times(250, 4), slices.Concat(times(201, 3), times(99, 2), times(199, 1)), false},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			lobby := lobbyOf(seeded(1), test.teams, test.parties)
			lineup, err := bestSplit(lobby)
			if errors.Is(err, errGaveUp) || errors.Is(err, ErrNoFit) == test.fits {
				t.Fatalf("bestSplit: %v, want fits = %v", err, test.fits)
			}
			if test.fits {
				checkLineup(t, lobby, lineup.Teams)
			}
		})
	}
}

func TestPackingFindsTeamsThatWereCutIntoPremades(t *testing.T) {
	for seed := range 300 {
		dice := seeded(seed)
		var teams, parties []int
		for range 2 + dice.IntN(30) {
			size := 0
			for range 1 + dice.IntN(3) {
				parties = append(parties, 2+dice.IntN(4))
				size += parties[len(parties)-1]
			}
			teams = append(teams, size)
		}
		lobby := lobbyOf(dice, teams, parties)
		drafted, err := draft(lobby, &budget{})
		if err != nil {
			t.Fatalf("parties %v in teams %v: %v", parties, teams, err)
		}
		checkLineup(t, lobby, drafted)
	}
}

func TestSplitSaysWhetherItProvedTheOptimum(t *testing.T) {
	alike := Lobby{TeamSizes: times(25, 4), Parties: slices.Repeat([]Party{randomParty(seeded(1), 1, fullWeight)}, 100)}
	tests := []struct {
		name   string
		lobby  Lobby
		proved bool
	}{
		{"free-for-all", soloLobby(1, times(1000, 1)), true},
		{"identical players", alike, true},
		{"one against forty", soloLobby(1, []int{1, 40}), true},
		{"four teams of three", soloLobby(1, times(4, 3)), true},
		{"four teams of five", soloLobby(1, times(4, 5)), false},
		{"twenty-five squads", soloLobby(1, times(25, 4)), false},
	}
	for _, test := range tests {
		lineup, err := bestSplit(test.lobby)
		if err != nil || lineup.Optimal != test.proved {
			t.Fatalf("%s: Optimal = %v, error %v, want %v", test.name, lineup.Optimal, err, test.proved)
		}
		checkLineup(t, test.lobby, lineup.Teams)
	}
}

func TestSplitBalancesLargeLobbies(t *testing.T) {
	for _, shape := range [][]int{{50, 50}, {500, 500}, {45, 55}, times(25, 4), times(10, 100)} {
		for _, pooling := range poolings {
			lobby := soloLobby(2, shape)
			lobby.Pooling = pooling
			lineup, err := bestSplit(lobby)
			if err != nil {
				t.Fatal(err)
			}
			if _, logBalance := checkLineup(t, lobby, lineup.Teams); !(logBalance > math.Log(0.9)) {
				t.Errorf("teams of %v, pooling %v: balance %v, want over 0.9", shape, pooling, math.Exp(logBalance))
			}
		}
	}
}

func TestTradingComesCloseToTheOptimum(t *testing.T) {
	const lobbies = 100
	shortfall := 0.0
	for seed := range lobbies {
		lobby := soloLobby(seed, times(3, 3))
		lobby.Pooling = poolings[seed%2]
		teams := [][]int{{0, 1, 2}, {3, 4, 5}, {6, 7, 8}}
		trade(fixtureOf(t, lobby), teams, splitEffort)
		got, _ := checkLineup(t, lobby, teams)
		want, _ := bruteSplit(lobby)
		shortfall += (want - got) / lobbies
	}
	if !(shortfall < 0.005) {
		t.Errorf("log quality falls short by %v on average, want under 0.005", shortfall)
	}
}

func TestSplitGivesEverySquadSomeWeight(t *testing.T) {
	lobby := soloLobby(1, times(25, 4))
	for i := range 75 {
		lobby.Parties[i].Strength = skill.Strength{}
	}
	lineup, err := bestSplit(lobby)
	if err != nil {
		t.Fatal(err)
	}
	for _, team := range lineup.Teams {
		if lobby.strength(team).Weight == 0 {
			t.Errorf("team %v has no weight", team)
		}
	}
}
