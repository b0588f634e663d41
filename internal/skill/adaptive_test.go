package skill

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// league is an adaptive ladder whose players have hidden skills, in units of beta.
type league struct {
	t       *testing.T
	model   Learner
	learnt  Learnt
	careers map[int]Career
	skills  []float64
	*rand.Rand
}

func newLeague(t *testing.T, players int, spread float64) *league {
	l := &league{t: t, model: mustNew(t, "adaptive", nil).(Learner), careers: map[int]Career{}, Rand: rand.New(rand.NewPCG(1, 2))}
	for range players {
		l.skills = append(l.skills, spread*l.NormFloat64())
	}
	return l
}

// play rates duels between random players. The referee gets the first one's lead in
// performance, and may change it or the match.
func (l *league) play(duels int, referee func(match *Match, lead float64) float64) {
	var update Update
	for range duels {
		first := l.IntN(len(l.skills))
		ids := []int{first, (first + 1 + l.IntN(len(l.skills)-1)) % len(l.skills)}
		match := Match{Teams: []Team{teamOf(l.player(ids[0])), teamOf(l.player(ids[1]))}, At: noon}
		lead := referee(&match, l.skills[ids[0]]-l.skills[ids[1]]+math.Sqrt2*l.NormFloat64())
		match.Teams[1].Rank = int(math.Copysign(math.Ceil(math.Abs(lead)), lead))
		if err := l.model.Rate(l.learnt, match, &update); err != nil {
			l.t.Fatal(err)
		}
		for i, id := range ids {
			before := match.Teams[i].Players[0].Career
			if won := match.Teams[i].Rank < match.Teams[1-i].Rank; won && update.Ratings[i].Mu < before.Mu {
				l.t.Fatalf("a win took mu from %v to %v", before.Mu, update.Ratings[i].Mu)
			}
			l.careers[id] = before.After(update.Ratings[i], noon)
		}
		l.learnt = slices.Clone(update.Learnt)
	}
}

func (l *league) player(id int) Player {
	career, known := l.careers[id]
	if !known {
		career = Debut(l.model.Newcomer(l.learnt))
	}
	return Player{Career: career, Weight: 1}
}

func (l *league) has(lesson string) float64 { return l.model.Describe(l.learnt)[lesson] }

func plainly(_ *Match, lead float64) float64 { return lead }

// scoring gives the winner a score that follows from the lead.
func scoring(score func(lead float64) float64) func(*Match, float64) float64 {
	return func(match *Match, lead float64) float64 {
		match.Scored = true
		match.Teams[int(1-math.Copysign(1, lead))/2].Score = score(math.Abs(lead))
		return lead
	}
}

func TestAdaptiveLearnsHomeAdvantage(t *testing.T) {
	l := newLeague(t, 100, 1)
	l.play(5000, func(match *Match, lead float64) float64 {
		match.Teams[0].Home = true
		return lead + 0.5
	})
	near(t, "home advantage", l.has("home_advantage"), 100, 20)
}

func TestAdaptiveLearnsHowMuchPlayersDiffer(t *testing.T) {
	luck, skill := newLeague(t, 1000, 0.2), newLeague(t, 1000, 2)
	luck.play(10_000, plainly)
	skill.play(10_000, plainly)
	if low, high := luck.has("initial_sigma"), skill.has("initial_sigma"); low > 110 || high < 280 {
		t.Errorf("initial sigma = %v in a game of luck and %v in one of skill", low, high)
	}
}

func TestAdaptiveLearnsHowOftenMatchesAreDrawn(t *testing.T) {
	l := newLeague(t, 50, 0.5)
	l.play(5000, func(_ *Match, lead float64) float64 {
		if math.Abs(lead) < centralWidth(0.3)*math.Sqrt2 {
			return 0
		}
		return lead
	})
	near(t, "draws between equals", l.model.Predict(l.learnt, finishing(teamOf(l.player(0)), teamOf(l.player(0)))).Draw, 0.3, 0.03)
}

func TestAdaptiveLearnsWhetherScoresMeanAnything(t *testing.T) {
	telling, noise := newLeague(t, 500, 1), newLeague(t, 500, 1)
	telling.play(20_000, scoring(func(lead float64) float64 { return lead * lead }))
	noise.play(20_000, scoring(func(float64) float64 { return math.Exp(3 * noise.NormFloat64()) }))
	if high, low := telling.has("score_weight"), noise.has("score_weight"); high < 0.7 || low > 0.3 {
		t.Errorf("score weight = %v for telling scores and %v for noise", high, low)
	}
}

