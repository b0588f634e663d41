package skill

import (
	"cmp"
	"math"
	"strconv"
	"strings"
)

// largest bounds every parameter that is in rating points, far inside what the arithmetic can hold.
const largest = 1e6

// Param is one of a model's settings or, if its name has a *, a family of them.
type Param struct {
	Name    string  `json:"name"`
	Default float64 `json:"default"`
	Min     float64 `json:"min"`
	Max     float64 `json:"max"`
	// Switch marks a parameter that is 0 for off or 1 for on, and nothing in between.
	Switch bool `json:"switch,omitempty"`
	// Tunable marks a parameter that is worth fitting to a history, unlike a limit or one that only sets the scale.
	Tunable bool   `json:"tunable,omitempty"`
	Help    string `json:"help"`
}

// Range words the values that the parameter admits, such as "0 to 0.999".
func (p Param) Range() string {
	if p.Switch {
		return "0 or 1"
	}
	return strconv.FormatFloat(p.Min, 'f', -1, 64) + " to " + strconv.FormatFloat(p.Max, 'f', -1, 64)
}

func (p Param) admits(value float64) bool {
	if p.Switch {
		return value == 0 || value == 1
	}
	return p.Min <= value && value <= p.Max // false for NaN
}

// IsFamily reports whether the parameter stands for all those whose names fill in its *.
func (p Param) IsFamily() bool { return strings.Contains(p.Name, "*") }

func (p Param) member(key string) string { return strings.Replace(p.Name, "*", key, 1) }

// keyOf returns what a name has in place of the family's *, if the name is of that family.
func (p Param) keyOf(name string) (key string, ok bool) {
	prefix, suffix, isFamily := strings.Cut(p.Name, "*")
	key, hasPrefix := strings.CutPrefix(name, prefix)
	key, hasSuffix := strings.CutSuffix(key, suffix)
	return key, isFamily && hasPrefix && hasSuffix && key != ""
}

// settings holds a checked value for each of a model's parameters.
type settings map[string]float64

// limit returns a parameter for which 0 means no limit.
func (s settings) limit(name string) float64 { return cmp.Or(s[name], math.Inf(1)) }

// family returns the members of a family that are set, by key.
func (s settings) family(family Param) map[string]float64 {
	members := make(map[string]float64)
	for name, value := range s {
		if key, ok := family.keyOf(name); ok {
			members[key] = value
		}
	}
	return members
}

// commonParams returns the parameters that every model takes, given its newcomer.
func commonParams(mu, sigma float64) []Param {
	return []Param{
		{Name: "initial_mu", Default: mu, Min: -largest, Max: largest, Help: "A newcomer's rating."},
		{Name: "initial_sigma", Default: sigma, Min: 1e-6, Max: largest, Tunable: true, Help: "The uncertainty of a newcomer's rating."},
		{Name: "home_advantage", Min: -largest, Max: largest, Tunable: true, Help: "Rating points added to a home team in expectations; never stored."},
	}
}
