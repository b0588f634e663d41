package skill

import (
	"math"
	"strings"
	"testing"
)

func TestNewRefuses(t *testing.T) {
	for _, c := range []struct {
		model, param string
		value        float64
		want         string
	}{
		{"whist", "beta", 1, `unknown model "whist"; the models are adaptive, trueskill`},
		{"trueskill", "kappa", 1, `unknown parameter "kappa"; trueskill takes initial_mu, initial_sigma`},
		{"trueskill", "beta", 0, "beta must be 0.000001 to 1000000, not 0"},
		{"trueskill", "draw_probability", 1, "draw_probability must be 0 to 0.999, not 1"},
		{"trueskill", "limit_sigma", 0.5, "limit_sigma must be 0 or 1, not 0.5"},
		{"elo_multi", "base_2", 1, "without a gap"},
		{"dynamic_logistic", "feature.ping.sigma", 0, "feature.ping.sigma must be 0.000001 to"},
		{"dynamic_logistic", "feature.mu", 0, "unknown parameter"},
		{"dynamic_logistic", "feature." + strings.Repeat("x", 49) + ".mu", 0, "more than 48 bytes"},
		{"glicko2", "tau", math.NaN(), "tau must be 0 to 10, not NaN"},
		{"glicko2", "initial_mu", math.Inf(-1), "initial_mu must be -1000000 to 1000000, not -Inf"},
	} {
		if _, err := New(c.model, map[string]float64{c.param: c.value}); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
}

func TestDefaultsAreInRange(t *testing.T) {
	forEachModel(t, func(t *testing.T, spec Spec) {
		for _, param := range spec.Params {
			if !param.admits(param.Default) {
				t.Errorf("%s is %v", param.Name, param.Default)
			}
		}
	})
}

func TestNewcomerFollowsParameters(t *testing.T) {
	forEachModel(t, func(t *testing.T, spec Spec) {
		params := map[string]float64{"initial_mu": 3}
		if mustNew(t, spec.Name, nil).Newcomer(nil).Sigma > 0 {
			params["initial_sigma"] = 7
		}
		newcomer := mustNew(t, spec.Name, params).Newcomer(nil)
		near(t, "mu", newcomer.Mu, 3, 0)
		near(t, "sigma", newcomer.Sigma, params["initial_sigma"], 1e-14)
	})
}

func TestOrdinal(t *testing.T) {
	for name, want := range map[string]float64{"trueskill": 70, "plackett_luce": 70, "glicko2": 80, "glicko": 80, "bayesian_bradley_terry": 70} {
		near(t, name, mustNew(t, name, nil).Ordinal(Rating{Mu: 100, Sigma: 10}), want, 0)
	}
}

func TestEditingASpecLeavesTheRegistryAlone(t *testing.T) {
	Specs()[0].Params[0].Default = -1
	near(t, "mu", mustNew(t, Specs()[0].Name, nil).Newcomer(nil).Mu, 1500, 0)
}
