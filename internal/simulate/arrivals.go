package simulate

import (
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"time"

	"github.com/skillserver/skillserver/internal/matchmaker"
	"github.com/skillserver/skillserver/internal/queue"
	"github.com/skillserver/skillserver/internal/skill"
)

// opening is when the virtual clock starts.
var opening = time.Date(2000, time.January, 1, 0, 0, 0, 0, time.UTC)

// Latencies are in milliseconds. Most players are close to their own region, and a few are not.
const (
	leastLatency    = 10
	meanLastMile    = 20
	latencyPerHop   = 60
	maxRoutingNoise = 10
)

// roleTries is how often friends rethink their roles before the queue refuses them.
const roleTries = 20

// visit is a ticket, with what the matchmaker is not told.
type visit struct {
	*matchmaker.Ticket
	skills   []float64 // the players' true ones
	admitted bool      // by the rules
}

// arrivals is a Poisson stream of tickets. It does not depend on what becomes of them,
// so two definitions with one seed meet the same players.
type arrivals struct {
	Crowd
	rules  matchmaker.Rules
	random *rand.Rand

	centre, ratingSpread float64
	sizes                []int   // by share of Parties
	gap                  float64 // the mean seconds between tickets

	due     time.Time // of the next ticket
	tickets int
}

func newArrivals(s Scenario) *arrivals {
	a := &arrivals{
		Crowd:  s.Crowd,
		rules:  queue.Rules(s.Queue),
		random: rand.New(rand.NewPCG(s.Seed, 0)),
		centre: s.Model.Newcomer(nil).Mu,
		due:    opening,
	}
	// An honest rating is the mean of the skills that it might hide, so ratings spread less than skills do.
	a.ratingSpread = math.Sqrt((a.SkillSpread - a.RatingError) * (a.SkillSpread + a.RatingError))
	for _, share := range a.Parties {
		size, _ := strconv.Atoi(share.Value) // Crowd.check has read it
		a.sizes = append(a.sizes, size)
		a.gap += float64(size) * share.Weight / a.Parties.total() / a.Rate
	}
	a.advance()
	return a
}

func (a *arrivals) advance() {
	const never = 1e9 // seconds: beyond any run, and within a Duration
	a.due = a.due.Add(time.Duration(min(a.random.ExpFloat64()*a.gap, never) * float64(time.Second)))
}

// next returns the ticket that is due.
func (a *arrivals) next() *visit {
	a.tickets++
	v := &visit{Ticket: &matchmaker.Ticket{ID: strconv.Itoa(a.tickets), Since: a.due, Attributes: a.attributes()}}
	for i := range a.sizes[a.Parties.pick(a.random)] {
		rating := skill.Rating{Mu: a.centre + a.ratingSpread*a.random.NormFloat64(), Sigma: a.RatingError}
		v.Players = append(v.Players, matchmaker.Player{ID: v.ID + "." + strconv.Itoa(i), Career: skill.Debut(rating)})
		v.skills = append(v.skills, rating.Mu+a.RatingError*a.random.NormFloat64())
	}
	a.locate(v.Players)
	for try := 0; try < roleTries && !v.admitted; try++ {
		a.cast(v.Players)
		v.admitted = a.rules.Admit(v.Ticket) == nil
	}
	a.advance()
	return v
}

func (a *arrivals) cast(party []matchmaker.Player) {
	if len(a.Roles) == 0 {
		return
	}
	for i := range party {
		party[i].Roles = rolesIn(a.Roles.draw(a.random))
	}
}

// locate gives a party one home region, and each member a connection of their own.
func (a *arrivals) locate(party []matchmaker.Player) {
	if len(a.Regions) == 0 {
		return
	}
	home := a.Regions.pick(a.random)
	for i := range party {
		nearest := leastLatency + int(meanLastMile*a.random.ExpFloat64())
		party[i].Latency = make(map[string]int, len(a.Regions))
		for r, region := range a.Regions {
			hops := max(r-home, home-r)
			party[i].Latency[region.Value] = nearest + hops*latencyPerHop + a.random.IntN(maxRoutingNoise)
		}
	}
}

func (a *arrivals) attributes() map[string]string {
	values := make(map[string]string, len(a.Attributes))
	for _, rule := range a.rules.Attributes {
		mix := a.Attributes[rule.Name]
		if len(mix) == 0 {
			continue
		}
		value := mix.draw(a.random)
		switch rule.Kind {
		case matchmaker.Shared:
			value = strings.ReplaceAll(value, "+", ",")
		case matchmaker.Near:
			low, high, _ := rangeIn(value) // Crowd.check has read it
			value = strconv.FormatFloat(low+(high-low)*a.random.Float64(), 'g', -1, 64)
		}
		values[rule.Name] = value
	}
	return values
}
