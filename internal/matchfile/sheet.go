package matchfile

import (
	"fmt"

	"google.golang.org/protobuf/proto"

	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// sheet is a team sheet: it gathers the rows of one match into a result.
type sheet struct {
	result  *pb.MatchResult
	line    int
	teams   map[string]row // each team's first row, whose side is in the result
	players map[string]int // the line that lists each player
}

func newSheet(first row) *sheet {
	return &sheet{
		result:  &pb.MatchResult{MatchId: first.matchID, PlayedAt: first.playedAt},
		line:    first.line,
		teams:   make(map[string]row),
		players: make(map[string]int),
	}
}

// add puts a row's player on their team. Teams take the order in which they first appear.
func (s *sheet) add(r row) error {
	if !proto.Equal(r.playedAt, s.result.GetPlayedAt()) {
		return fmt.Errorf("time: match %q has a different one on line %d", r.matchID, s.line)
	}
	if line, listed := s.players[r.player]; listed {
		return fmt.Errorf("player: %q is already in match %q, on line %d", r.player, r.matchID, line)
	}
	s.players[r.player] = r.line

	first, known := s.teams[r.team]
	if !known {
		first, s.teams[r.team] = r, r
		s.result.Teams = append(s.result.Teams, r.side)
	}
	if column := disagreement(first.side, r.side); column != "" {
		return fmt.Errorf("%s: team %q has a different one on line %d", column, r.team, first.line)
	}
	first.side.Players = append(first.side.Players, &pb.Participant{Id: r.player})
	return nil
}

// disagreement names a column in which two rows of one team differ, if there is one.
func disagreement(a, b *pb.Team) string {
	switch {
	case !same(a.Rank, b.Rank):
		return "rank"
	case !same(a.Score, b.Score):
		return "score"
	case a.GetHome() != b.GetHome():
		return "home"
	}
	return ""
}

func same[T comparable](a, b *T) bool {
	return a == b || a != nil && b != nil && *a == *b
}
