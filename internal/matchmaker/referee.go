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
}

func (g group) spread() float64 { return g.high - g.low }

func (g group) match() Match {
	teams, tickets := make([][]*Ticket, len(g.teams)), make([]*Ticket, len(g.members))
	for t, team := range g.teams {
		teams[t], tickets = tickets[:len(team):len(team)], tickets[len(team):]
		for seat, i := range team {
			teams[t][seat] = g.members[i].ticket
		}
	}
	return Match{Teams: teams, Spread: g.spread()}
}

// referee holds full lobbies to a queue's rules.
type referee struct {
	rules  Rules
	model  skill.Model
	learnt skill.Learnt
	splitter

	parties   []Party
	strengths []skill.Strength
}

// judge splits members into teams, if they make a legal match. The cheapest checks come first.
func (r *referee) judge(members []*entry, now time.Time, bill *budget) (group, bool) {
	g, since := group{low: members[0].level, high: members[0].level}, members[0].since
	r.parties = r.parties[:0]
	for _, e := range members {
		g.low, g.high = min(g.low, e.level), max(g.high, e.level)
		if e.since.Before(since) {
			since = e.since
		}
		r.parties = append(r.parties, e.party)
	}
	bill.spend(effort(8 + len(members)))
	waited := now.Sub(since)
	if g.spread() > r.rules.maxSpread(waited) {
		return group{}, false
	}

	lobby := Lobby{Parties: r.parties, TeamSizes: r.rules.TeamSizes, Pooling: r.model.Pooling()}
	lineup, err := r.split(lobby, bill)
	if err != nil || !r.fairEnough(lobby, lineup, waited) {
		return group{}, false
	}
	g.members, g.teams = slices.Clone(members), lineup.Teams
	if r.rules.MinDraw != nil && r.drawChance(g, now, bill) < r.rules.MinDraw.After(waited) {
		return group{}, false
	}
	return g, true
}

func (r *referee) fairEnough(lobby Lobby, lineup Lineup, waited time.Duration) bool {
	r.strengths = r.strengths[:0]
	for _, team := range lineup.Teams {
		r.strengths = append(r.strengths, lobby.strength(team))
	}
	logQuality, logBalance := lobby.Pooling.Fairness(r.strengths)
	return logBalance >= r.rules.minLogBalance(waited) && logQuality >= logFloor(r.rules.MinQuality, waited)
}

// provisional reports whether a match of players as uncertain as the party's would
// miss the least quality, however even it was and however long they waited.
func (r *referee) provisional(party Party) bool {
	if r.rules.MinQuality == nil {
		return false
	}
	r.strengths = r.strengths[:0]
	for _, size := range r.rules.TeamSizes {
		n := float64(size)
		r.strengths = append(r.strengths, skill.Strength{Variance: n * party.Strength.Variance / float64(party.Size), Noise: n, Weight: n})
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
