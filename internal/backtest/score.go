package backtest

import (
	"cmp"
	"iter"
	"math"
	"slices"
	"time"

	"github.com/skillserver/skillserver/internal/skill"
)

const (
	// leastChance keeps one confident miss from being an infinite loss.
	leastChance = 1e-6
	// bins divides favourites' chances, from a half to one.
	bins = 10
	eras = 20
)

// Score is how good predictions were. Each figure is averaged over a match's pairs of
// teams that did not tie, and then over the matches that have such a pair.
type Score struct {
	Scored   int     `json:"scored"`
	LogLoss  float64 `json:"log_loss"`
	Brier    float64 `json:"brier"`
	Accuracy float64 `json:"accuracy"`
	// Calibration is the mean distance between favourites' predicted and actual win rates.
	Calibration float64 `json:"calibration"`
}

// Bin is the favourites who were given about the same chance.
type Bin struct{ Predicted, Actual, Matches float64 }

// Era is the log loss of a stretch of the history.
type Era struct {
	Until   time.Time
	LogLoss float64
	matches int
}

// tally holds a Score's sums.
type tally struct {
	expected, seen int // matches past the warm-up

	matches           int
	loss, brier, hits float64
	byChance          [bins]Bin
	byEra             [eras]Era
}

// add scores one match, if any of its teams beat another.
func (t *tally) add(match skill.Match, winChance func(a, b skill.Team) float64) (loss float64, scored bool) {
	era := &t.byEra[min(t.seen*eras/max(t.expected, 1), eras-1)]
	t.seen++
	pairs := 0
	for range decisivePairs(match.Teams) {
		pairs++
	}
	if pairs == 0 {
		return 0, false
	}

	share := 1 / float64(pairs)
	for winner, loser := range decisivePairs(match.Teams) {
		chance := min(max(winChance(*winner, *loser), leastChance), 1-leastChance)
		hit, favourite := float64(1+cmp.Compare(chance, 0.5))/2, max(chance, 1-chance)
		loss -= share * math.Log(chance)
		t.brier += share * (1 - chance) * (1 - chance)
		t.hits += share * hit
		bin := &t.byChance[int((favourite-0.5)*2*bins)]
		bin.Predicted += share * favourite
		bin.Actual += share * hit
		bin.Matches += share
	}
	t.matches++
	t.loss += loss
	era.Until, era.LogLoss, era.matches = match.At, era.LogLoss+loss, era.matches+1
	return loss, true
}

func decisivePairs(teams []skill.Team) iter.Seq2[*skill.Team, *skill.Team] {
	return func(yield func(winner, loser *skill.Team) bool) {
		for i := range teams {
			for j := range teams {
				if teams[i].Rank < teams[j].Rank && !yield(&teams[i], &teams[j]) {
					return
				}
			}
		}
	}
}

func (t *tally) score() Score {
	n := float64(max(t.matches, 1))
	score := Score{Scored: t.matches, LogLoss: t.loss / n, Brier: t.brier / n, Accuracy: t.hits / n}
	for _, bin := range t.byChance {
		score.Calibration += math.Abs(bin.Predicted-bin.Actual) / n
	}
	return score
}

func (t *tally) reliability() []Bin {
	filled := slices.DeleteFunc(slices.Clone(t.byChance[:]), func(bin Bin) bool { return bin.Matches == 0 })
	for i := range filled {
		filled[i].Predicted /= filled[i].Matches
		filled[i].Actual /= filled[i].Matches
	}
	return filled
}

func (t *tally) eras() []Era {
	filled := slices.DeleteFunc(slices.Clone(t.byEra[:]), func(era Era) bool { return era.matches == 0 })
	for i := range filled {
		filled[i].LogLoss /= float64(filled[i].matches)
	}
	return filled
}
