package backtest

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/skillserver/skillserver/internal/game"
	"github.com/skillserver/skillserver/internal/skill"
)

const (
	// leadersShown is how many of the top players a standing lists.
	leadersShown = 20
	// warmMatches is few enough for their careers to stay in the processor's nearest cache.
	warmMatches = 32
)

// walker takes one model through a history.
type walker struct {
	model   skill.Model
	learnt  skill.Learnt
	careers []skill.Career // by player number
	warmUp  int            // matches still to go before scoring starts
	tally   tally
	losses  []float64 // of the last chunk's scored matches
	err     error

	warmed float64 // keeps warm's reads from being optimised away
	table  game.Table
	update skill.Update
}

func newWalker(model skill.Model, matches int) *walker {
	return &walker{model: model, warmUp: matches / 2, tally: tally{expected: matches - matches/2}}
}

func (w *walker) walk(chunk []fixture) {
	w.losses = w.losses[:0]
	if w.err != nil {
		return
	}
	for some := range slices.Chunk(chunk, warmMatches) {
		w.warm(some)
		for _, f := range some {
			if err := w.step(f); err != nil {
				w.err = fmt.Errorf("match %q: %w", f.result.GetMatchId(), err)
				return
			}
		}
	}
}

// warm reads each cache line of the careers that some matches need. In a loop this tight the misses
// overlap, where step would wait for each in turn: with 100,000 players it saves a quarter of the walk.
func (w *walker) warm(chunk []fixture) {
	for _, f := range chunk {
		for _, number := range f.players {
			if int(number) < len(w.careers) {
				career := &w.careers[number]
				w.warmed += career.Mu + float64(career.Memory[8]) + float64(career.LastPlayed.Unix())
			}
		}
	}
}

func (w *walker) step(f fixture) error {
	at, unseated := f.result.GetPlayedAt().AsTime(), f.players
	match := w.table.SeatResult(f.result, func(string) skill.Career {
		number := int(unseated[0])
		if unseated = unseated[1:]; number == len(w.careers) {
			w.careers = append(w.careers, skill.Debut(w.model.Newcomer(w.learnt)))
		}
		return w.careers[number]
	})
	if err := w.model.Rate(w.learnt, match, &w.update); err != nil {
		return err
	}

	if w.warmUp > 0 {
		w.warmUp--
	} else if loss, scored := w.tally.add(match, func(a, b skill.Team) float64 { return w.model.WinChance(w.learnt, a, b, at) }); scored {
		w.losses = append(w.losses, loss)
	}

	for i, number := range f.players {
		w.careers[number] = w.careers[number].After(w.update.Ratings[i], at)
	}
	w.learnt = append(w.learnt[:0], w.update.Learnt...)
	return nil
}

// Leader is one of the top players at the end of a history.
type Leader struct {
	ID        string
	Mu, Sigma float64
	Games     int
}

func (w *walker) leaders(ids []string) []Leader {
	numbers, ordinals := make([]int, len(w.careers)), make([]float64, len(w.careers))
	for i := range numbers {
		numbers[i], ordinals[i] = i, w.model.Ordinal(w.careers[i].Rating)
	}
	slices.SortFunc(numbers, func(a, b int) int { return cmp.Or(cmp.Compare(ordinals[b], ordinals[a]), a-b) })
	var leaders []Leader
	for _, number := range numbers[:min(len(numbers), leadersShown)] {
		career := w.careers[number]
		leaders = append(leaders, Leader{ids[number], career.Mu, career.Sigma, career.Games})
	}
	return leaders
}
