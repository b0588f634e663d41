package matchmaker

// effort measures searching without a clock. One step is about 40 ns of computing.
type effort int

// budget is the effort that a search has left. It can be overdrawn by the last
// thing tried.
type budget struct{ left effort }

func (b *budget) spend(steps effort) { b.left -= steps }

func (b *budget) spent() bool { return b.left <= 0 }
