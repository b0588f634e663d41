package matchmaker

import (
	"testing"
	"time"
)

func TestExplainNamesTheObstacle(t *testing.T) {
	me, you := func() *Ticket { return ticket("me", 0, 25) }, func() *Ticket { return ticket("you", 0, 25) }
	eu, us := map[string]int{"eu": 20}, map[string]int{"us": 20}
	duel := Rules{TeamSizes: oneVsOne}
	tests := []struct {
		want    Obstacle
		rules   Rules
		tickets []*Ticket // the first is asked about
		unseen  int       // players left out of the sample
	}{
		{Obstacle{}, duel, []*Ticket{me(), you()}, 0},
		{Obstacle{}, lax(Rules{TeamSizes: times(500, 1)}), crowd("p", 200, 1), 800},
		{Obstacle{Rule: "players"}, Rules{TeamSizes: fiveVsFive}, crowd("p", 9, 1), 0},
		{Obstacle{Rule: "players"}, duel, []*Ticket{me(), ticket("leftover", 0, 25, 25)}, 0},
		{Obstacle{Rule: "players"}, Rules{TeamSizes: oneVsOne, MaxLatency: &Schedule{Start: 10, End: 50, Over: time.Minute}}, []*Ticket{pinging(me(), eu)}, 0},
		{Obstacle{Rule: "latency"}, Rules{TeamSizes: oneVsOne, MaxLatency: &Schedule{Start: 10, End: 15, Over: time.Minute}}, []*Ticket{pinging(me(), eu)}, 0},
		{Obstacle{Rule: "party_sizes"}, Rules{TeamSizes: fiveVsFive}, crowd("p", 9, 3), 0},
		{Obstacle{Rule: "roles"}, Rules{TeamSizes: fiveVsFive, Roles: trinity}, tankless(200), 9800},
		{Obstacle{Rule: "latency"}, Rules{TeamSizes: oneVsOne, MaxLatency: fixed(50)}, []*Ticket{pinging(me(), eu), pinging(you(), us)}, 0},
		{Obstacle{Rule: "latency"}, Rules{TeamSizes: times(3, 1), MaxLatency: fixed(50)},
			[]*Ticket{pinging(me(), map[string]int{"eu": 20, "us": 20}), pinging(you(), us), pinging(ticket("third", 0, 25), eu)}, 0},
		{Obstacle{"attribute", "version"}, Rules{TeamSizes: oneVsOne, Attributes: []AttributeRule{{Name: "mode"}, {Name: "version"}}},
			append([]*Ticket{having(me(), "version", "1"), having(you(), "mode", "casual")}, crowd("p", 5, 1)...), 0},
		{Obstacle{Rule: "avoid"}, duel, []*Ticket{me(), avoiding(you(), "me/0")}, 0},
		{Obstacle{Rule: "avoid"}, Rules{TeamSizes: times(3, 1)}, []*Ticket{ticket("third", 0, 25), me(), avoiding(you(), "me/0")}, 0},
		{Obstacle{Rule: "rematch"}, Rules{TeamSizes: oneVsOne, AvoidRematch: time.Minute}, []*Ticket{lastOn(me(), 0), lastOn(you(), 1)}, 0},
		{Obstacle{Rule: "premades"}, Rules{TeamSizes: []int{2, 2}, MaxPremadeGap: fixed(0)}, []*Ticket{me(), you(), ticket("duo", 0, 25, 25)}, 0},
		{Obstacle{Rule: "spread"}, duel, []*Ticket{me(), ticket("you", 0, 50)}, 0},
		{Obstacle{Rule: "spread"}, lax(Rules{TeamSizes: times(3, 1), MaxSpread: fixed(1)}), []*Ticket{me(), ticket("low", 0, 22), ticket("high", 0, 28)}, 0},
		{Obstacle{Rule: "balance"}, Rules{TeamSizes: oneVsOne, MaxSpread: anySpread}, []*Ticket{me(), ticket("you", 0, 50)}, 0},
		{Obstacle{Rule: "quality"}, Rules{TeamSizes: oneVsOne, MinQuality: fixed(0.9)}, []*Ticket{me(), withSigma(newcomer, you())}, 0},
		{Obstacle{Rule: "draw_probability"}, Rules{TeamSizes: oneVsOne, MinDraw: fixed(0.09)}, []*Ticket{me(), withSigma(newcomer, you())}, 0},
	}
	for i, test := range tests {
		waiting := len(playersOf(test.tickets)) + test.unseen
		if got := Explain(test.rules, modelNamed(t, "trueskill"), nil, test.tickets[0], test.tickets[1:], waiting, at(1)); got != test.want {
			t.Errorf("case %d: Explain = %+v, want %+v", i, got, test.want)
		}
	}
}

func TestExplainPromisesNothingToThoseLeftWaiting(t *testing.T) {
	for seed := range 300 {
		dice := seeded(seed)
		s := randomScenario(t, dice, smallShapes, smallPool).withEveryRule(dice)
		pool := NewPool(s.rules, s.model)
		each(s.tickets, pool.Add)
		pool.Match(at(21))
		var left []*Ticket
		for _, e := range pool.entries {
			left = append(left, e.ticket)
		}
		for _, asker := range left {
			if Explain(s.rules, s.model, nil, asker, left, len(playersOf(left)), at(21)).none() {
				t.Fatalf("seed %d: ticket %s is told that a match is imminent", seed, asker.ID)
			}
		}
	}
}
