package matchmaker

const (
	// seatingEffort bounds the answer to one question; past it the answer is no.
	seatingEffort effort = 20_000
	// maxSeatingAnswers bounds the memory of a queue with very many mixes of parties.
	maxSeatingAnswers = 1 << 14

	stepsPerRecall  effort = 2
	stepsPerPacking effort = 20
)

// seating says which mixes of parties can fill a queue's teams. The same few
// questions come up all the time, so it remembers the answers.
type seating struct {
	sizes   []int
	seats   int
	answers map[string]bool
	key     []byte
}

func newSeating(teamSizes []int) seating {
	return seating{sizes: teamSizes, seats: sum(teamSizes)}
}

// canFill reports whether the supplies, largest size first, can fill every team.
func (s *seating) canFill(supplies []supply, bill *budget) bool {
	spare, offered, solos := s.seats, 0, 0
	for _, p := range supplies {
		spare -= p.size * p.must
		offered += p.size * p.may
		if p.size == 1 {
			solos = p.must + p.may
		}
	}
	if spare < 0 || offered < spare {
		return false
	}
	if solos >= s.seats && supplies[len(supplies)-1].must == s.seats-spare {
		return true // no premade has to be seated, and none is needed
	}

	bill.spend(stepsPerRecall)
	s.key = s.key[:0]
	for _, p := range supplies {
		s.key = appendCounts(s.key, p.size, p.must, min(p.may, spare/p.size))
	}
	if answer, ok := s.answers[string(s.key)]; ok {
		return answer
	}
	if s.answers == nil || len(s.answers) == maxSeatingAnswers {
		s.answers = map[string]bool{}
	}
	b := budget{seatingEffort}
	_, err := pack(s.sizes, supplies, &b)
	bill.spend(stepsPerPacking + seatingEffort - b.left)
	s.answers[string(s.key)] = err == nil
	return err == nil
}
