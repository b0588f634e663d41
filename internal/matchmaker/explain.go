package matchmaker

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/skillserver/skillserver/internal/skill"
)

// explainEffort keeps the search behind an explanation well under a millisecond.
const explainEffort effort = 2_000

// Explain says why a ticket waits: too few players, or the rule that turns most
// candidates away. Others is all the other waiting tickets, or a sample of up to about
// 200, out of waitingPlayers players in all, the ticket's own included.
func Explain(rules Rules, model skill.Model, learnt skill.Learnt, ticket *Ticket, others []*Ticket, waitingPlayers int, now time.Time) Obstacle {
	q := inquiry{Pool: NewPool(rules, model), now: now, waited: now.Sub(ticket.Since)}
	q.Learn(learnt)
	q.own = q.search.newEntry(ticket)
	everyone, sampled, seatable := make([]*entry, 0, len(others)), 0, 0
	for _, t := range others {
		if t.ID == ticket.ID {
			continue
		}
		sampled += len(t.Players)
		if e := q.search.newEntry(t); q.search.seatable(e) {
			e.serial, seatable = uint64(len(everyone)+1), seatable+e.size
			everyone, q.waited = append(everyone, e), max(q.waited, now.Sub(t.Since))
		}
	}
	q.scale = max(float64(waitingPlayers-q.own.size)/float64(max(sampled, 1)), 1)

	// No number of arrivals would help a ticket that is its own obstacle.
	if unfit := q.unfit(); unfit != "" {
		return Obstacle{Rule: unfit}
	}
	// Tickets that a change of rules has left without a seat are no use to anyone.
	usable := min(waitingPlayers, q.own.size+int(math.Round(float64(seatable)*q.scale)))
	if shapes := q.search.shapesAfter(q.waited); usable < shapes[len(shapes)-1].seats {
		return Obstacle{Rule: rulePlayers}
	}
	if _, reachable := q.rules.bestRegion([]*entry{q.own}, now); !reachable {
		return Obstacle{Rule: ruleLatency}
	}
	// What the whole queue lacks, no widening of a limit will supply.
	if lack := q.shortage(everyone); lack != "" {
		return Obstacle{Rule: lack}
	}
	turnedAway := complaints{}
	candidates := slices.DeleteFunc(everyone, func(e *entry) bool { return q.turnsAway(e, turnedAway) })
	if q.shortage(candidates) != "" {
		return turnedAway.loudest()
	}
	return q.rehearse(candidates, turnedAway.loudest())
}

// inquiry looks into one ticket's wait, in a pool of its own.
type inquiry struct {
	*Pool
	own    *entry
	now    time.Time
	waited time.Duration // the longest of all
	scale  float64       // how many tickets each of the sample stands for
}

// unfit returns the rule that the ticket breaks all by itself however long it waits, or "".
func (q *inquiry) unfit() string {
	_, _, feuding := feud(q.own.ticket.Players)
	inReach := func(p ping) bool {
		return q.rules.reaches(p, q.now.Sub(q.own.since)) || q.rules.reaches(p, q.rules.MaxLatency.Over)
	}
	switch {
	case q.own.size == 0 || q.own.size > slices.Max(q.rules.TeamSizes):
		return rulePartySizes
	case !q.search.full().fits(q.own.offers):
		return ruleRoles
	case feuding:
		return ruleAvoid
	case q.rules.MaxLatency != nil && !slices.ContainsFunc(q.own.pings, inReach):
		return ruleLatency
	default:
		return ""
	}
}

// shortage returns what the tickets lack to make up any match with ours, or "".
func (q *inquiry) shortage(tickets []*entry) string {
	sizes, roles := make([]int, slices.Max(q.rules.TeamSizes)+1), census{}
	for _, e := range tickets {
		sizes[e.size]++
		roles.count(e.offers, 1)
	}
	scaled := func(n int) int { return int(math.Round(float64(n) * q.scale)) }
	for i := range roles {
		roles[i].players = scaled(roles[i].players)
	}
	var supplies []supply
	for size, n := range slices.Backward(sizes) {
		if size == q.own.size {
			supplies = append(supplies, supply{size, 1, scaled(n)})
		} else if n > 0 {
			supplies = append(supplies, supply{size, 0, scaled(n)})
		}
	}

	lack := rulePartySizes
	for _, sh := range q.search.shapesAfter(q.waited) {
		if !sh.canFill(supplies, &budget{}) {
			continue
		}
		switch cast := sh.castForPicks(); {
		case sh.hasRoles() && (!cast.addAll(q.own.offers, anyTeam) || !roles.fills(cast)):
			lack = ruleRoles
		case !sh.canMirror(supplies, q.rules.maxPremadeGap(q.waited)):
			lack = rulePremades
		default:
			return ""
		}
	}
	return lack
}

// turnsAway reports whether some rule keeps e from our ticket, and notes the most
// lasting of those that do.
func (q *inquiry) turnsAway(e *entry, noted complaints) bool {
	waited := max(q.now.Sub(q.own.since), q.now.Sub(e.since))
	var obstacle Obstacle
	if rule := q.rules.discord(&q.own.accord, &e.accord, waited, q.now); rule != nil {
		obstacle = Obstacle{ruleAttribute, rule.Name}
	} else if _, reachable := q.rules.bestRegion([]*entry{q.own, e}, q.now); !reachable {
		obstacle.Rule = ruleLatency
	} else if obstacle.Rule = q.rules.grudge(q.own, e, q.now); obstacle.none() && math.Abs(e.level-q.own.level) > q.rules.maxSpread(waited) {
		obstacle.Rule = ruleSpread
	}
	noted.note(obstacle)
	return !obstacle.none()
}

// rehearse searches among tickets that could each play with ours, to see what keeps
// them from all playing together.
func (q *inquiry) rehearse(candidates []*entry, turnedAway Obstacle) Obstacle {
	task := errand{anchor: q.own, now: q.now, allowance: explainEffort, clashes: complaints{}, vetoes: complaints{}}
	players := 0
	candidates = append(candidates, q.own)
	for _, e := range candidates {
		q.enrol(e, q.now.Sub(e.since))
		task.waited, players = max(task.waited, q.now.Sub(e.since)), players+e.size
	}
	s := &q.search
	s.stageEffort = explainEffort
	if _, ok := s.find(task); ok {
		return Obstacle{}
	}
	if obstacle := cmp.Or(s.vetoes.loudest(), s.clashes.loudest(), turnedAway); !obstacle.none() {
		return obstacle
	}
	lapsing := slices.IndexFunc(q.rules.Attributes, func(r AttributeRule) bool { return r.Kind == Same && r.Lapse > 0 })
	switch {
	case players < s.full().seats && q.scale > 1:
		return Obstacle{} // the sample is too small to rehearse with, and all of it is welcome
	case !s.hopeful && q.rules.MaxLatency != nil:
		return Obstacle{Rule: ruleLatency}
	case !s.hopeful && lapsing >= 0:
		return Obstacle{ruleAttribute, q.rules.Attributes[lapsing].Name}
	case slices.MaxFunc(candidates, byLevel).level-slices.MinFunc(candidates, byLevel).level > q.rules.maxSpread(task.waited):
		return Obstacle{Rule: ruleSpread}
	case s.full().hasRoles():
		return Obstacle{Rule: ruleRoles}
	case s.hopeful && q.rules.MaxPremadeGap != nil:
		return Obstacle{Rule: rulePremades}
	default:
		return Obstacle{Rule: rulePartySizes}
	}
}
