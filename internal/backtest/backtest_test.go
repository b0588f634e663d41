package backtest

import (
	"errors"
	"iter"
	"math"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/skillserver/skillserver/internal/matchfile"
	"github.com/skillserver/skillserver/internal/skill"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

type results []*pb.MatchResult

func (r results) Len() int { return len(r) }

func (r results) Borrow(int) iter.Seq2[*pb.MatchResult, error] {
	return func(yield func(*pb.MatchResult, error) bool) {
		for _, result := range r {
			if !yield(result, nil) {
				return
			}
		}
	}
}

func race(ranks ...int32) *pb.MatchResult {
	result := new(pb.MatchResult)
	for i, rank := range ranks {
		result.Teams = append(result.Teams, &pb.Team{Rank: &rank, Players: []*pb.Participant{{Id: []string{"<b>", "b", "c"}[i]}}})
	}
	return result
}

func entrants(t testing.TB, names ...string) (all []Entrant) {
	t.Helper()
	for _, name := range names {
		model, err := skill.New(name, nil)
		if err != nil {
			t.Fatal(err)
		}
		all = append(all, Entrant{name, model})
	}
	return all
}

func run(t testing.TB, history History, entrants ...Entrant) *Outcome {
	t.Helper()
	outcome, err := Run(t.Context(), history, entrants, func(int) {})
	if err != nil {
		t.Fatal(err)
	}
	return outcome
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %v, want %v ± %v", what, got, want, tolerance)
	}
}

// loyal always gives one player the same chance.
type loyal struct {
	skill.Model
	chance float64
	duels  bool // it refuses any other shape
}

func (l loyal) WinChance(_ skill.Learnt, a, b skill.Team, _ time.Time) float64 {
	switch {
	case a.Home:
		return l.chance
	case b.Home:
		return 1 - l.chance
	}
	return 0.5
}

func (l loyal) Rate(learnt skill.Learnt, match skill.Match, update *skill.Update) error {
	if l.duels && len(match.Teams) > 2 {
		return errors.New("duels only")
	}
	return l.Model.Rate(learnt, match, update)
}

func TestTheMetric(t *testing.T) {
	history := results{race(1, 2), race(1, 2), race(1, 2), race(1, 2), race(1, 1), race(2, 1, 2), race(1, 2)}
	for _, result := range history {
		result.Teams[0].Home = true
	}
	base := entrants(t, "trueskill")[0].Model
	outcome := run(t, history, Entrant{"coin", loyal{base, 0.5, false}}, Entrant{"fan", loyal{base, 0.8, false}}, Entrant{"picky", loyal{base, 0.9, true}})

	// Three matches warm up, the draw is not scored, and the race has two decisive pairs.
	fan, coin := outcome.Models[0], outcome.Models[1]
	win, upset := -math.Log(0.8), -(math.Log(0.2)+math.Log(0.5))/2
	near(t, "scored", float64(fan.Scored), 3, 0)
	near(t, "log loss", fan.LogLoss, (2*win+upset)/3, 1e-12)
	near(t, "Brier", fan.Brier, (2*0.04+(0.64+0.25)/2)/3, 1e-12)
	near(t, "accuracy", fan.Accuracy, (2+0.25)/3, 1e-12)
	near(t, "calibration", fan.Calibration, 0, 1e-12) // 2 of 2.5 favourites won
	near(t, "the coin's gap", coin.Gap, math.Ln2-fan.LogLoss, 1e-12)
	near(t, "its margin", coin.GapMargin, 1.96*(upset-win)/3, 1e-12)
	if len(outcome.Models) != 2 || !strings.Contains(outcome.Unsuited["picky"], "duels only") {
		t.Errorf("outcome = %+v", outcome)
	}
}

func TestAHistoryOfDrawsHasNothingToScore(t *testing.T) {
	if _, err := Run(t.Context(), results{race(1, 1)}, entrants(t, "adaptive"), func(int) {}); !errors.Is(err, ErrNothingToScore) {
		t.Errorf("got %v", err)
	}
}

func TestThePageStandsAloneAndEscapesNames(t *testing.T) {
	var page strings.Builder
	if err := run(t, results{race(1, 2), race(2, 1)}, entrants(t, "adaptive", "glicko2")...).Page("<i>").Write(&page); err != nil {
		t.Fatal(err)
	}
	for _, unwanted := range []string{"<b>", "<i>", "http", "<script", "NaN", "ZgotmplZ"} {
		if strings.Contains(page.String(), unwanted) {
			t.Errorf("the page has %q", unwanted)
		}
	}
	if strings.Count(page.String(), `role="img"`) != 2 || !strings.Contains(page.String(), "&lt;b&gt;") {
		t.Error("the page lacks a chart or a player")
	}
}

// The histories are other people's data, so they are kept beside the repository.
func TestRealHistories(t *testing.T) {
	for name, want := range map[string]struct{ scored, adaptive, trueSkill, openSkill float64 }{
		"football_intl":  {9779, 0.460, 0.5088, 0.4936},
		"tennis_singles": {10826, 0.619, 0.6422, 0.6777},
		"tennis_doubles": {6381, 0.626, 0.6541, 0.7248},
		"cod_league":     {2544, 0.661, 0.6893, 0.7889},
		"formula1":       {560, 0.566, 0.6072, 0.9814},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			history, err := matchfile.Open(t.Context(), "../../../shared/data/"+name+".csv", matchfile.Options{})
			if errors.Is(err, os.ErrNotExist) {
				t.Skip("the real histories are not beside the repository")
			} else if err != nil {
				t.Fatal(err)
			}
			defer history.Close()
			losses := map[string]float64{}
			for _, standing := range run(t, history, entrants(t, "adaptive", "trueskill", "plackett_luce")...).Models {
				losses[standing.Model] = standing.LogLoss
				near(t, "scored", float64(standing.Scored), want.scored, 0)
			}
			near(t, "trueskill against ts-trueskill", losses["trueskill"], want.trueSkill, 1e-4)
			near(t, "plackett_luce against openskill.js", losses["plackett_luce"], want.openSkill, 1e-4)
			if losses["adaptive"] > want.adaptive {
				t.Errorf("adaptive = %.4f, want at most %v", losses["adaptive"], want.adaptive)
			}
		})
	}
}
