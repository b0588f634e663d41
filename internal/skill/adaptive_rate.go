package skill

import (
	"cmp"
	"math"
	"slices"
)

const (
	// pairOverlap is the correlation between two comparisons that share a team, and so its luck.
	pairOverlap = 1.0 / 3
	// flukes is the share of results that say nothing about the game: a lost connection, a thrown match.
	flukes = 0.002
	// longestLead, in deviations, is the most that one mismatch counts for in a running mean.
	longestLead = 4
)

// squad is a team while the adaptive model rates its match.
type squad struct {
	Strength
	slopes  perConstant // of Mean; once centred, of its lead over the other teams
	beliefs []belief
	excused float64  // for team-mates who quit
	whole   Strength // had its quitters played to the end

	verdict    verdict // for those who stayed
	forfeit    verdict // for those who quit
	clue       clue    // about Mean
	won, lost  bool    // against any other team
	walkedOut  bool    // nobody stayed
	hasQuitter bool
}

// verdict is the sum of what a team's comparisons with the others say of its skill.
type verdict struct {
	precision, pull float64
	scorePull       float64 // the slope of pull with respect to scoreWeight
}

// add takes in one comparison, in which the team has variance own and all else has rest.
func (s *verdict) add(v, w, scoreV, own, rest, share float64) {
	share /= rest + (1-w)*own
	scale := math.Sqrt(own + rest)
	s.precision += share * w
	s.pull += share * v * scale
	s.scorePull += share * scoreV * scale
}

// on returns the verdict's effect on a team of that variance, as in [side].
func (s *verdict) on(variance float64) (shift, shrink, scoreShift float64) {
	damping := 1 / (1 + s.precision*variance)
	return s.pull * damping, s.precision * damping, s.scorePull * damping
}

// hearing is a match being judged, pair of teams by pair.
type hearing struct {
	outlook
	match  Match
	squads []squad
	share  float64 // of a whole match that one comparison is worth to each of its teams
	clues  [constants]clue

	abandoned bool // by at least one player

	margins, leads float64 // the root mean square and the mean square, over the pairs
}

func (m *adaptive) Rate(learnt Learnt, match Match, update *Update) error {
	if err := anyShape.check(match.Teams); err != nil {
		return err
	}
	teams := len(match.Teams)
	var h hearing
	h.adopt(m, learnt)
	h.match, h.share = match, 1/(1+float64(teams-2)*pairOverlap)
	h.assemble(update)
	for i := range teams {
		for j := range i {
			if h.order(j, i) < 0 {
				h.compare(j, i)
			} else {
				h.compare(i, j)
			}
		}
	}

	update.Ratings = update.Ratings[:0]
	for i := range teams {
		h.rateTeam(i, update)
	}
	update.weigh(&match)
	if match.Importance != nil && *match.Importance == 0 {
		update.Learnt = append(update.Learnt[:0], learnt...) // an unrated match teaches nothing
		return nil
	}
	// A match that someone walked out of is no guide to the game.
	if !h.abandoned {
		h.conclude()
	}
	update.Learnt = h.appendTo(update.Learnt[:0])
	return nil
}

func (h *hearing) assemble(update *Update) {
	teams, players := h.match.Teams, 0
	for i := range teams {
		players += len(teams[i].Players)
	}
	update.squads = slices.Grow(update.squads[:0], len(teams))[:len(teams)]
	update.beliefs = slices.Grow(update.beliefs[:0], players)[:players]
	h.squads = update.squads
	clear(h.squads)

	var total perConstant
	for i, unseated := 0, update.beliefs; i < len(teams); i++ {
		s, size := &h.squads[i], len(teams[i].Players)
		s.beliefs, unseated = unseated[:size], unseated[size:]
		s.Strength = h.muster(&teams[i], h.match.At, &s.slopes, s.beliefs)
		s.addCarriedSlopes(&teams[i])
		h.noteQuitters(s, &teams[i])
		for c, slope := range &s.slopes {
			total[c] += slope
		}
	}
	perRival := 1 / float64(len(teams)-1)
	for i := range h.squads {
		slopes := &h.squads[i].slopes
		for c, own := range slopes {
			slopes[c] -= (total[c] - own) * perRival
		}
	}
}

