// Package picker chooses who should play next, for a caller who can make any two
// players meet and wants them ranked. It is pure: time and chance are arguments.
package picker

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/skillserver/skillserver/internal/skill"
)

// Pair is two different players, by their places in [Field.Careers].
type Pair [2]int

func (p Pair) sorted() Pair { return Pair{min(p[0], p[1]), max(p[0], p[1])} }

// Field is the players to choose among, of whom there are at least two.
type Field struct {
	Model    skill.Model
	Learnt   skill.Learnt
	Careers  []skill.Career
	UnderWay []Pair // games that have begun and have no result yet
	At       time.Time
}

// Picker is a way of choosing. It returns an order of the field's pairs, best first.
type Picker func(*Field) (compare func(a, b Pair) int)

// Pick returns the best of the pairs with the fewest games under way, so that parallel
// workers spread out. Chance settles ties, and which of the two is named first.
func (f *Field) Pick(picker Picker, chance *rand.Rand) Pair {
	playing := make(map[Pair]int, len(f.UnderWay))
	for _, pair := range f.UnderWay {
		playing[pair.sorted()]++
	}
	compare := picker(f)
	best, ties := Pair{0, 1}, 0
	for a := range f.Careers {
		for b := a + 1; b < len(f.Careers); b++ {
			pair := Pair{a, b}
			switch order := cmp.Or(cmp.Compare(playing[pair], playing[best]), compare(pair, best)); {
			case order < 0:
				best, ties = pair, 1
			case order == 0:
				if ties++; chance.IntN(ties) == 0 {
					best = pair
				}
			}
		}
	}
	if chance.IntN(2) == 0 {
		slices.Reverse(best[:])
	}
	return best
}

// Random finds every pair as good as any other.
func Random(*Field) func(a, b Pair) int {
	return func(_, _ Pair) int { return 0 }
}

// FewestGames prefers the players with the fewest games, counting those under way.
func FewestGames(f *Field) func(a, b Pair) int {
	games := f.commitments()
	for i, career := range f.Careers {
		games[i] += career.Games
	}
	fewer := func(i, j int) int { return cmp.Compare(games[i], games[j]) }
	return neediest(fewer, fewer)
}

// LongestIdle prefers the player whose last game is oldest, against anyone in the idler half
// of the field: the two longest idle would keep meeting only each other. Newcomers come
// first, and those who are playing now come last.
func LongestIdle(f *Field) func(a, b Pair) int {
	since := make([]time.Time, len(f.Careers))
	for i, career := range f.Careers {
		since[i] = career.LastPlayed
	}
	median := slices.SortedFunc(slices.Values(since), time.Time.Compare)[len(since)/2]
	busy := f.commitments()
	idler := func(i, j int) int { return cmp.Or(cmp.Compare(busy[i], busy[j]), since[i].Compare(since[j])) }
	return neediest(idler, func(i, j int) int {
		if busy[i] == busy[j] && !since[i].After(median) && !since[j].After(median) {
			return 0
		}
		return idler(i, j)
	})
}

// commitments returns how many games each player has under way.
func (f *Field) commitments() []int {
	counts := make([]int, len(f.Careers))
	for _, pair := range f.UnderWay {
		counts[pair[0]]++
		counts[pair[1]]++
	}
	return counts
}

// neediest orders pairs by whichever of their players is first in need, then by the opponent.
func neediest(need, opponent func(i, j int) int) func(a, b Pair) int {
	inOrder := func(p Pair) Pair {
		if need(p[0], p[1]) > 0 {
			return Pair{p[1], p[0]}
		}
		return p
	}
	return func(a, b Pair) int {
		a, b = inOrder(a), inOrder(b)
		return cmp.Or(need(a[0], b[0]), opponent(a[1], b[1]))
	}
}
