package matchmaker

import (
	"slices"
	"sort"
	"time"

	"github.com/skillserver/skillserver/internal/skill"
)

// Backfill is a running game with empty seats.
type Backfill struct {
	ID    string
	Since time.Time
	// Teams is the roster. A player's Roles has the one that they hold, if known.
	Teams      [][]Player
	Parties    map[string]string // by player ID, for those in one
	Avoid      []string          // players whom somebody in the game will not play with
	Region     string
	Attributes map[string]string
}

// vacancy is a backfill in a pool.
type vacancy struct {
	*Backfill
	roster    *entry // everyone in the game, as one more ticket
	playing   map[string]bool
	strengths []skill.Strength // by team
	room      []int            // by team
	premades  []int            // by team, the size of the roster's largest party
	cast      *casting         // has the roster in it

	due     time.Time
	booked  bool // it is to be tried when due
	tried   time.Time
	refused []*entry // a full fill that a limit on fairness held back
}

// AddBackfill puts a backfill in the pool, in place of any with the same ID. It is
// served once, ahead of new matches, and then leaves the pool even if seats are still
// empty. It must not change while it waits. One that fails [Rules.AdmitBackfill] is
// never served.
func (p *Pool) AddBackfill(b *Backfill) {
	p.Remove(b.ID)
	if p.rules.AdmitBackfill(b) != nil {
		return
	}
	r := &p.search.referee
	v := &vacancy{Backfill: b, playing: map[string]bool{}, cast: newCasting(&r.full().layout), due: b.Since, booked: true}
	v.roster = r.newEntry(&Ticket{Since: b.Since, Players: slices.Concat(b.Teams...), Attributes: b.Attributes})
	v.roster.avoids = avoidsOf(append([]Player{{Avoid: b.Avoid}}, v.roster.ticket.Players...))
	var total skill.Strength
	for t, team := range b.Teams {
		var strength skill.Strength
		for _, player := range team {
			v.playing[player.ID] = true
			strength = strength.Plus(r.model.Strength(r.learnt, []skill.Player{{Career: player.Career, Weight: 1}}, b.Since))
		}
		v.cast.addAll(v.cast.names.sets(team), t)
		v.strengths, v.room = append(v.strengths, strength), append(v.room, p.rules.TeamSizes[t]-len(team))
		v.premades = append(v.premades, b.largestParty(team))
		total = total.Plus(strength)
	}
	if total.Weight > 0 {
		v.roster.strength, v.roster.level = total, total.Level()
	}
	after := sort.Search(len(p.vacancies), func(i int) bool { return p.vacancies[i].Since.After(b.Since) })
	p.vacancies = slices.Insert(p.vacancies, after, v)
}

// largestParty is at least 1, as an empty seat stands for a solo player.
func (b *Backfill) largestParty(team []Player) int {
	largest, sizes := 1, map[string]int{}
	for _, player := range team {
		if party := b.Parties[player.ID]; party != "" {
			sizes[party]++
			largest = max(largest, sizes[party])
		}
	}
	return largest
}

// nextTry returns when the backfill is next worth trying if no ticket arrives.
func (v *vacancy) nextTry() (time.Time, bool) {
	// With a full fill no longer to be had, a partial one may be due.
	if slices.ContainsFunc(v.refused, func(e *entry) bool { return e.gone }) {
		return v.tried, true
	}
	return v.due, v.booked
}

// serveBackfills sends tickets to running games, oldest first.
func (p *Pool) serveBackfills(now time.Time) []Match {
	var matches []Match
	p.vacancies = slices.DeleteFunc(p.vacancies, func(v *vacancy) bool {
		f := filler{vacancy: v, rules: p.rules, model: p.search.model, learnt: p.search.learnt, now: now}
		venues := p.venuesOf(v, now)
		if due, booked := v.nextTry(); !p.small() && (!booked || due.After(now)) && !f.wantsAnArrival(venues) {
			return false
		}
		allowed := backfillEffort
		if p.small() {
			allowed = splitEffort
		}
		if !f.run(venues, allowed) {
			p.postponeBackfill(v, f.took, now)
			return false
		}
		matches = append(matches, f.announce())
		for _, sent := range f.best.seats {
			p.remove(sent.entry)
		}
		return true
	})
	return matches
}

// venuesOf returns the venues whose tickets could join a backfill.
func (p *Pool) venuesOf(v *vacancy, now time.Time) []*venue {
	var at address
	if p.rules.MaxLatency != nil {
		at.region = v.Region
	}
	var venues []*venue
	for _, at.values = range p.rules.sameValues(v.roster.ticket, now.Sub(v.Since)) {
		if found := p.venues[at]; found != nil {
			venues = append(venues, found)
		}
	}
	return venues
}

// postponeBackfill books the next try for a backfill whose last took so much effort in vain.
func (p *Pool) postponeBackfill(v *vacancy, took effort, now time.Time) {
	waited := now.Sub(v.Since)
	next := p.rules.nextTurn(v.roster, waited)
	if milestone, ok := p.rules.nextMilestone(waited); ok {
		rest := restPerStep * time.Duration(took) * time.Duration(len(p.vacancies))
		next = min(next, milestone, waited+max(rest, retryInterval))
	}
	v.tried, v.due, v.booked = now, v.Since.Add(next), next != never
}