func (s *squad) addCarriedSlopes(team *Team) {
	for i := range s.beliefs {
		weight := team.Players[i].weight()
		for c, slope := range &s.beliefs[i].slopes {
			s.slopes[c] += weight * slope
		}
	}
}

// noteQuitters expects less of a team that was left short, for the part of the match that
// weights do not already take off. One that all left is not excused, or quitting would be
// a way to deny the winners their points.
func (h *hearing) noteQuitters(s *squad, team *Team) {
	s.whole, s.walkedOut = s.Strength, true
	for i := range team.Players {
		player, b := &team.Players[i], &s.beliefs[i]
		if !player.Quit {
			s.walkedOut = false
			continue
		}
		weight := player.weight()
		h.abandoned, s.hasQuitter, s.excused = true, true, s.excused+weight*h.quitCost
		s.whole = s.whole.Plus(Strength{
			Mean:     (1 - weight) * (b.mean + h.values[headWorth]),
			Variance: (1 - weight*weight) * b.variance,
			Noise:    1 - weight*weight,
		})
	}
	if s.walkedOut {
		s.Strength, s.excused = s.whole, 0
	}
}

// order compares two teams' places. One that walked out is behind one that stayed, whatever its rank.
func (h *hearing) order(a, b int) int {
	switch left, rivalLeft := h.squads[a].walkedOut, h.squads[b].walkedOut; {
	case left == rivalLeft:
		return cmp.Compare(h.match.Teams[a].Rank, h.match.Teams[b].Rank)
	case left:
		return 1
	}
	return -1
}

// forfeitTo notes a plain loss to a rival, for the squad's quitters.
func (h *hearing) forfeitTo(s, rival *squad, drawMargin float64) {
	rest := s.whole.Noise + rival.Noise + rival.Variance
	scale := math.Sqrt(rest + s.whole.Variance)
	v, w := evidence((rival.Mean-s.whole.Mean)/scale, drawMargin/scale, false)
	s.forfeit.add(-v, w, 0, s.whole.Variance, rest, h.share)
}

// compare judges one pair of teams, of which the first did not finish behind the second.
func (h *hearing) compare(first, second int) {
	a, b := &h.squads[first], &h.squads[second]
	teamA, teamB := &h.match.Teams[first], &h.match.Teams[second]
	tied := h.order(first, second) == 0
	a.won, b.lost = a.won || !tied, b.lost || !tied

	restA, restB := a.Noise+b.Noise+b.Variance, a.Noise+b.Noise+a.Variance
	scale := math.Sqrt(restA + a.Variance)
	lead := (a.Mean - b.Mean) / scale
	if !tied {
		lead += b.excused / scale // only a loser needs an excuse
	}
	drawMargin := h.drawMargin(len(teamA.Players), len(teamB.Players)) / scale

	v, w := evidence(lead, drawMargin, tied)
	var scoreV float64
	if h.match.Scored && !b.walkedOut {
		if shown, ok := h.leadShown(teamA, teamB, lead); ok {
			scoreV = shown - lead - v
			v, w = v+h.values[scoreWeight]*scoreV, w+h.values[scoreWeight]*(1-w)
		}
	}
	a.verdict.add(v, w, scoreV, a.Variance, restA, h.share)
	b.verdict.add(-v, w, -scoreV, b.Variance, restB, h.share)

	if a.hasQuitter {
		h.forfeitTo(a, b, drawMargin*scale)
	}
	if b.hasQuitter {
		h.forfeitTo(b, a, drawMargin*scale)
	}

	sharp := h.values[sharpness]
	h.checkDrawOdds(sharp*lead, sharp*drawMargin, tied)
	if !tied {
		h.checkWinOdds(a, b, sharp*lead, sharp/scale)
	}
}

