package demo

import (
	"slices"
	"time"

	"google.golang.org/protobuf/types/known/durationpb"

	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// keptResults bounds each ladder's log, and with it the memory and disk of a demo that stays up.
const keptResults = 10_000

// mode is one way to play the imaginary game.
type mode struct {
	ladder *pb.Ladder
	queue  *pb.Queue
	appeal float64       // the share of lone players who choose it
	draws  float64       // the share of its games that nobody wins
	length time.Duration // of a game
}

// gameModes differ in model and rules, so that every part of the dashboard has something to show.
// Three take the names of the built-in queues, which would otherwise stand empty. Parties play the first.
func gameModes(model string) []mode {
	return []mode{{
		ladder: &pb.Ladder{Name: "default", Model: model, Leaderboard: &pb.LeaderboardRules{
			PlacementGames: 5,
			Tiers: []*pb.Tier{
				{Name: "Champion", TopPercent: new(1.0)},
				{Name: "Diamond", TopPercent: new(10.0)},
				{Name: "Gold", TopPercent: new(35.0)},
				{Name: "Silver", TopPercent: new(70.0)},
				{Name: "Bronze"},
			},
		}},
		queue: &pb.Queue{
			Name:          "5v5",
			TeamSizes:     []int32{5, 5},
			Roles:         map[string]int32{"tank": 1, "damage": 2, "support": 2},
			MaxSpread:     schedule(0.8, 6, 2*time.Minute),
			MinBalance:    schedule(0.995, 0.7, 2*time.Minute),
			MaxLatencyMs:  schedule(60, 150, 45*time.Second),
			MaxPremadeGap: schedule(0, 2, time.Minute),
		},
		appeal: 0.55,
		length: 30 * time.Second,
	}, {
		ladder: &pb.Ladder{Name: "duel", Model: "glicko2"},
		queue: &pb.Queue{
			Name:              "1v1",
			TeamSizes:         []int32{1, 1},
			MaxSpread:         schedule(0.05, 3, 2*time.Minute),
			MinBalance:        schedule(0.95, 0.1, 2*time.Minute),
			SameAttributes:    []string{platformAttribute},
			LapsingAttributes: map[string]*durationpb.Duration{platformAttribute: durationpb.New(15 * time.Second)},
			AvoidRematch:      durationpb.New(20 * time.Second),
		},
		appeal: 0.15,
		draws:  0.08,
		length: 15 * time.Second,
	}, {
		ladder: &pb.Ladder{Name: "doubles", Model: "elo"},
		queue:  &pb.Queue{Name: "2v2", TeamSizes: []int32{2, 2}, MaxSpread: schedule(0.05, 1, time.Minute)},
		appeal: 0.15,
		length: 20 * time.Second,
	}, {
		ladder: &pb.Ladder{Name: "royale", Model: "trueskill"},
		queue: &pb.Queue{
			Name:       "royale",
			TeamSizes:  slices.Repeat([]int32{1}, 6),
			MaxSpread:  schedule(0.5, 5, 2*time.Minute),
			MinBalance: schedule(0.8, 0, 2*time.Minute),
		},
		appeal: 0.15,
		length: 20 * time.Second,
	}}
}

func schedule(start, end float64, over time.Duration) *pb.Schedule {
	return &pb.Schedule{Start: start, End: end, Over: durationpb.New(over)}
}

// definitions joins each mode's queue to its ladder.
func definitions(modes []mode) *pb.Config {
	config := new(pb.Config)
	for _, m := range modes {
		m.ladder.Retention = &pb.Retention{MaxEntries: keptResults}
		m.queue.Ladder = m.ladder.GetName()
		config.Ladders, config.Queues = append(config.Ladders, m.ladder), append(config.Queues, m.queue)
	}
	return config
}
