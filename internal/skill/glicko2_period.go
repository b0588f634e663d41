package skill

import "math"

const (
	// glickoScale is the rating points in one unit of Glicko-2's internal scale.
	glickoScale = 173.7178

	// The search for a volatility works on ln(volatility²).
	volatilityTolerance = 1e-6
	maxVolatilitySteps  = 200
	// Across a hopeless gap a game's information underflows, and the search divides by it.
	leastInformation = 1e-12
)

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
	g := 1 / math.Sqrt(1+blur*variance)
	win, loss := logistic(g * lead * (1 / glickoScale))
	p.games++
	p.information += g * g * win * loss
	p.surprise += g * (score*loss - (1-score)*win)
}

// closePeriod returns the rating after a period, within the model's limits.
func (m *glicko2) closePeriod(rating Rating, period glickoPeriod) Rating {
	variance := rating.Sigma * rating.Sigma * (1 / (glickoScale * glickoScale))
	volatility := min(period.volatility(variance, rating.Volatility, m.tau), m.maxVolatility)
	variance += volatility * volatility
	variance /= 1 + variance*period.information
	limit := m.maxChange * float64(max(period.games, 1))
	return Rating{
		Mu:         rating.Mu + min(max(glickoScale*variance*period.surprise, -limit), limit),
		Sigma:      min(glickoScale*math.Sqrt(variance), m.maxSigma),
		Volatility: volatility,
	}
}

// volatility returns a player's new volatility; variance is on the internal scale.
//
// After a run of upsets the equation has three roots. Only the paper's own
// bracket and iteration (Illinois) pick the one that other implementations do.
func (p glickoPeriod) volatility(variance, before, tau float64) float64 {
	if tau < volatilityTolerance || p.information == 0 && p.surprise == 0 {
		return before
	}
	information, surprise2 := max(p.information, leastInformation), p.surprise*p.surprise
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
