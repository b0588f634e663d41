package matchmaker

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/skillserver/skillserver/internal/skill"
)

const (
	// backfillEffort bounds the choice of tickets for one backfill in a large pool.
	backfillEffort effort = 10_000
	// maxAims is how many teams of a backfill have candidates gathered to suit them.
	maxAims = 4
)

// filler chooses tickets for a backfill: a depth-first search, team by team, for the
// most seats and then the best balance.
type filler struct {
	*vacancy
	rules  *Rules
	model  skill.Model
	learnt skill.Learnt
	now    time.Time

	unsent  []*entry   // the candidates not picked
	choices [][]*entry // by team, the most promising first
	picked  []seat
	seated  int
	goal    int  // fills of fewer seats are of no interest
	insist  bool // go on past the budget until some fill has been considered
	padded  []skill.Strength
	largest []int

	// No choice of candidates has looser limits than these, or a larger party.
	widestSpread            float64
	widestGap, largestParty int

	best fill
	took effort
	budget
}

// seat is a ticket and the team that it joins.
type seat struct {
	*entry
	team int
}

type fill struct {
	seats      []seat
	players    int
	emptyTeams int
	logBalance float64
}

func (f fill) beats(other fill) bool {
	return cmp.Or(f.players-other.players, other.emptyTeams-f.emptyTeams, cmp.Compare(f.logBalance, other.logBalance)) > 0
}

// run reports whether there are tickets to send, and leaves them in best.
func (f *filler) run(venues []*venue, allowed effort) bool {
	f.refused = nil
	f.gather(venues)
	f.took = -f.left
	if len(f.unsent) == 0 {
		return false
	}
	f.findExtremes()
	// Aiming at the most that roles allow cuts off nearly every dead end. If party
	// sizes or quarrels put that out of reach, take the most that turns up.
	for _, goal := range []int{f.cast.couldSeat(f.unsent, math.MaxInt), 0} {
		f.goal, f.insist, f.left = goal, goal == 0, allowed
		f.pick(0, 0, f.roster.accord, f.now.Sub(f.Since))
		f.took += allowed - f.left
		if f.best.players > 0 || f.refused != nil {
			break
		}
	}
	// A partial fill must not be a way round the limits on a full one.
	return f.best.players == f.cast.open() || f.best.players > 0 && f.refused == nil
}

func (f *filler) wantsAnArrival(venues []*venue) bool {
	return slices.ContainsFunc(venues, func(v *venue) bool { return slices.ContainsFunc(v.arrivals, f.welcomes) })
}

// welcomes reports whether a ticket from one of the backfill's venues could be sent.
func (f *filler) welcomes(e *entry) bool {
	f.spend(2)
	waited := max(f.now.Sub(f.Since), f.now.Sub(e.since))
	if e.gone || f.roster.size > 0 && math.Abs(e.level-f.roster.level) > f.maxSpread(waited) {
		return false
	}
	return f.hasSeatsFor(e) &&
		!slices.ContainsFunc(e.ticket.Players, func(p Player) bool { return f.playing[p.ID] }) &&
		f.rules.grudge(f.roster, e, f.now) == "" &&
		f.rules.discord(&f.roster.accord, &e.accord, waited, f.now) == nil
}

func (f *filler) hasSeatsFor(e *entry) bool {
	defer f.cast.truncate(len(f.cast.actors))
	for t, room := range f.room {
		if e.size <= room && f.cast.addAll(e.offers, t) {
			return true
		}
	}
	return false
}

// mayUse reports whether a line could have a ticket for the empty seats.
func (f *filler) mayUse(l *line) bool {
	defer f.cast.truncate(len(f.cast.actors))
	return l.size <= slices.Max(f.room) && f.cast.add(l.roles, anyTeam)
}

// gather collects the tickets nearest to what each team needs.
func (f *filler) gather(venues []*venue) {
	needs := f.needs()
	var aims []float64
	for t, need := range needs {
		if f.room[t] > 0 && len(aims) < maxAims && !slices.Contains(aims, need) {
			aims = append(aims, need)
		}
	}
	for _, v := range venues {
		for _, l := range v.lines {
			if f.spend(1); f.mayUse(l) {
				f.gatherFrom(l, aims)
			}
		}
	}
	slices.SortFunc(f.unsent, byWait)
	f.unsent = slices.Compact(f.unsent)

	f.choices = make([][]*entry, len(f.room))
	for t, need := range needs {
		if f.room[t] == 0 {
			continue
		}
		// Premades go first, while there is room for them.
		f.choices[t] = slices.SortedStableFunc(slices.Values(f.unsent), func(a, b *entry) int {
			return cmp.Or(b.size-a.size, cmp.Compare(math.Abs(a.level-need), math.Abs(b.level-need)))
		})
		f.spend(effort(2 * len(f.unsent)))
	}
}

func (f *filler) gatherFrom(l *line, aims []float64) {
	// Any ticket may be as far from the roster as own; the longest wait may be further.
	oldest, centre := l.longestWaiting(), f.roster.level
	own := f.maxSpread(f.now.Sub(f.Since))
	if f.roster.size == 0 {
		own = math.Inf(1)
	}
	furthest := max(own, f.maxSpread(f.now.Sub(oldest.since)))
	if f.welcomes(oldest) {
		f.unsent = append(f.unsent, oldest)
	}
	for _, aim := range aims {
		aim = min(max(aim, centre-own), centre+own)
		nearest, _ := l.appendNearest(nil, &entry{level: aim}, l.quota(f.cast.open()), furthest+math.Abs(aim-centre), f.welcomes)
		f.unsent = appendEntries(f.unsent, nearest)
	}
}