// leadShown returns the lead in performance, in deviations, that two teams' scores point to.
// Margins are scaled to have the spread that the model expects of leads, which holds
// even where every match is even and a regression on leads would have nothing to go on.
func (h *hearing) leadShown(ahead, behind *Team, lead float64) (shown float64, ok bool) {
	if ahead.Rank != behind.Rank {
		shown = h.relative(margin(ahead.Score, behind.Score))
	}
	pairs := float64(len(h.squads) * (len(h.squads) - 1) / 2)
	h.margins = math.Hypot(h.margins, shown/math.Sqrt(pairs))
	h.leads += min(lead*lead, longestLead*longestLead) / pairs
	return shown * math.Sqrt(1+h.typicalLead), h.knowsMargins()
}

// checkWinOdds notes how the published odds of a decisive result could have been
// better. One unit of team strength moves lead by perUnit.
func (h *hearing) checkWinOdds(winner, loser *squad, lead, perUnit float64) {
	chance, density := flukes/2+(1-flukes)*cdf(lead), (1-flukes)*pdf(lead)
	slope, information := h.share*density/chance, h.share*density*density/(chance*(1-chance))
	winner.clue.slope += slope * perUnit
	loser.clue.slope -= slope * perUnit
	winner.clue.information += information * perUnit * perUnit
	loser.clue.information += information * perUnit * perUnit
	h.clues[sharpness].slope += slope * lead
	h.clues[sharpness].information += information * lead * lead
}

// checkDrawOdds is checkWinOdds for whether the teams tied.
func (h *hearing) checkDrawOdds(lead, margin float64, tied bool) {
	chance := flukes/2 + (1-flukes)*(cdf(margin-lead)-cdf(-margin-lead))
	density := margin * (pdf(margin-lead) + pdf(margin+lead))
	slope := -density / (1 - chance)
	if tied {
		slope = density / chance
	}
	h.clues[drawWidth].slope += h.share * slope
	// The first draws come as far more of a surprise than is expected on average.
	h.clues[drawWidth].information += h.share * max(slope*slope, density*density/(chance*(1-chance)))
}

func (h *hearing) rateTeam(team int, update *Update) {
	s := &h.squads[team]
	for i := range s.beliefs {
		player, b := &h.match.Teams[team].Players[i], &s.beliefs[i]
		h.maturity += (1 - b.green - h.maturity) * (1.0 / window)
		weight, variance, verdict, won, lost := player.weight(), s.Variance, &s.verdict, s.won, s.lost
		if player.Quit {
			// Leaving early must not make the loss smaller, so the whole match counts.
			weight, variance, verdict, won, lost = 1, s.whole.Variance, &s.forfeit, false, true
		}
		h.absorb(b, weight, variance, &s.slopes, verdict)

		// A narrow win can be bad news and a narrow loss good news, but players would not
		// stand for seeing it. The belief keeps the difference, for a later match to show.
		mu := h.centre + h.beta*b.mean
		switch {
		case weight == 0:
			mu = player.Mu
		case won && !lost:
			mu = max(mu, player.Mu)
		case lost && !won:
			mu = min(mu, player.Mu)
		}
		h.publish(b, mu, update.next())
	}
}

// conclude turns what the match said of each team's mean into lessons about the constants.
func (h *hearing) conclude() {
	// Each pair was noted by both its teams, and the slopes are against the mean of the others.
	overlap := 1 - 1/float64(len(h.squads))
	for i := range h.squads {
		s := &h.squads[i]
		for c, slope := range s.slopes[:sharpness] {
			h.clues[c].slope += overlap * s.clue.slope * slope
			h.clues[c].information += overlap * s.clue.information * slope * slope
		}
	}
	h.learn(&h.clues)
	if h.match.Scored {
		h.noteMargins(h.margins, h.leads)
	}
}
