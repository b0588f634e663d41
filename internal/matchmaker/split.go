package matchmaker

import (
	"errors"
	"fmt"
	"slices"

	"github.com/skillserver/skillserver/internal/skill"
)

// Party is players who go on one team.
type Party struct {
	Size     int
	Strength skill.Strength
	Roles    [][]string // what each member offers; nil or none means any
}

// Lobby is the parties of one match, not yet in teams.
type Lobby struct {
	Parties   []Party
	TeamSizes []int
	Pooling   skill.Pooling
	Roles     []map[string]int // nil, or each team's quotas
}

// Lineup is a lobby split into teams.
type Lineup struct {
	Teams   [][]int    // indexes of Lobby.Parties, teams in the order of Lobby.TeamSizes
	Optimal bool       // proved: no other lineup has a higher quality
	Roles   [][]string // by party and member, if the lobby has roles
}

// ErrNoFit means that the parties cannot be packed into the teams, or only by
// leaving a team with no weight.
var ErrNoFit = errors.New("the parties do not fit the teams")

// Packing is NP-hard, so a contrived lobby must be given up rather than stall a server.
var errGaveUp = fmt.Errorf("%w in any way that a bounded search could find", ErrNoFit)

// splitEffort bounds each stage of a split.
const splitEffort effort = 500_000

// Split returns the lineup of the highest match quality. It is exact for two teams
// and up to 20 parties. For other lobbies it searches for some tens of milliseconds
// at most, and says whether it proved the optimum. Every error is an [ErrNoFit].
func Split(lobby Lobby) (Lineup, error) {
	s := splitter{stageEffort: splitEffort}
	return s.split(lobby, &budget{})
}

// Splits returns up to count distinct lineups, best first.
func Splits(lobby Lobby, count int) ([]Lineup, error) {
	lineup, err := Split(lobby)
	if err != nil {
		return nil, err
	}
	return []Lineup{lineup}[:min(count, 1)], nil
}

// splitter keeps its tables from one lobby to the next.
type splitter struct {
	stageEffort effort
	duel        duel
}

// split is Split, and charges what it does to bill.
func (s *splitter) split(lobby Lobby, bill *budget) (Lineup, error) {
	if !lobby.addsUp() {
		return Lineup{}, ErrNoFit
	}
	if len(lobby.TeamSizes) == 2 && len(lobby.Parties) <= maxDuelParties {
		return s.duel.split(lobby, bill)
	}

	teams, err := draft(lobby, bill)
	if err != nil {
		return Lineup{}, err
	}
	lineup := Lineup{Teams: teams, Optimal: lobby.leavesNoChoice()}
	if !lineup.Optimal {
		bill.spend(trade(lobby, lineup.Teams, s.stageEffort))
		bill.spend(enumerate(lobby, &lineup, s.stageEffort))
	}
	for _, team := range lineup.Teams {
		if lobby.strength(team).Weight == 0 {
			return Lineup{}, ErrNoFit
		}
		slices.Sort(team)
	}
	return lineup, nil
}

// addsUp reports whether there is a player for every seat, and a party with some
// weight for every team.
func (l Lobby) addsUp() bool {
	if len(l.TeamSizes) == 0 || slices.Min(l.TeamSizes) < 1 {
		return false
	}
	var players, weighted int
	for _, party := range l.Parties {
		if party.Size < 1 {
			return false
		}
		players += party.Size
		if party.Strength.Weight > 0 {
			weighted++
		}
	}
	return players == sum(l.TeamSizes) && weighted >= len(l.TeamSizes)
}

// leavesNoChoice reports whether all lineups are alike, as in a free-for-all or a
// lobby of newcomers.
func (l Lobby) leavesNoChoice() bool {
	differs := func(p Party) bool { return p.Size != l.Parties[0].Size || p.Strength != l.Parties[0].Strength }
	return len(l.Parties) == len(l.TeamSizes) || !slices.ContainsFunc(l.Parties, differs)
}

// strength returns what some of the parties add up to.
func (l Lobby) strength(parties []int) skill.Strength {
	var total skill.Strength
	for _, i := range parties {
		total = total.Plus(l.Parties[i].Strength)
	}
	return total
}

func sum(numbers []int) int {
	total := 0
	for _, n := range numbers {
		total += n
	}
	return total
}
