package skill

import "cmp"

// unknownAge is the age of a player whose result gives none: that of an adult.
const unknownAge = 26

// duelist is a model for two single players that rates a match as a period of one game.
type duelist interface {
	Periodic
	// tally returns what the match adds to the period of the player on that side.
	tally(match Match, side int) Tally
}

func rateDuel(m duelist, match Match, update *Update) error {
	if err := m.Check(match); err != nil {
		return err
	}
	update.begin(match.Teams)
	for side := range match.Teams {
		update.Ratings = append(update.Ratings, m.Settle(match.Teams[side].Players[0], m.tally(match, side)))
	}
	update.weigh(&match)
	return nil
}

func gatherDuel(m duelist, match Match, tallies []Tally) error {
	if err := cmp.Or(m.Check(match), checkGathered(match)); err != nil {
		return err
	}
	for side := range match.Teams {
		tallies[side].add(m.tally(match, side), match.importance(&match.Teams[side].Players[0], 1))
	}
	return nil
}

// timeless is part of a periodic model whose ratings stay as they are between games.
type timeless struct{}

func (timeless) Idle(rating Rating, _ int) Rating { return rating }

func (p *Player) age() int32 {
	if p.Age == nil {
		return unknownAge
	}
	return *p.Age
}

// ageGroup is 0 up to the age of 20, 1 up to 25 and 2 after that, as in German chess.
func (p *Player) ageGroup() float64 {
	switch age := p.age(); {
	case age <= 20:
		return 0
	case age <= 25:
		return 1
	}
	return 2
}
