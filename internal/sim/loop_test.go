package sim

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/skillserver/skillserver/internal/matchmaker"
	"github.com/skillserver/skillserver/internal/skill"
)

var long = flag.Bool("long", false, "run the matchmaking loop for a million results")

// loop is a live game: the matchmaker pairs players by rating, and so nearly every match is even.
type loop struct {
	*Population
	t       *testing.T
	model   skill.Model
	learnt  skill.Learnt
	update  skill.Update
	pool    *matchmaker.Pool
	now     time.Time
	careers []skill.Career
	idle    []int // players who are not queued

	duos       float64 // the share of tickets that are parties of two
	partyBonus float64 // what such a party really gains, in beta
	churn      float64 // the chance of leaving for good after a match, for a newcomer to replace
	stays      int     // a player who does not
	results    int
	even       int // matches predicted within 45% to 55%
}

func newLoop(t *testing.T, model string, players, teamSize int, seed uint64) *loop {
	t.Helper()
	m, err := skill.New(model, nil)
	if err != nil {
		t.Fatal(err)
	}
	l := &loop{Population: NewPopulation(players, seed), t: t, model: m, now: time.Date(2030, 1, 1, 0, 0, 0, 0, time.UTC)}
	l.pool = matchmaker.NewPool(matchmaker.Rules{TeamSizes: []int{teamSize, teamSize}}, m)
	l.careers, l.idle = make([]skill.Career, players), rand.New(rand.NewPCG(seed, 1)).Perm(players)
	return l
}

// run plays at least that many more matches, queueing a twentieth of the players every two seconds.
func (l *loop) run(results int) {
	for goal := l.results + results; l.results < goal; l.now = l.now.Add(2 * time.Second) {
		l.pool.Learn(l.learnt)
		for range min(len(l.careers)/20, len(l.idle)/2) {
			ticket := &matchmaker.Ticket{Since: l.now, Players: []matchmaker.Player{l.call()}}
			if l.random.Float64() < l.duos {
				ticket.Players = append(ticket.Players, l.call())
			}
			ticket.ID = ticket.Players[0].ID
			l.pool.Add(ticket)
		}
		for _, match := range l.pool.Match(l.now) {
			l.play(match)
		}
	}
}

func (l *loop) call() matchmaker.Player {
	i := l.random.IntN(len(l.idle))
	player := l.idle[i]
	l.idle[i], l.idle = l.idle[len(l.idle)-1], l.idle[:len(l.idle)-1]
	if l.careers[player].Games == 0 {
		l.careers[player] = skill.Debut(l.model.Newcomer(l.learnt))
	}
	return matchmaker.Player{ID: strconv.Itoa(player), Career: l.careers[player]}
}

func (l *loop) play(found matchmaker.Match) {
	match := skill.Match{Teams: make([]skill.Team, 2), At: l.now}
	var players []int
	for i, tickets := range found.Teams {
		team := &match.Teams[i]
		for _, ticket := range tickets {
			team.Score += l.partyBonus * float64(len(ticket.Players)-1)
			for _, seat := range ticket.Players {
				player, _ := strconv.Atoi(seat.ID)
				players = append(players, player)
				team.Players = append(team.Players, skill.Player{Career: l.careers[player], Weight: 1, Party: ticket.ID})
				team.Score += l.skills[player] + l.random.NormFloat64()
			}
		}
	}
	skill.RankByScore(match.Teams)
	if math.Abs(l.model.WinChance(l.learnt, match.Teams[0], match.Teams[1], l.now)-0.5) <= 0.05 {
		l.even++
	}
	if err := l.model.Rate(l.learnt, match, &l.update); err != nil {
		l.t.Fatal(err)
	}
	l.learnt = append(l.learnt[:0], l.update.Learnt...)
	for i, player := range players {
		l.careers[player] = l.careers[player].After(l.update.Ratings[i], l.now)
		if l.random.Float64() < l.churn && player != l.stays {
			l.careers[player], l.skills[player] = skill.Career{}, skillDeviation*l.random.NormFloat64()
		}
	}
	l.idle = append(l.idle, players...)
	l.results++
}

// settled returns the ratings and the hidden skills of those who have played a while.
func (l *loop) settled() (mus, skills []float64) {
	for player, career := range l.careers {
		if career.Games >= 20 {
			mus, skills = append(mus, career.Mu), append(skills, l.skills[player])
		}
	}
	return mus, skills
}

