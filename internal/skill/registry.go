package skill

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// DefaultModel is the model of a ladder that names none.
const DefaultModel = "adaptive"

// registry holds every model, in the order in which they are shown.
var registry = []Spec{
	adaptiveSpec,
	trueSkillSpec,
	plackettLuceSpec,
	bradleyTerryFullSpec,
	bradleyTerryPartSpec,
	thurstoneMostellerFullSpec,
	thurstoneMostellerPartSpec,
	glicko2Spec,
	glickoSpec,
	stephensonSpec,
	eloSpec,
	eloPointsSpec,
	eloFIDESpec,
	eloMultiSpec,
	dwzSpec,
	ingoSpec,
	bayesianBradleyTerrySpec,
	dynamicLogisticSpec,
}

// Spec describes a model and builds it.
type Spec struct {
	Name    string `json:"name"`
	Summary string `json:"summary"`
	// Version counts the changes to the model's arithmetic, from 1.
	Version int     `json:"version"`
	Params  []Param `json:"params"`

	check func(settings) error // of what no one range can say; may be nil
	build func(settings) Model
}

// Specs returns every model.
func Specs() []Spec {
	specs := make([]Spec, len(registry))
	for i, spec := range registry {
		specs[i] = spec.clone()
	}
	return specs
}

// Lookup returns the model of that name, or an error that lists the known ones.
func Lookup(name string) (Spec, error) {
	var known []string
	for _, spec := range registry {
		if spec.Name == name {
			return spec.clone(), nil
		}
		known = append(known, spec.Name)
	}
	return Spec{}, fmt.Errorf("unknown model %.64q; the models are %s", name, strings.Join(known, ", "))
}

// New builds the model of that name. See [Spec.New].
func New(name string, params map[string]float64) (Model, error) {
	spec, err := Lookup(name)
	if err != nil {
		return nil, err
	}
	return spec.New(params)
}

// New builds the model, with defaults for the parameters left out. The error
// names a parameter that the model lacks or whose value is out of range.
func (s Spec) New(params map[string]float64) (Model, error) {
	values := make(settings, len(s.Params))
	known := make([]string, len(s.Params))
	for i, param := range s.Params {
		if known[i] = param.Name; !param.IsFamily() {
			values[param.Name] = param.Default
		}
	}
	// Sorted, so that the same mistakes always get the same answer.
	for _, name := range slices.Sorted(maps.Keys(params)) {
		i := slices.IndexFunc(s.Params, func(p Param) bool {
			_, isMember := p.keyOf(name)
			return isMember || p.Name == name
		})
		if i < 0 {
			return nil, fmt.Errorf("unknown parameter %.64q; %s takes %s", name, s.Name, strings.Join(known, ", "))
		}
		if param := s.Params[i]; !param.admits(params[name]) {
			return nil, fmt.Errorf("parameter %s must be %s, not %v", name, param.Range(), params[name])
		}
		values[name] = params[name]
	}
	if s.check != nil {
		if err := s.check(values); err != nil {
			return nil, err
		}
	}
	return s.build(values), nil
}

// clone keeps a caller's edits out of the registry.
func (s Spec) clone() Spec {
	s.Params = slices.Clone(s.Params)
	return s
}
