package skill

import "math"

var (
	bradleyTerryFullSpec = Spec{
		Name:    "bradley_terry_full",
		Summary: "Weng-Lin (OpenSkill), logistic: each team is compared with every other.",
		Version: 1,
		Params:  wengLinParams(),
		build: func(s settings) Model {
			return newPairwise(s, everyRival, 1, bradleyTerry)
		},
	}
	bradleyTerryPartSpec = Spec{
		Name:    "bradley_terry_part",
		Summary: "Weng-Lin (OpenSkill), logistic: each team is compared with its neighbours in the result.",
		Version: 1,
		Params:  wengLinParams(),
		build: func(s settings) Model {
			return newPairwise(s, nextRival, 1, bradleyTerry)
		},
	}
	thurstoneMostellerFullSpec = Spec{
		Name:    "thurstone_mosteller_full",
		Summary: "Weng-Lin (OpenSkill), normal: each team is compared with every other.",
		Version: 1,
		Params:  wengLinParams(epsilonParam),
		build: func(s settings) Model {
			return newPairwise(s, everyRival, 1, thurstoneMosteller(s["epsilon"]))
		},
	}
	thurstoneMostellerPartSpec = Spec{
		Name:    "thurstone_mosteller_part",
		Summary: "Weng-Lin (OpenSkill), normal: each team is compared with its neighbours in the result.",
		Version: 1,
		Params:  wengLinParams(epsilonParam),
		build: func(s settings) Model {
			// The OpenSkill libraries double the scale in this model alone, and ratings should carry over.
			return newPairwise(s, nextRival, 2, thurstoneMosteller(s["epsilon"]))
		},
	}

	epsilonParam = Param{Name: "epsilon", Default: 0.1, Max: largest, Tunable: true, Help: "The draw margin of an update, in rating points."}
)

// How many places down the finishing order a team is compared.
const (
	nextRival  = 1
	everyRival = math.MaxInt
)

// A comparison weighs one team's finish ahead of, or level with, another. It takes the expected lead
// in scales, and how many of those a rating point is; see [evidence] for v and w.
type comparison func(lead, perPoint float64, tied bool) (v, w float64)

func bradleyTerry(lead, _ float64, tied bool) (v, w float64) {
	win, loss := logistic(lead)
	if tied {
		return 0.5 - win, win * loss
	}
	return loss, win * loss
}

func thurstoneMosteller(margin float64) comparison {
	return func(lead, perPoint float64, tied bool) (v, w float64) {
		return evidence(lead, margin*perPoint, tied)
	}
}

// pairwise is a Weng-Lin model that sums comparisons.
type pairwise struct {
	wengLin
	reach   int
	squeeze float64 // divides the scale of each comparison
	compare comparison
}

func newPairwise(s settings, reach int, stretch float64, compare comparison) Model {
	m := &pairwise{reach: reach, squeeze: 1 / stretch, compare: compare}
	m.wengLin = newWengLin(s, m.judgePairs)
	return m
}

// Rate spares a plain duel the sides, sorting and sharing out, which cost more than its one comparison.
func (m *pairwise) Rate(learnt Learnt, match Match, update *Update) error {
	teams := match.Teams
	if len(teams) != 2 || !teams[0].isPlainSolo() || !teams[1].isPlainSolo() || match.Importance != nil || m.limitSigma {
		return m.wengLin.Rate(learnt, match, update)
	}
	ratings := update.blank(2)
	ahead, behind, winner, loser := &teams[0], &teams[1], &ratings[0], &ratings[1]
	if behind.Rank < ahead.Rank {
		ahead, behind, winner, loser = behind, ahead, loser, winner
	}
	a, b := &ahead.Players[0], &behind.Players[0]
	varianceA, varianceB := m.drifted(a), m.drifted(b)
	lead := (a.Mu + ahead.edge(m.homeAdvantage)) - (b.Mu + behind.edge(m.homeAdvantage))
	shift, shrink := m.weighPair(lead, varianceA+varianceB, ahead.Rank == behind.Rank)
	winner.Mu, winner.Sigma = a.Mu+varianceA*shift, m.narrowed(varianceA, damped(shrink, varianceA))
	loser.Mu, loser.Sigma = b.Mu-varianceB*shift, m.narrowed(varianceB, damped(shrink, varianceB))
	return nil
}

func (m *pairwise) judgePairs(order []*side, _ float64) {
	for i, ahead := range order {
		rivals := order[i+1:]
		for _, behind := range rivals[:min(m.reach, len(rivals))] {
			shift, shrink := m.weighPair(ahead.mean-behind.mean, ahead.variance+behind.variance, ahead.rank == behind.rank)
			ahead.shift += shift
			behind.shift -= shift
			ahead.shrink += shrink
			behind.shrink += shrink
		}
	}
}

// weighPair returns one comparison's verdict on the team ahead, given its lead and both teams' variance.
func (m *pairwise) weighPair(lead, variance float64, tied bool) (shift, shrink float64) {
	perPoint := m.squeeze * inverseRoot(variance+2*m.beta*m.beta)
	v, w := m.compare(lead*perPoint, perPoint, tied)
	return v * perPoint, w * (perPoint * perPoint * perPoint)
}
