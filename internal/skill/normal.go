package skill

import "math"

// farTail is where, in deviations, ratios of the normal distribution's tail start
// to lose digits and a continued fraction takes over.
const farTail = 5

// pdf is the standard normal density.
func pdf(x float64) float64 {
	return exp(-x*x/2) * (1 / (math.Sqrt2 * math.SqrtPi))
}

// cdf is the standard normal distribution. Unlike 1 + erf, erfc keeps the left tail.
func cdf(x float64) float64 {
	return math.Erfc(-x*(1/math.Sqrt2)) / 2
}

// centralWidth returns the x for which a standard normal lies within ±x with that chance.
func centralWidth(chance float64) float64 {
	return math.Sqrt2 * math.Erfinv(chance)
}

// logistic returns 1/(1 + exp(-x)) and one minus that, each to full precision.
func logistic(x float64) (p, q float64) {
	if x < -expRange { // the odds against would overflow
		return math.Exp(x), 1
	}
	odds := exp(-x)
	p = 1 / (1 + odds)
	return p, odds * p
}

// evidence says what a result reveals of a difference in performance that was
// expected to be lead, with a deviation of 1: its mean moves by v and it loses the
// share w of its variance. The leader either won by more than margin or tied within it.
func evidence(lead, margin float64, tied bool) (v, w float64) {
	if tied {
		v, w = tieEvidence(math.Abs(lead), margin)
		v = math.Copysign(v, -lead)
	} else {
		v, w = winEvidence(lead - margin)
	}
	return v, atMost(atLeast(w, 0), 1)
}

func winEvidence(x float64) (v, w float64) {
	switch {
	case math.Abs(x) <= farTail:
		v = hazard(x)
	case x < 0:
		k, _ := millsFraction(-x)
		return k - x, (k - x) * k
	default:
		v = pdf(x) / cdf(x)
	}
	return v, v * (v + x)
}

// tieEvidence takes a gap of 0 or more, and returns how far it closes.
func tieEvidence(gap, margin float64) (v, w float64) {
	near, far := gap-margin, gap+margin
	switch {
	case margin*max(gap, 1) < 1e-3: // the general form tends to 0/0
		w = 1 - margin*margin/3
		return gap * w, w
	case near <= farTail:
		chance := cdf(-near) - cdf(-far)
		atNear, atFar := pdf(near), pdf(far)
		v = (atNear - atFar) / chance
		return v, v*v + (far*atFar-near*atNear)/chance
	default:
		k, l := millsFraction(near)
		kFar, lFar := millsFraction(far)
		beyond := math.Exp(-2*gap*margin) * (near + k) / (far + kFar) // the far tail over the near one
		depth := (k - beyond*(2*margin+kFar)) / (1 - beyond)
		square := (k*l - beyond*(kFar*lFar+4*margin*(kFar+margin))) / (1 - beyond)
		return near + depth, 1 + depth*depth - square
	}
}

// millsFraction returns the two outer levels of Laplace's continued fraction:
// pdf(z)/cdf(-z) = z + k, where k = 1/(z + l) and l = 2/(z + 3/(z + …)).
func millsFraction(z float64) (k, l float64) {
	for level := 40.0; level >= 2; level-- {
		l = level / (z + l)
	}
	return 1 / (z + l), l
}