// needs returns for each team the level of new players that would even the game.
func (f *filler) needs() []float64 {
	// Par is the full teams' performance, or failing them everyone's with average players added.
	var par, teams float64
	anyFull := slices.Contains(f.room, 0)
	for t, room := range f.room {
		if room == 0 || !anyFull {
			par += (f.strengths[t].Mean + float64(room)*f.roster.level) / f.divisor(t)
			teams++
		}
	}
	needs := make([]float64, len(f.room))
	for t, room := range f.room {
		needs[t] = (par/teams*f.divisor(t) - f.strengths[t].Mean) / float64(max(room, 1))
	}
	return needs
}

// divisor turns the total strength of full team t into its performance.
func (f *filler) divisor(t int) float64 {
	if f.model.Pooling() == skill.Averaged {
		return float64(f.rules.TeamSizes[t])
	}
	return 1
}

// pick tries every way to go on from team t, which is to choose from its choices[from:].
func (f *filler) pick(t, from int, agreed accord, waited time.Duration) {
	for t < len(f.room) && f.room[t] == 0 {
		t, from = t+1, 0
	}
	if t == len(f.room) {
		f.consider(waited)
		return
	}
	promising := f.seated+f.cast.couldSeat(f.unsent, slices.Max(f.room[t:])) >= f.goal && f.premadesFit(t, f.widestGap)
	if f.cast.charge(&f.budget); !promising {
		return
	}
	before := len(f.cast.actors)
	for i := from; i < len(f.choices[t]); i++ {
		if f.exhausted() {
			return
		}
		e := f.choices[t][i]
		longest := max(waited, f.now.Sub(e.since))
		if e.size <= f.room[t] && f.canJoin(e, &agreed, longest) && f.cast.addAll(e.offers, t) {
			strength := f.send(e, t)
			f.pick(t, i+1, agreed.with(e.accord), longest)
			f.recall(strength)
			f.cast.truncate(before)
		}
	}
	if !f.exhausted() {
		f.cast.leaveEmpty(t, f.room[t])
		f.pick(t+1, 0, agreed, waited)
		f.cast.truncate(before)
	}
}

func (f *filler) exhausted() bool { return f.spent() && !f.insist }

func (f *filler) canJoin(e *entry, agreed *accord, waited time.Duration) bool {
	f.spend(effort(1 + len(f.picked)/glancesPerStep))
	clashes := func(other seat) bool {
		return other.entry == e || math.Abs(other.level-e.level) > f.widestSpread || f.rules.grudge(other.entry, e, f.now) != ""
	}
	return !slices.ContainsFunc(f.picked, clashes) && f.rules.discord(agreed, &e.accord, waited, f.now) == nil
}

// send picks e for team t, and returns the strength that the team had.
func (f *filler) send(e *entry, t int) skill.Strength {
	before := f.strengths[t]
	f.picked, f.seated = append(f.picked, seat{e, t}), f.seated+e.size
	f.room[t], f.strengths[t] = f.room[t]-e.size, before.Plus(e.strength)
	i, last := slices.Index(f.unsent, e), len(f.unsent)-1
	f.unsent[i], f.unsent = f.unsent[last], f.unsent[:last]
	return before
}

// recall undoes the last send.
func (f *filler) recall(strength skill.Strength) {
	last := f.picked[len(f.picked)-1]
	f.picked, f.seated = f.picked[:len(f.picked)-1], f.seated-last.size
	f.room[last.team], f.strengths[last.team] = f.room[last.team]+last.size, strength
	f.unsent = append(f.unsent, last.entry)
}

// consider keeps the present picks if they are the best so far.
func (f *filler) consider(waited time.Duration) {
	if f.seated < max(f.goal, 1) {
		return
	}
	f.insist = false
	f.spend(effort(2 * len(f.strengths)))
	if spreadOf(f.picked) > f.maxSpread(waited) || !f.premadesFit(len(f.room), f.rules.maxPremadeGap(waited)) {
		return
	}
	logQuality, logBalance := f.fairness()
	found := fill{f.picked, f.seated, f.emptyTeams(), logBalance}
	if !found.beats(f.best) {
		return
	}
	switch full := slices.Max(f.room) == 0; {
	case logBalance >= f.minLogBalance(waited) && (!full || f.clearsFloors(logQuality, waited)):
		found.seats = slices.Clone(f.picked)
		f.goal, f.best = f.seated, found
	case full:
		f.goal, f.refused = f.seated, f.refused[:0]
		for _, sent := range f.picked {
			f.refused = append(f.refused, sent.entry)
		}
	}
}

func (f *filler) emptyTeams() (n int) {
	for _, team := range f.strengths {
		if team.Weight == 0 {
			n++
		}
	}
	return n
}

// announce writes out the best fill as a match.
func (f *filler) announce() Match {
	match := Match{Teams: make([][]*Ticket, len(f.room)), Region: f.Region, Backfill: f.Backfill}
	members, next := []*entry{f.roster}, len(f.cast.actors)
	for _, sent := range f.best.seats {
		match.Teams[sent.team] = append(match.Teams[sent.team], sent.ticket)
		members = append(members, sent.entry)
		f.cast.addAll(sent.offers, sent.team)
	}
	match.Spread, match.Attributes = spreadOf(f.best.seats), f.rules.agreed(members)
	if f.cast.hasRoles() {
		match.Roles = map[string]string{}
		for _, sent := range f.best.seats {
			for _, player := range sent.ticket.Players {
				match.Roles[player.ID] = f.cast.roleOf(next)
				next++
			}
		}
	}
	return match
}
