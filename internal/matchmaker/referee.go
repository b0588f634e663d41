package matchmaker

import (
	"slices"
	"time"

	"github.com/skillserver/skillserver/internal/skill"
)

// stepsPerPredictedTeam allows for a model that integrates each team's chance of first place.
const stepsPerPredictedTeam effort = 20

// Match is tickets in teams.
type Match struct {
	Teams  [][]*Ticket       // in the order of Rules.TeamSizes
	Spread float64           // the strongest ticket's level less the weakest's, in beta
	Roles  map[string]string // by player ID
	// Region is the one that all reach with the lowest worst latency, then mean, then
	// name. Without a latency limit it is the best that all list, if there is one.
	Region string
	// Attributes has the value of each Same rule and the chosen member of each Shared
	// rule, where all agree.
	Attributes map[string]string
	// Backfill is the running game that the tickets join, if any. Teams then holds
	// only the tickets sent.
	Backfill *Backfill
}

// group is entries that the referee has passed as a match.
type group struct {
	members   []*entry
	teams     [][]int // indexes of members
	low, high float64 // levels
	region    string
	shape     *shape
	venue     *venue // where it was found
	match     *Match // where it is to be announced
}

func (g group) spread() float64 { return g.high - g.low }

// referee holds full lobbies to a queue's rules.
type referee struct {
	rules  Rules
	shapes []*shape // largest first
	model  skill.Model
	learnt skill.Learnt
	splitter

	sorter    sorter
	dealer    dealer
	fixture   fixture
	strengths []skill.Strength
	players   []skill.Player
}

func (r *referee) full() *shape { return r.shapes[0] }

// seatable reports whether some team could take the ticket.
func (r *referee) seatable(e *entry) bool {
	_, _, feuding := feud(e.ticket.Players)
	return e.size > 0 && !feuding && r.full().fits(e.offers)
}

// shapesAfter returns the shapes open to a match with this longest wait.
func (r *referee) shapesAfter(waited time.Duration) []*shape {
	if u := r.rules.Undersize; u != nil && max(waited, 0) >= u.After {
		return r.shapes
	}
	return r.shapes[:1]
}

// judge splits members into teams, or says which rule they break. The cheapest
// checks come first.
func (r *referee) judge(members []*entry, sh *shape, now time.Time, bill *budget) (group, Obstacle) {
	warmWhole(members)
	g, since := group{low: members[0].level, high: members[0].level, shape: sh}, members[0].since
	for _, e := range members {
		g.low, g.high = min(g.low, e.level), max(g.high, e.level)
		if e.since.Before(since) {
			since = e.since
		}
	}
	bill.spend(effort(8 + len(members)))
	waited := now.Sub(since)
	if sh.short && len(r.shapesAfter(waited)) == 1 {
		return g, Obstacle{Rule: rulePlayers}
	}
	if g.spread() > r.rules.maxSpread(waited) {
		return g, Obstacle{Rule: ruleSpread}
	}
	var reachable bool
	if g.region, reachable = r.rules.bestRegion(members, now); !reachable {
		return g, Obstacle{Rule: ruleLatency}
	}
	if veto := r.quarrel(members, waited, now); !veto.none() {
		return g, veto
	}
	var rule string
	if g.teams, rule = r.lineUp(members, sh, waited, bill); rule != "" {
		return g, Obstacle{Rule: rule}
	}
	g.members = slices.Clone(members)
	if r.rules.MinDraw != nil && r.drawChance(g, now, bill) < r.rules.MinDraw.After(waited) {
		return g, Obstacle{Rule: ruleDraw}
	}
	return g, Obstacle{}
}

// quarrel returns what keeps the members from sharing a match on any teams.
func (r *referee) quarrel(members []*entry, waited time.Duration, now time.Time) Obstacle {
	if len(r.rules.Attributes) > 0 {
		all := accordAmong(members)
		if rule := r.rules.discord(&all, &all, waited, now); rule != nil {
			return Obstacle{ruleAttribute, rule.Name}
		}
	}
	for _, a := range members {
		if !a.wary() {
			continue
		}
		for _, b := range members {
			if rule := r.rules.grudge(a, b, now); a != b && rule != "" {
				return Obstacle{Rule: rule}
			}
		}
	}
	return Obstacle{}
}

