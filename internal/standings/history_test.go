package standings

import (
	"testing"

	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

func TestOutcome(t *testing.T) {
	rank := func(rank int32) *pb.Team { return &pb.Team{Rank: &rank} }
	score := func(score float64) *pb.Team { return &pb.Team{Score: &score} }
	for want, teams := range map[string][]*pb.Team{
		"won":           {rank(0), rank(1)},
		"lost":          {rank(2), rank(1)},
		"drew 0.5-0.5":  {score(0.5), score(0.5)},
		"lost 0-3":      {score(0), score(3)},
		"won 12-13":     {{Rank: new(int32(1)), Score: new(12.0)}, {Rank: new(int32(2)), Score: new(13.0)}},
		"1st of 3":      {score(9), score(1), score(1)},
		"tied 2nd of 4": {rank(5), rank(9), rank(5), rank(1)},
	} {
		if got := outcome(teams[0], teams[1:]); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestNth(t *testing.T) {
	for n, want := range map[int]string{1: "1st", 4: "4th", 11: "11th", 20: "20th", 23: "23rd", 102: "102nd", 112: "112th"} {
		if got := nth(n); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
