package matchmaker

import (
	"math"
	"math/bits"
	"slices"

	"github.com/skillserver/skillserver/internal/skill"
)

const (
	// maxDuelParties admits 10v10, which has 92,378 lineups.
	maxDuelParties = 20

	duelLineupsPerStep = 4
)

// duel splits a lobby into two teams by trying every lineup. It sums the subsets of
// each half of the lobby beforehand, so that a team costs one addition.
type duel struct {
	front, back []subset
	bySize      []uint16 // masks of back, smallest subset first
	starts      []int    // where each size starts in bySize

	fixture *fixture
	pooling skill.Pooling
	places  int
	leaders []contender // best first
	bar     contest     // what a lineup must beat to join them
	team    []int
}

// contender is a lineup, as the mask of the first team's parties.
type contender struct {
	contest
	mask int
}

func (d *duel) split(fx *fixture, count int, bill *budget) ([]Lineup, error) {
	lobby := fx.Lobby
	half, seats := len(lobby.Parties)/2, lobby.TeamSizes[0]
	d.front = subsets(d.front, lobby.Parties[:half])
	d.back = subsets(d.back, lobby.Parties[half:])
	d.sortBack(sum(lobby.TeamSizes))
	d.fixture, d.pooling, d.places, d.leaders = fx, cheapestPooling(lobby), count, d.leaders[:0]
	d.bar = contest{imbalance: math.Inf(1)}

	// If the teams can change places, the first party may as well be on the first.
	start, stride := 0, 1
	if fx.cast.twins[1] == 0 {
		start, stride = 1, 2
	}
	tried := 0
	for f := start; f < len(d.front); f += stride {
		wanted := seats - d.front[f].size
		if wanted < 0 {
			continue
		}
		masks := d.bySize[d.starts[wanted]:d.starts[wanted+1]]
		tried += len(masks)
		for masks = d.skipWorse(f, masks); len(masks) > 0; masks = d.skipWorse(f, masks[1:]) {
			d.consider(f, int(masks[0]), half)
		}
	}
	bill.spend(effort((len(d.front) + len(d.back) + tried) / duelLineupsPerStep))
	if len(d.leaders) == 0 {
		return nil, ErrNoFit
	}
	lineups := make([]Lineup, len(d.leaders))
	for i, leader := range d.leaders {
		lineups[i] = Lineup{Teams: sides(leader.mask, len(lobby.Parties)), Optimal: true}
	}
	return lineups, nil
}

// cheapestPooling returns a pooling that ranks the lobby's lineups as its own does.
// Teams that are bound to weigh the same need no dividing to be compared.
func cheapestPooling(lobby Lobby) skill.Pooling {
	partial := func(p Party) bool { return p.Strength.Weight != float64(p.Size) }
	if lobby.TeamSizes[0] == lobby.TeamSizes[1] && !slices.ContainsFunc(lobby.Parties, partial) {
		return skill.Summed
	}
	return lobby.Pooling
}

// sortBack is a counting sort.
func (d *duel) sortBack(players int) {
	d.starts = append(d.starts[:0], make([]int, players+1)...)
	d.bySize = append(d.bySize[:0], make([]uint16, len(d.back))...)
	for mask := range d.back {
		d.starts[d.back[mask].size]++
	}
	for size := range players {
		d.starts[size+1] += d.starts[size]
	}
	for mask := range d.back {
		start := &d.starts[d.back[mask].size]
		*start--
		d.bySize[*start] = uint16(mask)
	}
}

// skipWorse drops back subsets from masks until one might, with front subset f, beat
// the bar. It is the hot loop, and makes no calls so as to stay in registers.
func (d *duel) skipWorse(f int, masks []uint16) []uint16 {
	in, out := &d.front[f].strength, &complement(d.front, f).strength
	for i, b := range masks {
		homeMean, homeNoise, homeVariance := d.pooling.Performance(in.Plus(d.back[b].strength))
		awayMean, awayNoise, awayVariance := d.pooling.Performance(out.Plus(complement(d.back, int(b)).strength))
		if !d.bar.rulesOut(homeMean-awayMean, homeNoise+awayNoise, homeVariance+awayVariance) {
			return masks[i:]
		}
	}
	return nil
}

// consider keeps a lineup if it is legal and among the best so far.
func (d *duel) consider(f, b, half int) {
	home := d.front[f].strength.Plus(d.back[b].strength)
	away := complement(d.front, f).strength.Plus(complement(d.back, b).strength)
	if home.Weight == 0 || away.Weight == 0 {
		return
	}
	homeMean, homeNoise, homeVariance := d.pooling.Performance(home)
	awayMean, awayNoise, awayVariance := d.pooling.Performance(away)
	c := newContest(homeMean-awayMean, homeNoise+awayNoise, homeVariance+awayVariance)
	rank, mask := len(d.leaders), f|b<<half
	for rank > 0 && c.cost < d.leaders[rank-1].cost {
		rank--
	}
	if rank == d.places || d.fixture.constrained() && (!d.allows(0, mask) || !d.allows(1, ^mask)) {
		return
	}
	d.leaders = slices.Insert(d.leaders, rank, contender{c, mask})
	if len(d.leaders) >= d.places {
		d.leaders = d.leaders[:d.places]
		d.bar = d.leaders[d.places-1].contest
	}
}

// allows reports whether the parties in mask may make up team t.
func (d *duel) allows(t, mask int) bool {
	d.team = d.team[:0]
	for i := range d.fixture.Parties {
		if mask>>i&1 == 1 {
			d.team = append(d.team, i)
		}
	}
	return d.fixture.allows(t, d.team)
}

// sides returns the parties that are in mask, and those that are not.
func sides(mask, parties int) [][]int {
	all, n := make([]int, parties), bits.OnesCount(uint(mask))
	teams := [][]int{all[:0:n], all[n:n]}
	for i := range parties {
		side := 1 - mask>>i&1
		teams[side] = append(teams[side], i)
	}
	return teams
}

// contest is [skill.Pooling.Fairness] worked out for two teams.
type contest struct {
	doubt     float64 // the variance of the gap over the part that chance alone gives
	imbalance float64 // the squared gap over its variance
	cost      float64 // −2·ln(quality)
}

func newContest(gap, noise, variance float64) contest {
	doubt, imbalance := variance/noise, gap*gap/variance
	return contest{doubt, imbalance, math.Log(doubt) + imbalance}
}

// rulesOut spots nearly every contest that is no better than c without taking a
// logarithm, because ln x ≥ 1 − 1/x.
func (c contest) rulesOut(gap, noise, variance float64) bool {
	return gap*gap+(variance-c.doubt*noise) >= c.imbalance*variance
}

// subset is some of a few parties. A table of subsets is indexed by bit mask.
type subset struct {
	size     int
	strength skill.Strength
}

// subsets returns the table of the parties' subsets, reusing an old one's memory.
func subsets(old []subset, parties []Party) []subset {
	table := slices.Grow(old[:0], 1<<len(parties))[:1<<len(parties)]
	table[0] = subset{}
	for i, party := range parties {
		without, with := table[:1<<i], table[1<<i:]
		for mask := range without {
			with[mask].size = without[mask].size + party.Size
			with[mask].strength = without[mask].strength.Plus(party.Strength)
		}
	}
	return table
}

func complement(table []subset, mask int) *subset { return &table[len(table)-1-mask] }
