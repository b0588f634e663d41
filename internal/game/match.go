package game

import (
	"iter"
	"slices"
	"time"

	"github.com/skillserver/skillserver/internal/skill"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// Players yields each player of the teams, numbered in the order that receipts use.
func Players(teams []*pb.Team) iter.Seq2[int, *pb.Participant] {
	return func(yield func(int, *pb.Participant) bool) {
		i := 0
		for _, team := range teams {
			for _, player := range team.GetPlayers() {
				if !yield(i, player) {
					return
				}
				i++
			}
		}
	}
}

// PlayerIDs returns the ids of the teams' players, in order.
func PlayerIDs(teams []*pb.Team) []string {
	ids := make([]string, HeadCount(teams))
	for i, player := range Players(teams) {
		ids[i] = player.GetId()
	}
	return ids
}

// HeadCount returns how many players the teams have in all.
func HeadCount(teams []*pb.Team) int {
	count := 0
	for _, team := range teams {
		count += len(team.GetPlayers())
	}
	return count
}

// Weight returns the share of the match that a player played.
func Weight(player *pb.Participant) float64 {
	if player == nil || player.Weight == nil {
		return 1
	}
	return player.GetWeight()
}

// Importance returns what a result multiplies its changes by.
func Importance(result *pb.MatchResult) float64 {
	if result == nil || result.Importance == nil {
		return 1
	}
	return result.GetImportance()
}

// Player returns a participant as a model sees them.
func Player(player *pb.Participant, career skill.Career) skill.Player {
	return skill.Player{
		Career: career, Weight: Weight(player), Party: player.GetPartyId(), Quit: player.GetQuit(), Age: player.Age,
		Importance: player.Importance, Noise: player.GetNoise(), IdlePeriods: int(player.GetIdlePeriods()), Features: player.GetFeatures(),
	}
}

// Table seats teams for a model. It reuses its memory, so each match holds only until the next.
type Table struct {
	teams   []skill.Team
	players []skill.Player
}

// SeatResult is Seat for a result that has passed [CheckResult].
func (t *Table) SeatResult(result *pb.MatchResult, career func(id string) skill.Career) skill.Match {
	match := t.Seat(result.GetTeams(), result.GetPlayedAt().AsTime(), career)
	match.Importance = result.Importance
	return match
}

// Seat returns the match that teams play at the given time. They must have passed [CheckTeams].
func (t *Table) Seat(teams []*pb.Team, at time.Time, career func(id string) skill.Career) skill.Match {
	t.teams = t.teams[:0]
	t.players = slices.Grow(t.players[:0], HeadCount(teams))
	for _, team := range teams {
		first := len(t.players)
		for _, player := range team.GetPlayers() {
			t.players = append(t.players, Player(player, career(player.GetId())))
		}
		t.teams = append(t.teams, skill.Team{
			Players:   t.players[first:],
			Rank:      int(team.GetRank()),
			Score:     team.GetScore(),
			Home:      team.GetHome(),
			Advantage: team.GetAdvantage(),
			Outcome:   team.Outcome,
		})
	}
	if !hasRank(teams[0]) {
		skill.RankByScore(t.teams)
	}
	return skill.Match{Teams: t.teams, Scored: hasScore(teams[0]), At: at}
}
