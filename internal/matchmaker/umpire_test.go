package matchmaker

import (
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/skillserver/skillserver/internal/skill"
)

// This file is the matchmaker's naive twin: the rules as they are documented, with
// no thought for speed.

const slack = 1e-9

func playersOf(tickets []*Ticket) (players []Player) {
	for _, t := range tickets {
		players = append(players, t.Players...)
	}
	return players
}

func longestOf(tickets []*Ticket, now time.Time) (waited time.Duration) {
	for _, t := range tickets {
		waited = max(waited, now.Sub(t.Since))
	}
	return waited
}

func (s scenario) strength(tickets ...*Ticket) (total skill.Strength) {
	for _, t := range tickets {
		total = total.Plus(s.model.Strength(nil, t.appendPlayers(nil), t.Since))
	}
	return total
}

func (s scenario) spread(tickets []*Ticket) float64 {
	var levels []float64
	for _, t := range tickets {
		levels = append(levels, s.strength(t).Level())
	}
	return slices.Max(levels) - slices.Min(levels)
}

// sizes lists the team sizes that a match may have.
func (s scenario) sizes(waited time.Duration) [][]int {
	full, u := s.rules.TeamSizes, s.rules.Undersize
	all := [][]int{full}
	if u == nil || waited < u.After {
		return all
	}
	for teams := 2; teams <= len(full); teams++ {
		for limit := 1; limit <= slices.Max(full); limit++ {
			if teams < len(full) && (u.MinTeams == 0 || teams < u.MinTeams) || limit < slices.Max(full) && (u.MinTeamSize == 0 || limit < u.MinTeamSize) {
				continue
			}
			var sizes []int
			for _, size := range full[:teams] {
				sizes = append(sizes, min(size, limit))
			}
			all = append(all, sizes)
		}
	}
	return all
}

// regions lists where all the tickets may play, best first.
func (s scenario) regions(tickets []*Ticket, now time.Time) []string {
	scores := map[string]int{}
	for region := range tickets[0].Players[0].Latency {
		worst, total, open := 0, 0, true
		for _, t := range tickets {
			for _, p := range t.Players {
				latency, listed := p.Latency[region]
				open = open && listed && (s.rules.MaxLatency == nil || float64(latency) <= s.rules.MaxLatency.After(now.Sub(t.Since)))
				worst, total = max(worst, latency), total+latency
			}
		}
		if open {
			scores[region] = worst*1e6 + total
		}
	}
	return slices.SortedStableFunc(slices.Values(slices.Sorted(maps.Keys(scores))), func(a, b string) int { return scores[a] - scores[b] })
}

// agree reports whether the tickets agree on an attribute, and on which values.
func agree(rule AttributeRule, tickets []*Ticket, now time.Time) (values []string, ok bool) {
	votes, voters := map[string]int{}, 0
	low, high := math.Inf(1), math.Inf(-1)
	for _, t := range tickets {
		value := t.Attributes[rule.Name]
		if value == "" && rule.Kind != Same {
			continue
		}
		if rule.Kind == Near {
			number, _ := strconv.ParseFloat(value, 64)
			low, high = min(low, number), max(high, number)
			continue
		}
		voters++
		for item := range strings.SplitSeq(value, ", ") {
			votes[item]++
		}
	}
	for value, n := range votes {
		if n == voters {
			values = append(values, value)
		}
	}
	return values, (voters == 0 || values != nil) && high-low <= rule.Distance.After(longestOf(tickets, now))+slack
}

// feud says which rule on attributes or players keeps the tickets apart, or "".
func (s scenario) feud(tickets []*Ticket, now time.Time) string {
	for _, rule := range s.rules.Attributes {
		insists := func(t *Ticket) bool { return rule.Lapse == 0 || now.Sub(t.Since) < rule.Lapse }
		if _, ok := agree(rule, tickets, now); !ok && slices.ContainsFunc(tickets, insists) {
			return rule.Name
		}
	}
	for _, a := range tickets {
		for _, b := range tickets {
			for _, p := range a.Players {
				for _, q := range b.Players {
					if a != b && slices.Contains(p.Avoid, q.ID) {
						return "avoid lists"
					}
					if a != b && p.LastMatch != "" && p.LastMatch == q.LastMatch && p.LastTeam != q.LastTeam && max(now.Sub(a.Since), 0) < s.rules.AvoidRematch {
						return "rematches"
					}
				}
			}
		}
	}
	return ""
}

func takes(p Player, role string) bool { return len(p.Roles) == 0 || slices.Contains(p.Roles, role) }

// castable reports whether each player can have a role within the quotas.
func castable(players []Player, quotas map[string]int) bool {
	if len(players) == 0 {
		return true
	}
	for role, seats := range quotas {
		if seats > 0 && takes(players[0], role) {
			rest := maps.Clone(quotas)
			if rest[role]--; castable(players[1:], rest) {
				return true
			}
		}
	}
	return false
}

