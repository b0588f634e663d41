package tune

import (
	"fmt"
	"iter"
	"strings"
	"testing"

	"github.com/skillserver/skillserver/internal/sim"
	"github.com/skillserver/skillserver/internal/skill"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// season is duels in which the home side wins one in three whatever its skill.
// After the first half, the results are reversed if upended is set.
type season struct{ upended bool }

func (season) Len() int { return 2000 }

func (s season) Borrow(int) iter.Seq2[*pb.MatchResult, error] {
	return func(yield func(*pb.MatchResult, error) bool) {
		players := sim.NewPopulation(40, 1)
		for i := range s.Len() {
			pair := players.Draw(2)
			ranks := players.Play([][]int{pair[:1], pair[1:]})
			if i%3 == 0 {
				ranks = []int{1, 2}
			}
			if s.upended && i >= s.Len()/2 {
				ranks[0], ranks[1] = ranks[1], ranks[0]
			}
			result := new(pb.MatchResult)
			for side, player := range pair {
				result.Teams = append(result.Teams, &pb.Team{Rank: new(int32(ranks[side])), Home: side == 0, Players: []*pb.Participant{{Id: fmt.Sprint(player)}}})
			}
			if !yield(result, nil) {
				return
			}
		}
	}
}

func trueSkillSearch(t *testing.T) Search {
	t.Helper()
	spec, err := skill.Lookup("trueskill")
	if err != nil {
		t.Fatal(err)
	}
	return Search{Spec: spec, Budget: 60}
}

func fit(t *testing.T, search Search, history season) *Fit {
	t.Helper()
	told := 0
	fit, err := search.Run(t.Context(), history, func(float64) { told++ })
	if err != nil {
		t.Fatal(err)
	}
	if told != fit.Trials || told > search.Trials() {
		t.Errorf("%d trials were made of %d, and %d were reported", fit.Trials, search.Trials(), told)
	}
	return fit
}

func TestTheOptimiserFindsAnAdvantageWithoutSeeingTheSecondHalf(t *testing.T) {
	search := trueSkillSearch(t)
	search.Fixed = map[string]float64{"tau": 0}
	plain, upended := fit(t, search, season{}), fit(t, search, season{upended: true})
	if plain.Params["home_advantage"] < 2 || plain.Params["tau"] != 0 || plain.LogLoss > plain.DefaultLogLoss-plain.Margin {
		t.Errorf("fit = %+v", plain)
	}
	if fmt.Sprint(plain.Params) != fmt.Sprint(upended.Params) || upended.LogLoss <= plain.LogLoss {
		t.Errorf("with another second half, fit = %+v", upended)
	}
}

func TestAGridTriesEveryCombination(t *testing.T) {
	search := trueSkillSearch(t)
	search.Grid = map[string][]float64{"home_advantage": {-4, 4, 0}, "tau": {5, 0}}
	if got := fit(t, search, season{}); got.Trials != 6 || fmt.Sprint(got.Params) != "map[home_advantage:4 tau:0]" {
		t.Errorf("fit = %+v", got)
	}
	search.Grid["beta"] = []float64{1, -1}
	if err := search.Check(); err == nil || !strings.Contains(err.Error(), "beta") {
		t.Errorf("a value out of range gave %v", err)
	}
}
