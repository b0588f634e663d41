package matchmaker

import (
	"errors"
	"fmt"
	"slices"
	"sync"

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
	Optimal bool       // proved: no lineup has a higher quality, bar those listed before it
	Roles   [][]string // by party and member, if the lobby has roles
}

// ErrNoFit means that the parties cannot be packed into the teams and their
// roles, or only by leaving a team with no weight.
var ErrNoFit = errors.New("the parties do not fit the teams")

// Packing is NP-hard, so a contrived lobby must be given up rather than stall a server.
var errGaveUp = fmt.Errorf("%w in any way that a bounded search could find", ErrNoFit)

const (
	// splitEffort bounds each stage of a split.
	splitEffort effort = 500_000

	// MaxSplits is the most lineups that [Splits] returns.
	MaxSplits = 20
)

// Splits returns the lineups of the highest match quality that fill the roles: at least
// one and up to count, best first. Swapping teams of the same size and roles does not
// make another lineup.
//
// It is exact for two teams and up to 20 parties. For other lobbies it searches for some
// tens of milliseconds at most, and says whether it proved the optimum. Every error is an [ErrNoFit].
func Splits(lobby Lobby, count int) ([]Lineup, error) {
	f, err := newFixture(lobby)
	if err != nil {
		return nil, err
	}
	s := spareSplitters.Get().(*splitter)
	defer spareSplitters.Put(s)
	lineups, err := s.split(f, min(max(count, 1), MaxSplits), &budget{})
	for i := range lineups {
		lineups[i].Roles = f.roles(lineups[i].Teams)
	}
	return lineups, err
}

// splitter keeps its tables from one lobby to the next.
type splitter struct {
	stageEffort effort
	duel        duel
}

// spareSplitters saves making the tables, which for a small lobby costs more than searching them.
var spareSplitters = sync.Pool{New: func() any { return &splitter{stageEffort: splitEffort} }}

// split is Splits without the naming of roles, and charges what it does to bill.
func (s *splitter) split(f *fixture, count int, bill *budget) ([]Lineup, error) {
	if !f.addsUp() {
		return nil, ErrNoFit
	}
	if f.constrained() {
		defer f.cast.charge(bill)
	}
	if len(f.TeamSizes) == 2 && len(f.Parties) <= maxDuelParties {
		return s.duel.split(f, count, bill)
	}

	teams, err := draft(f.Lobby, bill)
	if err == nil && !f.allowsAll(teams) {
		teams, err = f.anyLineup(s.stageEffort, bill)
	}
	if err != nil {
		return nil, err
	}
	p := &podium{fixture: f, places: count}
	allAlike := f.leavesNoChoice()
	if !allAlike {
		bill.spend(trade(f, teams, s.stageEffort))
	}
	p.offer(teams)
	if allAlike && count == 1 || enumerate(p, s.stageEffort, bill) {
		return p.lineups(true)
	}
	if count > 1 {
		p.offerSwaps(teams, s.stageEffort)
	}
	return p.lineups(allAlike)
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

// leavesNoChoice reports whether all lineups are equally fair, as in a free-for-all or a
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
