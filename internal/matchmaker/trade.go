package matchmaker

import (
	"math"
	"math/rand/v2"

	"github.com/skillserver/skillserver/internal/skill"
)

const (
	// tradeParties is how many parties two teams put on the table at once.
	tradeParties = 8
	// tradePatience is how many fruitless trades end the search when teams are too
	// large to put everyone on the table, so that a second try can differ.
	tradePatience = 64
	// worthwhileGain is the least fall in cost that is not rounding error.
	worthwhileGain = 1e-12

	stepsPerOffer effort = 4
)

// trade improves teams in place: pair after pair of them pool a few parties and
// share them out again in the best legal way. It returns the effort that it took.
func trade(f *fixture, teams [][]int, limit effort) effort {
	m := market{fixture: f, teams: teams, dice: rand.New(rand.NewPCG(1, 1)), budget: budget{limit}}
	m.tallies = make([]tally, len(teams))
	for t, team := range teams {
		m.tallies[t] = m.tally(f.strength(team))
		m.total = m.total.plus(m.tallies[t], 1)
	}

	n := len(teams)
	patience := n * (n / 2) // every pair
	if len(f.Parties) > n*tradeParties/2 {
		patience = max(patience, tradePatience)
	}
	for turn, fruitless := 0, 0; fruitless < patience && !m.spent(); turn++ {
		// Each round of n turns gives every team a new partner.
		a, distance := turn%n, 1+turn/n%(n/2)
		fruitless++
		if m.tradeBetween(a, (a+distance)%n) {
			fruitless = 0
		}
	}
	return limit - m.left
}

type market struct {
	*fixture
	teams   [][]int
	tallies []tally
	total   tally
	dice    *rand.Rand // seeded, so that a lobby always splits the same way
	table   []subset
	trial   []int
	budget
}

// tradeBetween reports whether teams a and b found a trade that improves the match.
func (m *market) tradeBetween(a, b int) bool {
	fromA := min(len(m.teams[a]), max(tradeParties/2, tradeParties-len(m.teams[b])))
	keptA, offerA := m.offer(a, fromA)
	keptB, offerB := m.offer(b, min(len(m.teams[b]), tradeParties-fromA))
	offered := append(append(make([]int, 0, tradeParties), offerA...), offerB...)
	parties := make([]Party, 0, tradeParties)
	for _, i := range offered {
		parties = append(parties, m.Parties[i])
	}
	m.table = subsets(m.table, parties)
	m.spend(effort(8 + (len(m.table)+len(keptA)+len(keptB))/4))

	others := m.total.plus(m.tallies[a], -1).plus(m.tallies[b], -1)
	coreA, coreB := m.strength(keptA), m.strength(keptB)
	asIs := 1<<fromA - 1
	best, bestCost := asIs, m.total.cost()
	for mask, toA := range m.table {
		if toA.size != m.table[asIs].size || mask == asIs {
			continue
		}
		m.spend(stepsPerOffer)
		tallyA := m.tally(coreA.Plus(toA.strength))
		tallyB := m.tally(coreB.Plus(complement(m.table, mask).strength))
		total := others.plus(tallyA, 1).plus(tallyB, 1)
		cost := total.cost()
		better := total.weightless < m.total.weightless || total.weightless == m.total.weightless && cost < bestCost-worthwhileGain
		if better && m.mayTake(a, keptA, offered, mask) && m.mayTake(b, keptB, offered, ^mask) {
			best, bestCost = mask, cost
			m.total, m.tallies[a], m.tallies[b] = total, tallyA, tallyB
		}
	}

	m.teams[a], m.teams[b] = keptA, keptB
	for bit, i := range offered {
		to := b
		if best>>bit&1 == 1 {
			to = a
		}
		m.teams[to] = append(m.teams[to], i)
	}
	return best != asIs
}

// mayTake reports whether team t is legal with the offered parties that are in mask.
func (m *market) mayTake(t int, kept, offered []int, mask int) bool {
	if !m.constrained() {
		return true
	}
	m.trial = append(m.trial[:0], kept...)
	for bit, i := range offered {
		if mask>>bit&1 == 1 {
			m.trial = append(m.trial, i)
		}
	}
	defer m.cast.charge(&m.budget)
	return m.allows(t, m.trial)
}

// offer picks n of a team's parties at random.
func (m *market) offer(t, n int) (kept, offered []int) {
	team := m.teams[t]
	for last := len(team) - 1; last >= len(team)-n; last-- {
		i := m.dice.IntN(last + 1)
		team[i], team[last] = team[last], team[i]
	}
	return team[:len(team)-n], team[len(team)-n:]
}

// tally is [skill.Pooling.Fairness] as sums over teams, so that judging a trade
// costs the same however many teams there are.
type tally struct {
	precision      float64 // Σ 1/variance
	moment, square float64 // Σ mean/variance and Σ mean²/variance
	noisePrecision float64 // Σ 1/noise
	logDoubt       float64 // Σ ln(variance/noise)
	weightless     float64 // teams that have no weight, and add nothing to the sums
}

func (m *market) tally(team skill.Strength) tally {
	if team.Weight == 0 {
		return tally{weightless: 1}
	}
	mean, noise, variance := m.Pooling.Performance(team)
	precision := 1 / variance
	return tally{precision, mean * precision, mean * mean * precision, 1 / noise, math.Log(variance / noise), 0}
}

// plus returns t + sign·u.
func (t tally) plus(u tally, sign float64) tally {
	return tally{
		t.precision + sign*u.precision,
		t.moment + sign*u.moment,
		t.square + sign*u.square,
		t.noisePrecision + sign*u.noisePrecision,
		t.logDoubt + sign*u.logDoubt,
		t.weightless + sign*u.weightless,
	}
}

// cost returns −2·ln(quality).
func (t tally) cost() float64 {
	return t.logDoubt + math.Log(t.precision/t.noisePrecision) + t.square - t.moment*t.moment/t.precision
}
