package rig

import (
	"cmp"
	"fmt"

	skillclient "github.com/skillserver/skillserver/client"
	"github.com/skillserver/skillserver/internal/sim"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// PlayerID names one of the players of [Fives].
func PlayerID(number int) string { return fmt.Sprintf("p%011d", number) }

// Fives returns 5v5 results among that many players, with ids of 12 bytes.
func Fives(players int) func(number int) *pb.MatchResult {
	population := sim.NewPopulation(players, 1)
	return func(number int) *pb.MatchResult {
		result, drawn := &pb.MatchResult{MatchId: fmt.Sprintf("m%011d", number)}, population.Draw(10)
		for side, rank := range population.Play([][]int{drawn[:5], drawn[5:]}) {
			team := &pb.Team{Rank: new(int32(rank))}
			for _, player := range drawn[5*side : 5*side+5] {
				team.Players = append(team.Players, &pb.Participant{Id: PlayerID(player)})
			}
			result.Teams = append(result.Teams, team)
		}
		return result
	}
}

// Fill reports the results numbered from first up to end, as fast as the server takes them.
func (s *Server) Fill(first, end int, next func(number int) *pb.MatchResult) {
	s.tb.Helper()
	c, err := skillclient.Dial(s.Addr)
	if err != nil {
		s.tb.Fatal(err)
	}
	defer c.Close()
	reporter := c.NewReporter(s.tb.Context())
	for i := first; i < end && err == nil; i++ {
		err = reporter.Report(next(i), func(_ *pb.Receipt, err error) {
			if err != nil {
				s.tb.Error(err)
			}
		})
	}
	if err := cmp.Or(reporter.Close(), err); err != nil {
		s.tb.Fatal(err)
	}
}
