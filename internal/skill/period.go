package skill

// Tally is what one player's games in an open rating period add up to. Only the
// model can read it, and all zeros is no games.
type Tally [4]float64

// add counts more as many times as its importance.
func (t *Tally) add(more Tally, importance float64) {
	for i, x := range more {
		t[i] += importance * x
	}
}

// Periodic is a Model that can rate the games of a period together.
type Periodic interface {
	Model
	// Gather adds a match to its players' tallies, which are in the order of its teams and
	// players. Their careers are as the period began. It fails as Rate does, and then adds nothing.
	Gather(match Match, tallies []Tally) error
	// Settle returns the rating that a period leaves. The player is as it began.
	Settle(player Player, tally Tally) Rating
	// Idle returns a rating after that many periods without a game.
	Idle(rating Rating, periods int) Rating
}

// GamesCounted returns what a period of some games adds to a career's Games.
// That is all of them, except that the index of DWZ counts tournaments.
func GamesCounted(model Model, games int) int {
	if _, ok := model.(*dwz); ok {
		return min(games, 1)
	}
	return games
}
