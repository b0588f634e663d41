package rig

import (
	"fmt"
	"iter"
	"math/rand/v2"

	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// League is a ladder with so few players that nearly every result depends on the one
// before it. Any result that is lost, repeated or rated out of turn shows in the ratings.
type League struct {
	Ladder  *pb.Ladder
	Players []string
}

// NewLeague defines a league's ladder through the given server.
func NewLeague(s *Server) League {
	s.tb.Helper()
	put, err := s.Admin.PutLadder(Context(s.tb), &pb.PutLadderRequest{Ladder: &pb.Ladder{Name: "league", Model: "trueskill"}})
	if err != nil {
		s.tb.Fatalf("define the league: %v", err)
	}
	return League{Ladder: put.GetLadder(), Players: []string{"ada", "bo", "cy", "di", "{ed}", "flo: the 2nd"}}
}

// Season returns endless 2v2 results, some of them draws. Seasons with different
// seeds share no match id.
func (l League) Season(seed uint64) iter.Seq[*pb.MatchResult] {
	return func(yield func(*pb.MatchResult) bool) {
		random := rand.New(rand.NewPCG(seed, 0))
		for n := 1; ; n++ {
			result := &pb.MatchResult{Ladder: l.Ladder.GetName(), MatchId: fmt.Sprintf("season %d match %d", seed, n)}
			lineUp := random.Perm(len(l.Players))
			for _, pair := range [][]int{lineUp[:2], lineUp[2:4]} {
				result.Teams = append(result.Teams, &pb.Team{
					Players: []*pb.Participant{{Id: l.Players[pair[0]]}, {Id: l.Players[pair[1]]}},
					Rank:    new(random.Int32N(5)),
				})
			}
			if !yield(result) {
				return
			}
		}
	}
}
