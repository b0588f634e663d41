package skill

// hazardSteps is how many entries of hazardSeries there are to a deviation.
const hazardSteps = 16

// hazardSeries holds the Taylor series of v = pdf/cdf at even steps between the far tails.
// Each term follows from those before it, because v' = -v·(v + x).
var hazardSeries = func() (table [2*farTail*hazardSteps + 1][8]float64) {
	for i := range table {
		x, terms := float64(i)/hazardSteps-farTail, &table[i]
		terms[0] = pdf(x) / cdf(x)
		for n := range len(terms) - 1 {
			product := x * terms[n] // term n of v·(v + x)
			if n > 0 {
				product += terms[n-1]
			}
			for k := range n + 1 {
				product += terms[k] * terms[n-k]
			}
			terms[n+1] = -product / float64(n+1)
		}
	}
	return table
}()

// hazard returns pdf(x)/cdf(x) for an x within ±farTail, without the three exponentials and
// two divisions that those take. The terms are summed in pairs, which need not wait for each other.
func hazard(x float64) float64 {
	nearest := int(x*hazardSteps + (farTail*hazardSteps + 0.5))
	t, h := &hazardSeries[nearest], x-(float64(nearest)/hazardSteps-farTail)
	h2 := h * h
	return t[0] + t[1]*h + (t[2]+t[3]*h)*h2 + (t[4]+t[5]*h+(t[6]+t[7]*h)*h2)*(h2*h2)
}