// miscast reports whether a team's roles go against what its players offer, or leave
// no seats for those who are already playing.
func miscast(team []*Ticket, playing []Player, roles map[string]string, quotas map[string]int) bool {
	left := maps.Clone(quotas)
	for _, p := range playersOf(team) {
		role := roles[p.ID]
		if left[role]--; left[role] < 0 || !takes(p, role) {
			return true
		}
	}
	return !castable(playing, left)
}

func (s scenario) premadesDiffer(teams [][]*Ticket, waited time.Duration) bool {
	largest := make([]int, len(teams))
	for i, team := range teams {
		for _, t := range team {
			largest[i] = max(largest[i], len(t.Players))
		}
	}
	return s.rules.MaxPremadeGap != nil && float64(slices.Max(largest)-slices.Min(largest)) > s.rules.MaxPremadeGap.After(waited)+slack
}

// fault says which rule a match breaks, by the model's own prediction, or "".
func (s scenario) fault(match Match, now time.Time) string {
	tickets := slices.Concat(match.Teams...)
	waited := longestOf(tickets, now)
	var sizes []int
	for i, team := range match.Teams {
		sizes = append(sizes, len(playersOf(team)))
		if s.rules.Roles != nil && miscast(team, nil, match.Roles, s.rules.Roles[i]) {
			return "roles"
		}
	}
	for _, rule := range s.rules.Attributes {
		values, _ := agree(rule, tickets, now)
		if chosen := match.Attributes[rule.Name]; !slices.Contains(values, chosen) && (values != nil || chosen != "") {
			return "the choice of " + rule.Name
		}
	}
	regions, odds := s.regions(tickets, now), predict(s.model, match.Teams, now)
	below := func(value float64, limit *Schedule) bool { return limit != nil && value < limit.After(waited)-slack }
	switch {
	case !slices.ContainsFunc(s.sizes(waited), func(legal []int) bool { return slices.Equal(legal, sizes) }):
		return "team size"
	case regions == nil && s.rules.MaxLatency != nil, match.Region != append(regions, "")[0]:
		return "regions"
	case s.premadesDiffer(match.Teams, waited):
		return "premades"
	case math.Abs(s.spread(tickets)-match.Spread) > slack:
		return "reported spread"
	case s.spread(tickets) > s.rules.maxSpread(waited):
		return "spread"
	case odds.Balance < math.Exp(s.rules.minLogBalance(waited, len(sizes)))-slack, below(odds.Balance, s.rules.MinBalance):
		return "balance"
	case below(odds.Quality, s.rules.MinQuality):
		return "quality"
	case below(odds.Draw, s.rules.MinDraw):
		return "draw probability"
	}
	return s.feud(tickets, now)
}

// deals calls visit with every way to put the tickets in teams with so much room.
func deals(tickets []*Ticket, room []int, teams [][]*Ticket, visit func([][]*Ticket)) {
	if len(tickets) == 0 {
		visit(teams)
		return
	}
	for i, team := range teams {
		if size := len(tickets[0].Players); size <= room[i] {
			room[i], teams[i] = room[i]-size, append(team, tickets[0])
			deals(tickets[1:], room, teams, visit)
			room[i], teams[i] = room[i]+size, team
		}
	}
}

// subsetsOf returns every set of one ticket or more that has up to so many players.
func subsetsOf(tickets []*Ticket, players int) (sets [][]*Ticket) {
	for i, t := range tickets {
		if len(t.Players) <= players {
			sets = append(sets, []*Ticket{t})
			for _, rest := range subsetsOf(tickets[i+1:], players-len(t.Players)) {
				sets = append(sets, append(rest, t))
			}
		}
	}
	return sets
}

// splitsFairly reports whether the tickets' best legal lineup is within the limits.
func (s scenario) splitsFairly(tickets []*Ticket, sizes []int, waited time.Duration) bool {
	quality, balance := math.Inf(-1), math.NaN()
	deals(tickets, slices.Clone(sizes), make([][]*Ticket, len(sizes)), func(teams [][]*Ticket) {
		var strengths []skill.Strength
		for i, team := range teams {
			if s.rules.Roles != nil && !castable(playersOf(team), s.rules.Roles[i]) {
				return
			}
			strengths = append(strengths, s.strength(team...))
		}
		if q, b := s.model.Pooling().Fairness(strengths); q > quality && !s.premadesDiffer(teams, waited) {
			quality, balance = q, b
		}
	})
	return balance >= s.rules.minLogBalance(waited, len(sizes)) && quality >= logFloor(s.rules.MinQuality, waited)
}

// legalMatch tries every set of tickets.
func (s scenario) legalMatch(waiting []*Ticket, now time.Time) []*Ticket {
	for _, tickets := range subsetsOf(waiting, sum(s.rules.TeamSizes)) {
		waited, players := longestOf(tickets, now), len(playersOf(tickets))
		for _, sizes := range s.sizes(waited) {
			if sum(sizes) == players && s.spread(tickets) <= s.rules.maxSpread(waited) && s.feud(tickets, now) == "" &&
				(s.rules.MaxLatency == nil || s.regions(tickets, now) != nil) && s.splitsFairly(tickets, sizes, waited) {
				return tickets
			}
		}
	}
	return nil
}
