// Package tune fits a model's parameters to the first half of a match history.
package tune

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/optimize"

	"github.com/skillserver/skillserver/internal/backtest"
	"github.com/skillserver/skillserver/internal/skill"
)

// Search is what to look for.
type Search struct {
	Spec skill.Spec
	// Grid has the values to try for each parameter. If it is empty, an optimiser searches the tunable ones.
	Grid map[string][]float64
	// Fixed parameters are set and not searched.
	Fixed map[string]float64
	// Budget is the most trials that the optimiser makes.
	Budget int
}

// Fit is the best parameters that a search found.
type Fit struct {
	Model  string             `json:"model"`
	Params map[string]float64 `json:"params"`
	// LogLoss is on the half that was not fitted, as is DefaultLogLoss, that of the model's defaults.
	LogLoss        float64 `json:"log_loss"`
	DefaultLogLoss float64 `json:"default_log_loss"`
	// Margin is the 95% interval, either way, on the difference between those two.
	Margin float64 `json:"margin"`
	Trials int     `json:"trials"`
}

// Trials returns the most trials that the search will make.
func (s Search) Trials() int {
	if len(s.Grid) == 0 {
		return s.Budget
	}
	trials := 1
	for _, values := range s.Grid {
		trials = min(trials*len(values), math.MaxInt32)
	}
	return trials
}

// Check refuses a search that names a parameter or a value that the model does not take.
func (s Search) Check() error {
	if s.Budget < 1 {
		return fmt.Errorf("a search needs at least one trial, not %d", s.Budget)
	}
	for name, values := range s.Grid {
		if _, fixed := s.Fixed[name]; fixed || len(values) == 0 {
			return fmt.Errorf("parameter %s must be either fixed or given values to try", name)
		}
		for _, value := range values {
			if _, err := s.Spec.New(map[string]float64{name: value}); err != nil {
				return err
			}
		}
	}
	_, err := s.Spec.New(s.Fixed)
	return err
}

// Run searches on the first half of a history and scores the outcome on the second.
// After each trial it tells progress the lowest loss so far.
func (s Search) Run(ctx context.Context, history backtest.History, progress func(best float64)) (*Fit, error) {
	if err := s.Check(); err != nil {
		return nil, err
	}
	sample, err := backtest.NewSample(history, history.Len()/2)
	if err != nil {
		return nil, err
	}
	t := &trials{Search: s, sample: sample, progress: progress, loss: math.Inf(1), stopped: ctx.Err}
	if len(s.Grid) > 0 {
		t.sweep(slices.Sorted(maps.Keys(s.Grid)), nil)
	} else {
		t.optimise()
	}
	if t.err != nil {
		return nil, t.err
	}
	return t.verdict(ctx, history)
}

// trials is a search under way.
type trials struct {
	Search
	sample   *backtest.Sample
	progress func(best float64)
	stopped  func() error

	count int
	best  map[string]float64
	loss  float64
	err   error // once set, no more are made
}

func (t *trials) try(searched map[string]float64) float64 {
	if t.err = cmp.Or(t.err, t.stopped()); t.err != nil || t.count == t.Trials() {
		return math.Inf(1)
	}
	params := make(map[string]float64)
	maps.Copy(params, t.Fixed)
	maps.Copy(params, searched)
	model, err := t.Spec.New(params)
	loss := math.Inf(1)
	if err == nil {
		loss, err = t.sample.LogLoss(model)
	}
	if t.count, t.err = t.count+1, err; loss < t.loss {
		t.best, t.loss = params, loss
	}
	t.progress(t.loss)
	return loss
}

// sweep tries every combination of the named parameters' values with those already chosen.
func (t *trials) sweep(names []string, chosen map[string]float64) {
	if len(names) == 0 {
		t.try(chosen)
		return
	}
	for _, value := range t.Grid[names[0]] {
		next := map[string]float64{names[0]: value}
		maps.Copy(next, chosen)
		if t.sweep(names[1:], next); t.err != nil {
			return
		}
	}
}

// optimise runs Nelder-Mead, which needs no gradient, from the model's defaults.
func (t *trials) optimise() {
	atDefaults := t.try(nil)
	var axes []axis
	for _, a := range axesOf(t.Spec, t.Fixed) {
		// One that the history cannot show, such as home advantage where nobody is at home, keeps its default.
		if math.Abs(t.try(map[string]float64{a.Name: a.at(1)})-atDefaults) > noEffect {
			axes = append(axes, a)
		}
	}
	if len(axes) == 0 || t.err != nil || t.count >= t.Budget {
		return
	}
	problem := optimize.Problem{Func: func(x []float64) float64 {
		params, stray := make(map[string]float64), 0.0
		for i, a := range axes {
			params[a.Name] = a.at(x[i])
			stray += x[i] * x[i]
		}
		return t.try(params) + tether*stray
	}}
	settings := &optimize.Settings{
		FuncEvaluations: t.Budget - t.count,
		Converger:       &optimize.FunctionConverge{Absolute: 1e-6, Iterations: 10 * len(axes)},
	}
	// However it ends, try has kept the best point and any error that matters.
	_, _ = optimize.Minimize(problem, make([]float64, len(axes)), settings, &optimize.NelderMead{SimplexSize: 1})
}

func (t *trials) verdict(ctx context.Context, history backtest.History) (*Fit, error) {
	tuned, err := t.Spec.New(t.best)
	if err != nil {
		return nil, err
	}
	untuned, err := t.Spec.New(nil)
	if err != nil {
		return nil, err
	}
	outcome, err := backtest.Run(ctx, history, []backtest.Entrant{{Name: "tuned", Model: tuned}, {Name: "defaults", Model: untuned}}, func(int) {})
	if err != nil {
		return nil, err
	}
	fit := &Fit{Model: t.Spec.Name, Params: t.best, Trials: t.count}
	for _, standing := range outcome.Models {
		if fit.Margin = max(fit.Margin, standing.GapMargin); standing.Model == "tuned" {
			fit.LogLoss = standing.LogLoss
		} else {
			fit.DefaultLogLoss = standing.LogLoss
		}
	}
	return fit, nil
}
