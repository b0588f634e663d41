package matchmaker

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/skillserver/skillserver/internal/skill"
)

// Check says why the rules can never form a match of tickets that wait for less than
// ttl, or have a part that could never act. Otherwise it returns nil.
func (r Rules) Check(model skill.Model, ttl time.Duration) error {
	if len(r.TeamSizes) < 2 || slices.Min(r.TeamSizes) < 1 {
		return errors.New("a match needs two teams or more, each with a seat")
	}
	for _, err := range []error{checkQuotas(r.TeamSizes, r.Roles), r.checkUndersize(ttl), r.checkLapses(ttl), r.checkCeilings()} {
		if err != nil {
			return err
		}
	}
	return r.checkFloors(model, ttl)
}

func checkQuotas(teamSizes []int, quotas []map[string]int) error {
	if len(quotas) == 0 {
		return nil
	}
	if len(quotas) != len(teamSizes) {
		return fmt.Errorf("there are role quotas for %d teams, but %d teams", len(quotas), len(teamSizes))
	}
	for t, team := range quotas {
		seats := 0
		for _, role := range slices.Sorted(maps.Keys(team)) {
			if team[role] < 0 {
				return fmt.Errorf("team %d has a negative quota for role %q", t, role)
			}
			seats += team[role]
		}
		if seats != teamSizes[t] {
			return fmt.Errorf("the role quotas of team %d add up to %d, but its size is %d", t, seats, teamSizes[t])
		}
	}
	if roles := len(namesOf(quotas)); roles > maxRoles {
		return fmt.Errorf("there are %d roles, and %d is the most", roles, maxRoles)
	}
	return nil
}

func (r *Rules) checkUndersize(ttl time.Duration) error {
	switch u := r.Undersize; {
	case u == nil:
		return nil
	case u.MinTeams == 0 && u.MinTeamSize == 0:
		return errors.New("undersize needs a minimum number of teams or a minimum team size")
	case u.After >= ttl:
		return fmt.Errorf("undersize starts after %v, but tickets expire after %v", u.After, ttl)
	case u.MinTeams != 0 && (u.MinTeams < 2 || u.MinTeams > len(r.TeamSizes)):
		return fmt.Errorf("the minimum number of teams is %d, but must be from 2 to %d", u.MinTeams, len(r.TeamSizes))
	case u.MinTeamSize < 0 || u.MinTeamSize > slices.Max(r.TeamSizes):
		return fmt.Errorf("the minimum team size is %d, but must be from 1 to %d", u.MinTeamSize, slices.Max(r.TeamSizes))
	default:
		return nil
	}
}

func (r *Rules) checkLapses(ttl time.Duration) error {
	for _, rule := range r.Attributes {
		if rule.Lapse >= ttl {
			return fmt.Errorf("attribute %q lapses after %v, but tickets expire after %v", rule.Name, rule.Lapse, ttl)
		}
	}
	return nil
}

func (r *Rules) checkCeilings() error {
	ceilings := map[string]*Schedule{"spread": r.MaxSpread, "latency": r.MaxLatency, "premade gap": r.MaxPremadeGap}
	for _, rule := range r.Attributes {
		if rule.Kind == Near && rule.Lapse == 0 {
			ceilings[fmt.Sprintf("%q distance", rule.Name)] = &rule.Distance
		}
	}
	for _, name := range slices.Sorted(maps.Keys(ceilings)) {
		if limit := ceilings[name]; limit != nil && max(limit.After(0), limit.End) < 0 {
			return fmt.Errorf("the %s limit is always below zero", name)
		}
	}
	return nil
}

func (r *Rules) checkFloors(model skill.Model, ttl time.Duration) error {
	floors := []struct {
		name  string
		limit *Schedule
		best  float64
	}{{"balance", r.MinBalance, 1}, {"quality", r.MinQuality, 1}, {"draw probability", r.MinDraw, r.bestDraw(model)}}
	for _, floor := range floors {
		if floor.limit == nil {
			continue
		}
		if loosest := lowest(floor.limit, ttl); loosest > floor.best+tolerance {
			return fmt.Errorf("the %s must be at least %.3g until a ticket expires, but even perfectly known equals reach only %.3g", floor.name, loosest, floor.best)
		}
	}
	if r.MinQuality != nil && lowest(r.MinQuality, ttl) >= 1 && model.Newcomer(nil).Sigma > 0 {
		return errors.New("the quality must be 1 until a ticket expires, but any uncertainty in a rating keeps it below that")
	}
	return nil
}

