package skill

// Tally is what one player's games in an open rating period add up to. Only the
// model can read it, and all zeros is no games.
type Tally [4]float64

func (t *Tally) add(more Tally) {
	for i, x := range more {
		t[i] += x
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