func TestAdaptiveRatingsNeitherDriftNorCollapse(t *testing.T) {
	results, players := 20_000, 400
	if *long {
		results, players = 1_000_000, 2000
	}
	for _, teamSize := range []int{1, 5} {
		for _, churn := range []float64{0, 0.003} {
			t.Run(fmt.Sprintf("%dv%d, churn %v", teamSize, teamSize, churn), func(t *testing.T) {
				t.Parallel()
				l := newLoop(t, "adaptive", players, teamSize, 1)
				l.churn = churn
				l.run(results / 5) // ratings start together, and take a while to spread out
				for range 4 {
					l.run(results / 5)
					mus, skills := l.settled()
					mean, deviation := stat.MeanStdDev(mus, nil)
					correlation := stat.Correlation(mus, skills, nil)
					t.Logf("%7d results, %.1f%% even: ratings %.0f ± %.0f, correlation with skill %.3f",
						l.results, 100*float64(l.even)/float64(l.results), mean, deviation, correlation)
					// The hidden skills' deviation is 400 points.
					if math.Abs(mean-1500) > 100 || deviation < 200 || deviation > 520 || correlation < 0.85 {
						t.Error("the ratings have lost their footing")
					}
				}
				if l.even < l.results*9/10 {
					t.Error("the matchmaker did not make even matches")
				}
			})
		}
	}
}

func TestAdaptiveLearnsOnlyAPartyBonusThatIsThere(t *testing.T) {
	t.Parallel()
	results, tolerance := 15_000, 0.2
	if *long {
		results, tolerance = 300_000, 0.1
	}
	for _, bonus := range []float64{0, 0.5} {
		l := newLoop(t, "adaptive", 400, 5, 2)
		l.duos, l.partyBonus = 0.3, bonus
		l.run(results)
		// Where all matches are even, nothing fixes the scale of ratings, so the bonus is on theirs.
		mus, skills := l.settled()
		_, perBeta := stat.LinearRegression(skills, mus, nil, false)
		learnt := l.model.(skill.Learner).Describe(l.learnt)["party_bonus"] / perBeta
		t.Logf("a bonus of %v beta was learnt as %.2f", bonus, learnt)
		if math.Abs(learnt-bonus) > tolerance {
			t.Fail()
		}
	}
}

// Newcomers two deviations above the average have reached their level once the root mean
// square error of their ratings is half a deviation. First passing it would reward overshooting.
func TestAStrongNewcomerReachesTheirLevel(t *testing.T) {
	t.Parallel()
	newcomers, gamesBySize := 10, map[int]int{1: 25}
	if *long {
		newcomers, gamesBySize = 100, map[int]int{1: 40, 5: 100}
	}
	for teamSize, games := range gamesBySize {
		needed := map[string]int{}
		for _, model := range []string{"adaptive", "trueskill"} {
			l := newLoop(t, model, 200, teamSize, 3)
			l.churn = 0.003
			l.run(10_000)
			squares := make([]float64, games)
			for range newcomers {
				for game, miss := range l.climb(games) {
					squares[game] += miss * miss / float64(newcomers)
				}
			}
			needed[model] = 1 + slices.IndexFunc(squares, func(square float64) bool { return square <= 0.5*0.5 })
		}
		t.Logf("%dv%d: games to reach their level: %v", teamSize, teamSize, needed)
		if needed["adaptive"] == 0 || needed["trueskill"] != 0 && needed["adaptive"] > 2*needed["trueskill"] {
			t.Fail()
		}
	}
}

// climb returns how far out, in deviations, a strong newcomer's rating is after each game.
func (l *loop) climb(games int) (misses []float64) {
	const level = 2 * skillDeviation
	mus, skills := l.settled()
	centre, perBeta := stat.LinearRegression(skills, mus, nil, false)
	l.stays = l.idle[0]
	career := &l.careers[l.stays]
	for *career, l.skills[l.stays] = (skill.Career{}), level; len(misses) < games; l.run(1) {
		for len(misses) < min(career.Games, games) {
			misses = append(misses, ((career.Mu-centre)/perBeta-level)/skillDeviation)
		}
	}
	// An ordinary player takes their place.
	*career, l.skills[l.stays] = skill.Debut(l.model.Newcomer(l.learnt)), skillDeviation*l.random.NormFloat64()
	return misses
}