func TestAnAbsurdScoreWrecksNothing(t *testing.T) {
	honest := scoring(math.Ceil)
	for _, before := range []int{0, 3, 500} {
		sane, hit := newLeague(t, 20, 1), newLeague(t, 20, 1)
		for l, score := range map[*league]float64{sane: 4, hit: math.MaxFloat64} {
			l.play(before, honest)
			l.play(1, scoring(func(float64) float64 { return score }))
			l.play(100, honest)
		}
		for id, career := range sane.careers {
			near(t, "mu", hit.careers[id].Mu, career.Mu, 15)
		}
		near(t, "score weight", hit.has("score_weight"), sane.has("score_weight"), 0.02)
		near(t, "sharpness", hit.has("sharpness"), sane.has("sharpness"), 0.02)
	}
}

func TestQuitters(t *testing.T) {
	model := mustNew(t, "adaptive", nil)
	player := rated(1500, 80)
	quitter := player
	quitter.Quit = true
	whole, short := teamOf(player, player, player), teamOf(quitter, player, player)
	loss := mustRate(t, model, finishing(whole, whole))[3].Mu - 1500

	after := mustRate(t, model, finishing(whole, short))
	near(t, "the quitter's loss", after[3].Mu-1500, loss, 1e-9)
	if left := after[4].Mu - 1500; left >= 0 || left < 0.8*loss {
		t.Errorf("a team-mate left behind moved by %v, against %v for a plain loss", left, loss)
	}
	near(t, "the quitter's loss when the team won", mustRate(t, model, finishing(short, whole))[0].Mu-1500, loss, 1e-9)
	for _, played := range []float64{0, 0.1} {
		early := teamOf(weighing(played, quitter), player, player)
		near(t, "the loss for quitting early", mustRate(t, model, finishing(whole, early))[3].Mu-1500, loss, 1e-9)
	}
	near(t, "losing to a team that was short", mustRate(t, model, finishing(short, whole))[3].Mu-1500, loss, 1e-9)

	duel := mustRate(t, model, finishing(teamOf(player), teamOf(player)))
	nearRatings(t, mustRate(t, model, finishing(teamOf(player), teamOf(weighing(0.2, quitter)))), duel, 1e-9)
	near(t, "staying when the leader quits", mustRate(t, model, finishing(teamOf(quitter), teamOf(player)))[1].Mu, duel[0].Mu, 1e-9)
}

func TestIdleTimeLetsAnAdaptiveRatingMoveFurther(t *testing.T) {
	model, player := mustNew(t, "adaptive", nil), rated(1500, 40)
	gain := func(days int) float64 {
		return mustRate(t, model, finishing(teamOf(idleFor(days, player)), teamOf(player)))[0].Mu - 1500
	}
	if gain(365) < 1.5*gain(0) {
		t.Errorf("a win gains %v after a year away and %v otherwise", gain(365), gain(0))
	}
}

func TestLearningCanBeTurnedOff(t *testing.T) {
	l := newLeague(t, 20, 2)
	l.model = mustNew(t, "adaptive", map[string]float64{"learning": 0}).(Learner)
	guesses := l.model.Describe(nil)
	l.play(200, plainly)
	for lesson, guess := range guesses {
		near(t, lesson, l.has(lesson), guess, 0)
	}
}

// Unlike the properties of all models, this carries what is learnt from match to match.
func TestAdaptiveSurvivesARunOfExtremes(t *testing.T) {
	d := dealer{rand.New(rand.NewPCG(3, 4))}
	for range 30 {
		model := mustNew(t, "adaptive", d.params(adaptiveSpec))
		var learnt Learnt
		var update Update
		for range 100 {
			match := d.extreme(2+d.IntN(3), 3)
			match.Scored = true
			for i := range match.Teams {
				team := &match.Teams[i]
				team.Score, team.Home = math.Copysign(d.magnitude(1e-300, 1e300), d.between(-1, 1)), d.IntN(2) == 0
				team.Players[0].Quit = d.IntN(20) == 0
				if i < len(update.Ratings) {
					team.Players[0].Rating = update.Ratings[i]
				}
			}
			if err := model.Rate(learnt, match, &update); err != nil {
				t.Fatal(err)
			}
			learnt = slices.Clone(update.Learnt)
			numbers := slices.Concat(learnt, model.Predict(learnt, match).Win)
			for _, rating := range update.Ratings {
				numbers = append(numbers, rating.Mu, rating.Sigma, float64(slices.Max(rating.Memory[:])), float64(slices.Min(rating.Memory[:])))
			}
			if i := slices.IndexFunc(numbers, func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }); i >= 0 {
				t.Fatalf("number %d is %v after %+v", i, numbers[i], match)
			}
		}
	}
}
