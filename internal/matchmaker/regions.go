package matchmaker

import (
	"cmp"
	"slices"
	"time"
)

// ping is the latency of some players to a region that they all list.
type ping struct {
	region       string
	worst, total int
}

// byLatency puts the best region first.
func byLatency(a, b ping) int {
	return cmp.Or(cmp.Compare(a.worst, b.worst), cmp.Compare(a.total, b.total), cmp.Compare(a.region, b.region))
}

// pingsOf returns the regions that all the players list, best first.
func pingsOf(players []Player) []ping {
	if len(players) == 0 || len(players[0].Latency) == 0 {
		return nil
	}
	pings := make([]ping, 0, len(players[0].Latency))
regions:
	for region := range players[0].Latency {
		p := ping{region: region}
		for i := range players {
			latency, listed := players[i].Latency[region]
			if !listed {
				continue regions
			}
			p.worst, p.total = max(p.worst, latency), p.total+latency
		}
		pings = append(pings, p)
	}
	slices.SortFunc(pings, byLatency)
	return pings
}

func (r *Rules) reaches(p ping, waited time.Duration) bool {
	return r.MaxLatency == nil || float64(p.worst) <= r.MaxLatency.After(waited)+tolerance
}

// pingTo returns a ticket's latency to a region, and whether it may play there now.
func (r *Rules) pingTo(region string, e *entry, now time.Time) (ping, bool) {
	for _, p := range e.pings {
		if p.region == region {
			return p, r.reaches(p, now.Sub(e.since))
		}
	}
	return ping{}, false
}

// bestRegion returns where the members should play, and whether they may play at all.
func (r *Rules) bestRegion(members []*entry, now time.Time) (string, bool) {
	var best ping
	found := false
regions:
	for _, listed := range members[0].pings {
		all := ping{region: listed.region}
		for _, e := range members {
			p, ok := r.pingTo(listed.region, e, now)
			if !ok {
				continue regions
			}
			all.worst, all.total = max(all.worst, p.worst), all.total+p.total
		}
		if !found || byLatency(all, best) < 0 {
			best, found = all, true
		}
	}
	return best.region, found || r.MaxLatency == nil
}

// crossing returns the next wait at which the latency limit passes a ping, if it ever does.
func (r *Rules) crossing(p ping, waited time.Duration) (time.Duration, bool) {
	limit := r.MaxLatency
	if limit == nil || r.reaches(p, waited) == r.reaches(p, limit.Over) {
		return 0, false
	}
	when := limit.when(float64(p.worst))
	if when <= waited { // by rounding, or because the limit is falling and has only just got here
		when = waited + time.Millisecond
	}
	return when, true
}