// fixtureOf returns the members as a lobby, good until it is next called.
func (r *referee) fixtureOf(members []*entry, sh *shape) *fixture {
	f := &r.fixture
	f.TeamSizes, f.Pooling, f.cast, f.leader = sh.teamSizes, r.model.Pooling(), sh.castForLineups(), 0
	f.Parties, f.offers = f.Parties[:0], f.offers[:0]
	for _, e := range members {
		f.Parties = append(f.Parties, Party{Size: e.size, Strength: e.strength})
		f.offers = append(f.offers, e.offers)
	}
	return f
}

// lineUp returns the members' best legal teams, or the rule that those break.
func (r *referee) lineUp(members []*entry, sh *shape, waited time.Duration, bill *budget) (teams [][]int, broken string) {
	f, gap := r.fixtureOf(members, sh), r.rules.maxPremadeGap(waited)
	for _, e := range members {
		f.leader = max(f.leader, e.size-gap)
	}
	lineups, err := r.split(f, 1, bill)
	switch {
	case err == nil:
	case f.leader > 1:
		return nil, rulePremades
	case sh.hasRoles():
		return nil, ruleRoles
	default:
		return nil, rulePartySizes
	}

	teams, r.strengths = lineups[0].Teams, r.strengths[:0]
	for _, team := range teams {
		r.strengths = append(r.strengths, f.strength(team))
	}
	switch logQuality, logBalance := f.Pooling.Fairness(r.strengths); {
	case logBalance < r.rules.minLogBalance(waited, len(teams)):
		return nil, ruleBalance
	case logQuality < logFloor(r.rules.MinQuality, waited):
		return nil, ruleQuality
	default:
		return teams, ""
	}
}

// announce writes out a group as a match.
func (r *referee) announce(g group) Match {
	match := Match{Teams: make([][]*Ticket, len(g.teams)), Spread: g.spread(), Region: g.region, Attributes: r.rules.agreed(g.members)}
	tickets := make([]*Ticket, len(g.members))
	for t, team := range g.teams {
		match.Teams[t], tickets = tickets[:len(team):len(team)], tickets[len(team):]
		for seat, i := range team {
			match.Teams[t][seat] = g.members[i].ticket
		}
	}
	if g.shape.hasRoles() {
		warmNames(g.members)
		match.Roles = make(map[string]string, g.shape.seats)
		for i, roles := range r.fixtureOf(g.members, g.shape).roles(g.teams) {
			for member, role := range roles {
				match.Roles[g.members[i].ticket.Players[member].ID] = role
			}
		}
	}
	return match
}

// provisional reports whether a match of players as uncertain as the ticket's would
// miss the least quality, however even it was and however long they waited.
func (r *referee) provisional(e *entry) bool {
	if r.rules.MinQuality == nil {
		return false
	}
	r.strengths = r.strengths[:0]
	for _, size := range r.rules.TeamSizes {
		n := float64(size)
		r.strengths = append(r.strengths, skill.Strength{Variance: n * e.strength.Variance / float64(e.size), Noise: n, Weight: n})
	}
	logQuality, _ := r.model.Pooling().Fairness(r.strengths)
	return logQuality < logFloor(r.rules.MinQuality, r.rules.MinQuality.Over)
}

func (r *referee) drawChance(g group, now time.Time, bill *budget) float64 {
	teams := make([]skill.Team, len(g.teams))
	for t, team := range g.teams {
		for _, i := range team {
			teams[t].Players = g.members[i].ticket.appendPlayers(teams[t].Players)
		}
	}
	bill.spend(stepsPerPredictedTeam * effort(len(teams)*len(teams)))
	return r.model.Predict(r.learnt, skill.Match{Teams: teams, At: now}).Draw
}
