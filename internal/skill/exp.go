package skill

import "math"

const (
	// expSteps is how many entries of powersOfTwo lie between one whole power and the next.
	expBits  = 8
	expSteps = 1 << expBits
	// Within ±expRange, an exponential is well inside the range of a float.
	expRange = 700
)

var powersOfTwo = func() (table [expSteps]float64) {
	for i := range table {
		table[i] = math.Exp2(float64(i) / expSteps)
	}
	return table
}()

// exp is math.Exp to within rounding, and the next step of a rating waits half as long for it.
// It looks up the nearest power of 2^(1/expSteps), which leaves a rest that a short series covers.
func exp(x float64) float64 {
	const (
		step = math.Ln2 / expSteps
		// A whole number of steps is exact when taken off in two parts.
		coarse = 0x1.62e42fep-1 / expSteps
		fine   = step - coarse
		// A sum this large has no bits left for a fraction.
		rounder = 0x1.8p52
	)
	if inRange := x*x < expRange*expRange; !inRange { // or not a number
		return math.Exp(x)
	}
	steps := x*(1/step) + rounder - rounder
	n, rest := int(steps), x-steps*coarse-steps*fine
	power := powersOfTwo[n&(expSteps-1)] * math.Float64frombits(uint64(n>>expBits+1023)<<52)
	square := rest * rest
	return power + power*(rest+square*(1.0/2+rest*(1.0/6)+square*(1.0/24)))
}