// lowest returns the least that a limit is in a ticket's life.
func lowest(limit *Schedule, ttl time.Duration) float64 { return min(limit.After(0), limit.After(ttl)) }

// bestDraw returns the highest chance of a draw between two teams of perfectly known
// equals, at any size that the rules allow.
func (r *Rules) bestDraw(model skill.Model) float64 {
	smallest, best := slices.Min(r.TeamSizes), 0.0
	if u := r.Undersize; u != nil && u.MinTeamSize > 0 {
		smallest = min(smallest, u.MinTeamSize)
	}
	for _, size := range []int{smallest, slices.Max(r.TeamSizes)} {
		team := skill.Team{Players: slices.Repeat([]skill.Player{{Weight: 1}}, size)}
		best = max(best, model.Predict(nil, skill.Match{Teams: []skill.Team{team, team}}).Draw)
	}
	return best
}

// Admit says why no match could ever seat the ticket, or returns nil. Latencies that
// are merely too high are admitted. The rules must pass [Rules.Check].
func (r Rules) Admit(t *Ticket) error {
	if len(t.Players) == 0 {
		return errors.New("the ticket has no players")
	}
	if largest := slices.Max(r.TeamSizes); len(t.Players) > largest {
		return fmt.Errorf("a party of %d fits no team: the largest has %d seats", len(t.Players), largest)
	}
	full := shape{layout: newLayout(r.TeamSizes, namesOf(r.Roles), r.Roles)}
	for _, player := range t.Players {
		if full.names.set(player.Roles) == 0 {
			return fmt.Errorf("player %q offers none of the queue's roles, which are %q", player.ID, full.names)
		}
		if r.MaxLatency != nil && len(player.Latency) == 0 {
			return fmt.Errorf("player %q gives no latency, and the queue has a latency limit", player.ID)
		}
	}
	if !full.fits(full.names.sets(t.Players)) {
		return errors.New("the roles that the party offers fit no team's quotas")
	}
	if r.MaxLatency != nil && len(pingsOf(t.Players)) == 0 {
		return errors.New("there is no region that the whole party gives a latency for")
	}
	if who, whom, found := feud(t.Players); found {
		return fmt.Errorf("player %q avoids %q, who is in the same party", who, whom)
	}
	for _, rule := range r.Attributes {
		if _, ok := finite(t.Attributes[rule.Name]); rule.Kind == Near && !ok {
			return errNotANumber(rule.Name)
		}
	}
	return nil
}

func errNotANumber(attribute string) error {
	return fmt.Errorf("attribute %q must be a finite number", attribute)
}

// AdmitBackfill says why the backfill could never be served, or returns nil. The
// rules must pass [Rules.Check].
func (r Rules) AdmitBackfill(b *Backfill) error {
	if len(b.Teams) != len(r.TeamSizes) {
		return fmt.Errorf("the roster has %d teams, but the queue has %d", len(b.Teams), len(r.TeamSizes))
	}
	teams := newLayout(r.TeamSizes, namesOf(r.Roles), r.Roles)
	cast, playing := newCasting(&teams), map[string]bool{}
	for t, team := range b.Teams {
		if len(team) > r.TeamSizes[t] {
			return fmt.Errorf("team %d has %d players, but only %d seats", t, len(team), r.TeamSizes[t])
		}
		for _, player := range team {
			if playing[player.ID] {
				return fmt.Errorf("player %q is on the roster twice", player.ID)
			}
			playing[player.ID] = true
			if !cast.add(teams.names.set(player.Roles), t) {
				return fmt.Errorf("the quotas of team %d leave no seat for player %q in role %q", t, player.ID, player.Roles)
			}
		}
	}
	if cast.open() == 0 {
		return errors.New("the roster has no empty seat")
	}
	if r.MaxLatency != nil && b.Region == "" {
		return errors.New("the backfill gives no region, and the queue has a latency limit")
	}
	for _, rule := range r.Attributes {
		value, given := b.Attributes[rule.Name]
		if rule.Kind == Same && !given {
			return fmt.Errorf("the backfill gives no value for attribute %q, which those sent must equal", rule.Name)
		}
		if _, ok := finite(value); rule.Kind == Near && value != "" && !ok {
			return errNotANumber(rule.Name)
		}
	}
	return nil
}
