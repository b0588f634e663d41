package matchmaker

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/skillserver/skillserver/internal/skill"
)

// asTickets returns a lobby's parties as tickets, each with its index for an ID.
func asTickets(lobby Lobby) (tickets []*Ticket) {
	for i, party := range lobby.Parties {
		t := ticket(fmt.Sprint(i), 0, make([]float64, party.Size)...)
		for member, roles := range party.Roles {
			t.Players[member].Roles = roles
		}
		tickets = append(tickets, t)
	}
	return tickets
}

// signature is the same for lineups that differ only by swapping interchangeable teams.
func signature(lobby Lobby, teams [][]int) string {
	var sides []string
	for t, team := range teams {
		sides = append(sides, fmt.Sprint(lobby.Roles[t], slices.Sorted(slices.Values(team))))
	}
	slices.Sort(sides)
	return fmt.Sprint(sides)
}

// bruteQualities returns the log quality of every distinct legal lineup, best first.
func bruteQualities(lobby Lobby) (qualities []float64) {
	tickets, seen := asTickets(lobby), map[string]bool{}
	deals(tickets, slices.Clone(lobby.TeamSizes), make([][]*Ticket, len(lobby.TeamSizes)), func(dealt [][]*Ticket) {
		teams, strengths := make([][]int, len(dealt)), make([]skill.Strength, len(dealt))
		for t, team := range dealt {
			if !castable(playersOf(team), lobby.Roles[t]) {
				return
			}
			for _, party := range team {
				teams[t] = append(teams[t], slices.Index(tickets, party))
			}
			strengths[t] = lobby.strength(teams[t])
		}
		if key := signature(lobby, teams); !seen[key] {
			quality, _ := lobby.Pooling.Fairness(strengths)
			seen[key], qualities = true, append(qualities, quality)
		}
	})
	slices.Sort(qualities)
	slices.Reverse(qualities)
	return qualities
}

// checkLineups fails unless the lineups are legal and distinct, and returns their log qualities.
func checkLineups(t *testing.T, lobby Lobby, lineups []Lineup) (qualities []float64) {
	t.Helper()
	tickets, seen := asTickets(lobby), map[string]bool{}
	for _, lineup := range lineups {
		quality, _ := checkLineup(t, lobby, lineup.Teams)
		qualities, seen[signature(lobby, lineup.Teams)] = append(qualities, quality), true
		for side, parties := range lineup.Teams {
			var team []*Ticket
			roles := map[string]string{}
			for _, i := range parties {
				team = append(team, tickets[i])
				for member, role := range lineup.Roles[i] {
					roles[tickets[i].Players[member].ID] = role
				}
			}
			if miscast(team, nil, roles, lobby.Roles[side]) {
				t.Fatalf("team %d of %+v is miscast", side, lineup)
			}
		}
	}
	if len(seen) != len(lineups) {
		t.Fatalf("only %d of %d lineups are distinct", len(seen), len(lineups))
	}
	return qualities
}

func TestSplitsWithRolesAgreeWithBruteForce(t *testing.T) {
	shapes := [][]int{{1, 1}, {2, 2}, {5, 5}, {1, 4}, {3, 3, 3}, {2, 2, 2}, {1, 2, 4}, {1, 1, 1, 1}}
	for seed := range 480 {
		dice, shape := seeded(seed), shapes[seed%len(shapes)]
		lobby := lobbyOf(dice, shape, partySizes(dice, sum(shape), 1+dice.IntN(3)))
		lobby.Roles, lobby.Pooling = randomQuotas(dice, shape), poolings[dice.IntN(2)]
		for i := range lobby.Parties {
			for party := &lobby.Parties[i]; len(party.Roles) < party.Size; {
				party.Roles = append(party.Roles, slices.DeleteFunc([]string{"a", "b", "c"}, func(string) bool { return dice.IntN(2) == 0 }))
			}
		}
		count, want := 1+dice.IntN(2)*dice.IntN(30), bruteQualities(lobby)
		lineups, err := Splits(lobby, count)
		if errors.Is(err, ErrNoFit) != (want == nil) {
			t.Fatalf("seed %d: error %v with %d legal lineups", seed, err, len(want))
		}
		want = want[:min(len(want), count, MaxSplits)]
		if got := checkLineups(t, lobby, lineups); !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < slack }) {
			t.Fatalf("seed %d: log qualities %v, want %v", seed, got, want)
		}
	}
}

func TestLargeLobbyHasRolesAndRunnersUp(t *testing.T) {
	lobby := soloLobby(1, times(25, 4))
	lobby.Roles = slices.Repeat([]map[string]int{{"tank": 1, "damage": 2, "healer": 1}}, 25)
	for i := range lobby.Parties {
		lobby.Parties[i].Roles = [][]string{[][]string{{"tank"}, {"damage"}, {"damage", "healer"}, nil}[i/25]}
	}
	lineups, err := Splits(lobby, 5)
	if err != nil || len(lineups) != 5 {
		t.Fatalf("%d lineups and error %v, want 5", len(lineups), err)
	}
	qualities := checkLineups(t, lobby, lineups)
	slices.Reverse(qualities)
	if _, balance := checkLineup(t, lobby, lineups[0].Teams); !slices.IsSorted(qualities) || math.Exp(balance) < 0.9 {
		t.Errorf("log qualities from the last are %v, and the first has a balance of %v", qualities, math.Exp(balance))
	}
}
