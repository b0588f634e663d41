// Package backtest scores rating models on a match history. It walks forward: each
// match is predicted and then rated, by the same code that the server runs.
package backtest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"math"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/skillserver/skillserver/internal/skill"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

const (
	// chunkPlayers is how much of a history is in memory at once, a few times over.
	chunkPlayers = 8192
	// chunkMatches bounds a chunk too. One is being read, one waits and one is being walked.
	chunkMatches, chunksInFlight = 256, 3
	// z95 is the half-width of a 95% interval, in standard errors.
	z95 = 1.96
)

// ErrNothingToScore means that a history is too short, or all draws, where it would be scored.
var ErrNothingToScore = errors.New("the history is too short to score, or its later matches are all draws")

// History is results in the order played. They have passed game.CheckResult.
type History interface {
	Len() int
	// Borrow yields them in order. Each holds until window more have been taken, or for good if that is 0.
	Borrow(window int) iter.Seq2[*pb.MatchResult, error]
}

// Entrant is a model to be scored.
type Entrant struct {
	Name  string
	Model skill.Model
}

// Outcome is how each entrant did on a history.
type Outcome struct {
	Matches int        `json:"matches"`
	Players int        `json:"players"`
	Models  []Standing `json:"models"` // the best first
	// Unsuited holds the reason of each entrant that has no rule for some match.
	Unsuited map[string]string `json:"unsuited,omitempty"`
}

// Standing is how one entrant did.
type Standing struct {
	Model string `json:"model"`
	Score
	// Gap is the log loss less the best entrant's, and GapMargin its 95% interval either way.
	Gap       float64            `json:"gap"`
	GapMargin float64            `json:"gap_margin"`
	Learnt    map[string]float64 `json:"learnt,omitempty"`

	Reliability []Bin    `json:"-"`
	Eras        []Era    `json:"-"`
	Leaders     []Leader `json:"-"`
}

// Run scores the entrants on the second half of a history, with the first as warm-up.
// It tells progress how many more matches are done.
func Run(ctx context.Context, history History, entrants []Entrant, progress func(matches int)) (*Outcome, error) {
	walkers := make([]*walker, len(entrants))
	for i, entrant := range entrants {
		walkers[i] = newWalker(entrant.Model, history.Len())
	}
	names := newRoll()
	gaps := newGaps(len(walkers))

	chunks := make(chan []fixture, 1)
	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() error {
		defer close(chunks)
		return names.read(ctx, history, chunks)
	})
	for chunk := range chunks {
		var all errgroup.Group
		all.SetLimit(runtime.GOMAXPROCS(0))
		for _, w := range walkers {
			all.Go(func() error { w.walk(chunk); return nil })
		}
		_ = all.Wait() // a walker keeps its own error
		gaps.add(walkers)
		progress(len(chunk))
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	return rank(entrants, walkers, gaps, &Outcome{Matches: history.Len(), Players: len(names.ids)}, names.ids)
}

func rank(entrants []Entrant, walkers []*walker, gaps gaps, outcome *Outcome, ids []string) (*Outcome, error) {
	var order []int
	for i, w := range walkers {
		if w.err == nil {
			order = append(order, i)
			continue
		}
		if outcome.Unsuited == nil {
			outcome.Unsuited = make(map[string]string)
		}
		outcome.Unsuited[entrants[i].Name] = w.err.Error()
	}
	if len(order) == 0 {
		return nil, fmt.Errorf("%s: %w", entrants[0].Name, walkers[0].err)
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(walkers[a].tally.loss, walkers[b].tally.loss) })

	best := walkers[order[0]].tally.score()
	if best.Scored == 0 {
		return nil, ErrNothingToScore
	}
	for _, i := range order {
		w := walkers[i]
		standing := Standing{
			Model:       entrants[i].Name,
			Score:       w.tally.score(),
			Reliability: w.tally.reliability(),
			Eras:        w.tally.eras(),
			Leaders:     w.leaders(ids),
		}
		standing.Gap = standing.LogLoss - best.LogLoss
		n := float64(best.Scored)
		standing.GapMargin = z95 * math.Sqrt(max(gaps[i][order[0]]/n-standing.Gap*standing.Gap, 0)/max(n-1, 1))
		if learner, ok := w.model.(skill.Learner); ok {
			standing.Learnt = learner.Describe(w.learnt)
		}
		outcome.Models = append(outcome.Models, standing)
	}
	return outcome, nil
}

// gaps holds, for each pair of walkers, the sum of squared differences in their losses.
// Comparing match by match cancels the luck that both share.
type gaps [][]float64

func newGaps(walkers int) gaps {
	g := make(gaps, walkers)
	for i := range g {
		g[i] = make([]float64, walkers)
	}
	return g
}

func (g gaps) add(walkers []*walker) {
	for i, a := range walkers {
		for j, b := range walkers {
			for k := range min(len(a.losses), len(b.losses)) {
				g[i][j] += (a.losses[k] - b.losses[k]) * (a.losses[k] - b.losses[k])
			}
		}
	}
}
