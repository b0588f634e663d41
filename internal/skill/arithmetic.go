package skill

import "math"

// A rating is one long chain of sums, so its time goes on waiting for each in turn. These shorten the chain.

// atLeast is max for a floor that is seldom reached: the processor guesses a branch and goes on.
func atLeast(x, floor float64) float64 {
	if x < floor {
		return floor
	}
	return x
}

// atMost is min for a ceiling that is seldom reached.
func atMost(x, ceiling float64) float64 {
	if x > ceiling {
		return ceiling
	}
	return x
}

// within bounds x to ±limit, which is seldom reached.
func within(x, limit float64) float64 { return atMost(atLeast(x, -limit), limit) }

// inverseRoot is 1/√x, with the division beside the root and not after it.
func inverseRoot(x float64) float64 { return math.Sqrt(x) * (1 / x) }
