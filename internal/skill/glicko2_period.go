package skill

import "math"

const (
	// glickoScale is the rating points in one unit of Glicko-2's internal scale.
	glickoScale = 173.7178

	// The search for a volatility works on ln(volatility²).
	volatilityTolerance = 1e-6
	maxVolatilitySteps  = 200
	maxNewtonSteps      = 8
	// Across a hopeless gap a game's information underflows, and the search divides by it.
	leastInformation = 1e-12
)

// glickoRating is the part of a [Rating] that Glicko-2 uses, which unlike the whole fits in registers.
type glickoRating struct{ mu, sigma, volatility float64 }

func (g glickoRating) writeTo(rating *Rating) {
	rating.Mu, rating.Sigma, rating.Volatility = g.mu, g.sigma, g.volatility
}

// glickoPeriod is what one player's games in a rating period add up to. In the
// terms of Glickman's "Example of the Glicko-2 system", information is 1/v and surprise is Δ/v.
type glickoPeriod struct {
	games                 int
	information, surprise float64
}

func glickoPeriodOf(tally Tally) glickoPeriod {
	return glickoPeriod{int(math.Ceil(tally[0])), tally[1], tally[2]}
}

func (p glickoPeriod) tally() Tally { return Tally{float64(p.games), p.information, p.surprise} }

// add counts a game with a score of 1, ½ or 0. The player's lead over the opponent,
// and the variance of the opponent's rating, are in rating points.
func (p *glickoPeriod) add(lead, variance, score float64) {
	const blur = 3 / (math.Pi * math.Pi * glickoScale * glickoScale)
	g := inverseRoot(1 + blur*variance)
	win, loss := logistic(g * lead * (1 / glickoScale))
	p.games++
	p.information += g * g * win * loss
	p.surprise += g * (score*loss - (1-score)*win)
}

// closePeriod returns the rating after a period, within the model's limits.
func (m *glicko2) closePeriod(rating glickoRating, period glickoPeriod) glickoRating {
	variance := rating.sigma * rating.sigma * (1 / (glickoScale * glickoScale))
	volatility := atMost(period.volatility(variance, rating.volatility, m.tau), m.maxVolatility)
	variance += volatility * volatility
	variance /= 1 + variance*period.information
	return glickoRating{
		mu:         rating.mu + within(glickoScale*variance*period.surprise, m.maxChange*float64(max(period.games, 1))),
		sigma:      atMost(glickoScale*math.Sqrt(variance), m.maxSigma),
		volatility: volatility,
	}
}

// volatility returns a player's new volatility; variance is on the internal scale.
func (p glickoPeriod) volatility(variance, before, tau float64) float64 {
	if tau < volatilityTolerance || p.information == 0 && p.surprise == 0 {
		return before
	}
	p.information = atLeast(p.information, leastInformation)
	if after, ok := p.soleVolatility(variance, before, tau); ok {
		return after
	}
	return p.bracketedVolatility(variance, before, tau)
}

// soleVolatility solves the paper's equation by Newton's method, which for most games takes
// one step. It declines unless the equation is sure to have one root.
func (p glickoPeriod) soleVolatility(variance, before, tau float64) (after float64, ok bool) {
	surprise2, tau2 := p.surprise*p.surprise, tau*tau
	// Within this bound f falls everywhere, and so evenly that a step leaves an error below its square.
	if tau2*surprise2 > 8*p.information*(1+p.information*variance) {
		return 0, false
	}
	after, rise := before, 0.0 // of ln(volatility²)
	for range maxNewtonSteps {
		drift := after * after
		own := p.information * drift
		spread := 1 + p.information*variance + own
		// These are f and its slope, multiplied through by 2·tau²·spread³.
		up, down, cube := tau2*drift*surprise2, tau2*own*spread, 2*spread*spread*spread
		step := ((up-down)*spread - rise*cube) / (cube - up*(spread-2*own) + down*(spread-own))
		rise += step
		if after = before * exp(rise/2); step*step < volatilityTolerance {
			return after, true
		}
	}
	return 0, false
}

// bracketedVolatility is the paper's own bracket and iteration (Illinois). After a run of upsets
// the equation has three roots, and only these pick the one that other implementations do.
func (p glickoPeriod) bracketedVolatility(variance, before, tau float64) float64 {
	information, surprise2 := p.information, p.surprise*p.surprise
	start, stiffness := 2*math.Log(before), 1/(tau*tau)
	// This is the paper's f, with its fraction multiplied through by information².
	f := func(x float64) float64 {
		drift := math.Exp(x)
		spread := 1 + information*(variance+drift)
		return drift*(surprise2-information*spread)/(2*spread*spread) - (x-start)*stiffness
	}

	a, b := start, start-tau
	excess := surprise2 - information*(1+information*variance)
	if excess > 0 {
		b = math.Log(excess / (information * information))
	}
	fa, fb := f(a), f(b)
	for step := 0; excess <= 0 && fb < 0 && step < maxVolatilitySteps; step++ {
		b -= tau
		fb = f(b)
	}
	for step := 0; math.Abs(b-a) > volatilityTolerance && fa != fb && step < maxVolatilitySteps; step++ {
		c := a + (a-b)*fa/(fb-fa)
		fc := f(c)
		if fc*fb <= 0 {
			a, fa = b, fb
		} else {
			fa /= 2
		}
		b, fb = c, fc
	}
	return math.Exp(a / 2)
}
