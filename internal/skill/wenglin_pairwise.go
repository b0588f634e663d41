package skill

import "math"

var (
	bradleyTerryFullSpec = Spec{
		Name:    "bradley_terry_full",
		Summary: "Weng-Lin (OpenSkill), logistic: each team is compared with every other.",
		Version: 1,
		Params:  wengLinParams(),
		build: func(s settings) Model {
			return newWengLin(s, pairwise(everyRival, 1, bradleyTerry))
		},
	}
	bradleyTerryPartSpec = Spec{
		Name:    "bradley_terry_part",
		Summary: "Weng-Lin (OpenSkill), logistic: each team is compared with its neighbours in the result.",
		Version: 1,
		Params:  wengLinParams(),
		build: func(s settings) Model {
			return newWengLin(s, pairwise(nextRival, 1, bradleyTerry))
		},
	}
	thurstoneMostellerFullSpec = Spec{
		Name:    "thurstone_mosteller_full",
		Summary: "Weng-Lin (OpenSkill), normal: each team is compared with every other.",
		Version: 1,
		Params:  wengLinParams(epsilonParam),
		build: func(s settings) Model {
			return newWengLin(s, pairwise(everyRival, 1, thurstoneMosteller(s["epsilon"])))
		},
	}
	thurstoneMostellerPartSpec = Spec{
		Name:    "thurstone_mosteller_part",
		Summary: "Weng-Lin (OpenSkill), normal: each team is compared with its neighbours in the result.",
		Version: 1,
		Params:  wengLinParams(epsilonParam),
		build: func(s settings) Model {
			// The OpenSkill libraries double the scale in this model alone, and ratings should carry over.
			return newWengLin(s, pairwise(nextRival, 2, thurstoneMosteller(s["epsilon"])))
		},
	}

	epsilonParam = Param{Name: "epsilon", Default: 0.1, Max: largest, Tunable: true, Help: "The draw margin of an update, in rating points."}
)

// How many places down the finishing order a team is compared.
const (
	nextRival  = 1
	everyRival = math.MaxInt
)

// A comparison weighs one team's finish ahead of, or level with, another. It takes
// the expected lead in rating points and its scale; see [evidence] for v and w.
type comparison func(lead, scale float64, tied bool) (v, w float64)

func bradleyTerry(lead, scale float64, tied bool) (v, w float64) {
	win, loss := logistic(lead / scale)
	if tied {
		return 0.5 - win, win * loss
	}
	return loss, win * loss
}

func thurstoneMosteller(margin float64) comparison {
	return func(lead, scale float64, tied bool) (v, w float64) {
		return evidence(lead/scale, margin/scale, tied)
	}
}

// pairwise returns a judge that sums comparisons, each with its scale multiplied by stretch.
func pairwise(reach int, stretch float64, compare comparison) judge {
	return func(order []*side, beta float64) {
		for i, ahead := range order {
			rivals := order[i+1:]
			for _, behind := range rivals[:min(reach, len(rivals))] {
				scale := stretch * math.Sqrt(ahead.variance+behind.variance+2*beta*beta)
				v, w := compare(ahead.mean-behind.mean, scale, ahead.rank == behind.rank)
				shift, shrink := v/scale, w/(scale*scale*scale)
				ahead.shift += shift
				behind.shift -= shift
				ahead.shrink += shrink
				behind.shrink += shrink
			}
		}
	}
}
