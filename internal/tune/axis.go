package tune

import (
	"math"
	"strconv"

	"github.com/skillserver/skillserver/internal/skill"
)

const (
	// noEffect is a change in log loss that is only rounding.
	noEffect = 1e-12
	// tether is the log loss charged per squared step from a default, so that the
	// search does not wander along directions in which the history is silent.
	tether = 1e-5
	// digits keeps the printed values short. Every trial uses them too, so they are the ones scored.
	digits = 4
)

// axis is a parameter as the optimiser sees it: 0 is its default, and 1 a sizeable step.
type axis struct {
	skill.Param
	step float64 // in the parameter's units; 0 for one whose steps are factors
}

func axesOf(spec skill.Spec, fixed map[string]float64) []axis {
	// Rating points mean different things to different models; a newcomer's uncertainty is a common measure.
	points := 1.0
	if model, err := spec.New(fixed); err == nil {
		points = max(model.Newcomer(nil).Sigma/4, points)
	}
	var axes []axis
	for _, param := range spec.Params {
		_, isFixed := fixed[param.Name]
		switch {
		case isFixed || !param.Tunable:
		case param.Min >= 0 && param.Default > 0:
			axes = append(axes, axis{Param: param})
		default:
			axes = append(axes, axis{param, points})
		}
	}
	return axes
}

func (a axis) at(x float64) float64 {
	value := a.Default + a.step*x
	if a.step == 0 {
		value = a.Default * math.Exp2(x)
	}
	value, _ = strconv.ParseFloat(strconv.FormatFloat(value, 'g', digits, 64), 64)
	return min(max(value, a.Min), a.Max)
}
