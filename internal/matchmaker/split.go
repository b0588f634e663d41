package matchmaker

import (
	"errors"
	"slices"

	"github.com/skillserver/skillserver/internal/skill"
)

// Party is players who go on one team.
type Party struct {
	Size     int
	Strength skill.Strength
}

// Lobby is the parties of one match, not yet in teams.
type Lobby struct {
	Parties   []Party
	TeamSizes []int
	Pooling   skill.Pooling
}

// Lineup is a lobby split into teams.
type Lineup struct {
	Teams   [][]int // indexes of Lobby.Parties, teams in the order of Lobby.TeamSizes
	Optimal bool    // no other lineup has a higher quality
}

// ErrNoFit means that the parties cannot be packed into the teams.
var ErrNoFit = errors.New("the parties do not fit the teams")

// Split puts the parties into teams.
func Split(lobby Lobby) (Lineup, error) {
	room, teams := slices.Clone(lobby.TeamSizes), make([][]int, len(lobby.TeamSizes))
	var place func(i int) bool
	place = func(i int) bool {
		if i == len(lobby.Parties) {
			return slices.Max(room) == 0
		}
		size := lobby.Parties[i].Size
		for t := range room {
			if room[t] < size {
				continue
			}
			room[t] -= size
			if place(i + 1) {
				teams[t] = append(teams[t], i)
				return true
			}
			room[t] += size
		}
		return false
	}
	if !place(0) {
		return Lineup{}, ErrNoFit
	}
	return Lineup{Teams: teams}, nil
}
