// Package sim simulates players who have hidden skills. It is pure: the same seed
// and the same calls give the same games.
package sim

import (
	"math/rand/v2"
	"slices"
)

// skillDeviation is how much skills differ, in units of the luck in one performance.
// It is the ratio that TrueSkill's defaults assume.
const skillDeviation = 2

// Stranger stands in a team for someone from outside the population, who has average skill.
const Stranger = -1

// Population is a set of players, numbered from 0. It is not safe for concurrent use.
type Population struct {
	skills []float64
	random *rand.Rand
}

// NewPopulation returns players whose skills are normally distributed around 0.
func NewPopulation(players int, seed uint64) *Population {
	p := &Population{skills: make([]float64, players), random: rand.New(rand.NewPCG(seed, 0))}
	for i := range p.skills {
		p.skills[i] = skillDeviation * p.random.NormFloat64()
	}
	return p
}

// Skill returns a player's hidden skill, in standard deviations above the average.
func (p *Population) Skill(player int) float64 {
	return p.skills[player] / skillDeviation
}

// Play returns each team's rank, from 1 for the winner. A team performs as the sum of
// its players, and a player as their skill plus luck.
func (p *Population) Play(teams [][]int) []int {
	performances := make([]float64, len(teams))
	for i, team := range teams {
		for _, player := range team {
			performances[i] += p.random.NormFloat64()
			if player != Stranger {
				performances[i] += p.skills[player]
			}
		}
	}
	ascending := slices.Sorted(slices.Values(performances))
	ranks := make([]int, len(teams))
	for i, performance := range performances {
		beaten, _ := slices.BinarySearch(ascending, performance)
		ranks[i] = len(teams) - beaten
	}
	return ranks
}

// Draw returns count different players at random. count is at most the population's size.
func (p *Population) Draw(count int) []int {
	// Floyd's sampling needs one number a player, however few are left to choose from.
	drawn := make([]int, 0, count)
	for last := len(p.skills) - count; last < len(p.skills); last++ {
		player := p.random.IntN(last + 1)
		if slices.Contains(drawn, player) {
			player = last
		}
		drawn = append(drawn, player)
	}
	p.random.Shuffle(count, func(i, j int) { drawn[i], drawn[j] = drawn[j], drawn[i] })
	return drawn
}
