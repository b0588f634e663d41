package skill

import (
	"cmp"
	"math"
	"time"
)

var glicko2Spec = Spec{
	Name:    "glicko2",
	Summary: "Glickman's Glicko-2, rated after every match, with teams, races, idle time and limits.",
	Version: 1,
	Params: append(commonParams(1500, 350),
		Param{Name: "initial_volatility", Default: 0.06, Min: 1e-6, Max: 10, Tunable: true, Help: "A newcomer's volatility, and that of a rating set without one."},
		Param{Name: "tau", Default: 0.5, Max: 10, Tunable: true, Help: "How freely volatility changes; 0 holds it still."},
		Param{Name: "periods_per_day", Default: 0.21436, Max: 86400, Tunable: true, Help: "The rating periods in an idle day, each of which widens sigma; 0 ignores time."},
		Param{Name: "max_sigma", Default: 500, Max: largest, Help: "The highest sigma; 0 for no limit."},
		Param{Name: "max_volatility", Default: 0.5, Max: 10, Help: "The highest volatility; 0 for no limit."},
		Param{Name: "max_change", Default: 750, Max: largest, Help: "The most that a match moves mu, for each opposing team; 0 for no limit."},
		drawParam,
	),
	build: func(s settings) Model {
		return &glicko2{
			newcomer:      Rating{Mu: s["initial_mu"], Sigma: s["initial_sigma"], Volatility: s["initial_volatility"]},
			homeAdvantage: s["home_advantage"],
			tau:           s["tau"],
			periodsPerDay: s["periods_per_day"],
			maxSigma:      s.limit("max_sigma"),
			maxVolatility: s.limit("max_volatility"),
			maxChange:     s.limit("max_change"),
			drawMargin:    math.Sqrt2 * centralWidth(s["draw_probability"]),
		}
	},
}

// glickoBeta is the performance noise, in rating points, that gives the
// difference of two sides the variance of Glicko's logistic curve.
var glickoBeta = glickoScale * math.Pi / math.Sqrt(6)

const glicko2Remit = anyShape | withOutcomes

// glicko2 rates each match as a rating period of its own, with one game against
// every other team. A team plays at the weighted mean of its players' ratings.
type glicko2 struct {
	newcomer                           Rating
	homeAdvantage                      float64
	tau, periodsPerDay                 float64
	maxSigma, maxVolatility, maxChange float64 // infinite when off
	drawMargin                         float64 // in units of beta
}

func (m *glicko2) Newcomer(Learnt) Rating { return m.newcomer }

func (*glicko2) Ordinal(rating Rating) float64 { return rating.Mu - 2*rating.Sigma }

func (*glicko2) Check(match Match) error { return glicko2Remit.Check(match) }

func (*glicko2) Pooling() Pooling { return Averaged }

func (m *glicko2) Rate(_ Learnt, match Match, update *Update) error {
	if err := glicko2Remit.check(match.Teams); err != nil {
		return err
	}
	m.play(&match, update.begin(match.Teams), func(_ *Player, opening glickoRating, games glickoPeriod) {
		m.closePeriod(opening, games).writeTo(update.next())
	})
	update.weigh(&match)
	return nil
}

func (m *glicko2) Gather(match Match, tallies []Tally) error {
	if err := m.Check(match); err != nil {
		return err
	}
	match.At = time.Time{} // idleness is counted in periods, not by the clock
	m.play(&match, make([]side, len(match.Teams)), func(player *Player, _ glickoRating, games glickoPeriod) {
		tallies[0].add(games.tally(), match.importance(player, 1))
		tallies = tallies[1:]
	})
	return nil
}

func (m *glicko2) Settle(player Player, tally Tally) (settled Rating) {
	m.closePeriod(m.rested(&player.Career, time.Time{}), glickoPeriodOf(tally)).writeTo(&settled)
	return settled
}

func (m *glicko2) Idle(rating Rating, periods int) Rating {
	drift := cmp.Or(rating.Volatility, m.newcomer.Volatility) * glickoScale
	rating.Sigma = min(math.Sqrt(rating.Sigma*rating.Sigma+float64(periods)*drift*drift), m.maxSigma)
	return rating
}

// play yields each player, their rating as the match starts, and the games that it amounts to for them.
func (m *glicko2) play(match *Match, sides []side, yield func(*Player, glickoRating, glickoPeriod)) {
	for i := range match.Teams {
		team := &match.Teams[i]
		sum := m.sum(team.Players, match.At)
		sides[i].mean = sum.Level() + team.edge(m.homeAdvantage)
		sides[i].variance = sum.Variance / (sum.Weight * sum.Weight)
	}
	for i := range match.Teams {
		players, own := match.Teams[i].Players, &sides[i]
		total, played := match.Teams[i].weights()
		for j := range players {
			rating, share := m.rested(&players[j].Career, match.At), players[j].weight()/total
			// Doubt about team-mates blurs a result just as doubt about opponents does.
			mates := atLeast(own.variance-share*share*rating.sigma*rating.sigma, 0)
			var period glickoPeriod
			for k := range sides {
				if rival := &sides[k]; rival != own {
					period.add(own.mean-rival.mean, mates+rival.variance, match.Teams[i].against(&match.Teams[k]))
				}
			}
			period.surprise *= played * share
			period.information *= played * share * share
			yield(&players[j], rating, period)
		}
	}
}

// rested returns a rating as it stands at a later time.
func (m *glicko2) rested(career *Career, at time.Time) glickoRating {
	rating := glickoRating{career.Mu, atLeast(career.Sigma, leastSigma), career.Volatility}
	if rating.volatility <= 0 {
		rating.volatility = m.newcomer.Volatility
	}
	// The next match counts as one period itself.
	if missed := career.IdleDays(at)*m.periodsPerDay - 1; missed > 0 {
		drift := rating.volatility * glickoScale
		rating.sigma = math.Sqrt(rating.sigma*rating.sigma + missed*drift*drift)
	}
	rating.sigma = atMost(rating.sigma, m.maxSigma)
	return rating
}

// sum returns the strength of some players in rating points.
func (m *glicko2) sum(players []Player, at time.Time) Strength {
	var sum Strength
	for i := range players {
		rating := m.rested(&players[i].Career, at)
		sum = sum.Plus(strengthOf(rating.mu, rating.sigma*rating.sigma, players[i].weight()))
	}
	return sum
}

func (m *glicko2) Strength(_ Learnt, party []Player, at time.Time) Strength {
	return m.sum(party, at).inUnitsOf(glickoBeta)
}

func (m *glicko2) Predict(_ Learnt, match Match) Prediction {
	return predict(m, match, func(_, _ *Team) float64 { return m.drawMargin })
}

func (m *glicko2) WinChance(_ Learnt, a, b Team, at time.Time) float64 {
	return m.duel(m.performance(m.teamStrength(&a, at)), m.performance(m.teamStrength(&b, at)))
}

func (m *glicko2) teamStrength(team *Team, at time.Time) Strength {
	sum := m.sum(team.Players, at)
	sum.Mean += sum.Weight * team.edge(m.homeAdvantage)
	return sum.inUnitsOf(glickoBeta)
}

func (*glicko2) performance(team Strength) performance {
	mean, _, variance := Averaged.Performance(team)
	return performance{mean, variance}
}

// duel is Glickman's expected score: the logistic curve whose variance is that of the difference.
func (*glicko2) duel(a, b performance) float64 {
	win, _ := logistic(math.Pi * (a.mean - b.mean) / math.Sqrt(3*(a.variance+b.variance)))
	return win
}
