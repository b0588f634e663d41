package demo

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"time"

	"golang.org/x/sync/errgroup"
	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/skillserver/skillserver/client"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

const (
	// historySpan is how long ago the first matches were played.
	historySpan = 12 * time.Hour
	// historyWindow is small, so that little is left to wait for when time runs out.
	historyWindow = 128

	classifierName = "training"
	drillsEach     = 6
	topicsPerDrill = 3
	drillsAtOnce   = 64
)

var topics = []string{"aim", "economy", "map control", "movement", "teamwork", "timing"}

// makeHistory has everyone train, and plays matches in every mode until there are enough or time is up.
func (w *world) makeHistory(ctx context.Context, matches int, limit time.Duration) error {
	if err := w.train(ctx); err != nil {
		return err
	}
	var refusal error
	reporter := w.client.NewReporter(ctx, client.WithWindow(historyWindow))
	began := time.Now()
	for round, done := 0, 0.0; done < 1; round++ {
		// Whichever bound comes first, the last match falls just before the present.
		playedAt := timestamppb.New(began.Add(-time.Duration((1 - done) * float64(historySpan))))
		for _, m := range w.modes {
			result := &pb.MatchResult{Ladder: m.ladder.GetName(), MatchId: fmt.Sprint("past-", round+1), Teams: w.pickUp(m), PlayedAt: playedAt}
			w.play(m, result.GetTeams())
			if reporter.Report(result, func(_ *pb.Receipt, err error) { refusal = cmp.Or(refusal, err) }) != nil {
				return reporter.Close() // which says why it gave up
			}
		}
		done = time.Since(began).Seconds() / limit.Seconds()
		if matches > 0 {
			done = max(done, float64(round+1)/float64(matches))
		}
	}
	if err := reporter.Close(); err != nil {
		return err
	}
	return refusal
}

// pickUp makes teams of whoever is about. Their uneven odds give the calibration chart its range.
func (w *world) pickUp(m mode) []*pb.Team {
	sizes := m.queue.GetTeamSizes()
	teams := make([]*pb.Team, len(sizes))
	for i := range teams {
		teams[i] = new(pb.Team)
	}
	for seat, player := range w.population.Draw(len(sizes) * int(sizes[0])) {
		team := teams[seat%len(teams)]
		team.Players = append(team.Players, &pb.Participant{Id: nickname(player)})
	}
	return teams
}

// train gives every player topic skills. A classifier remembers each event's id, so training
// happens once and is no part of the live traffic.
func (w *world) train(ctx context.Context) error {
	_, err := w.client.Engagement.PutClassifier(ctx, &pb.PutClassifierRequest{Classifier: &pb.Classifier{
		Name: classifierName, Model: "knowledge", Params: &pb.ClassifierParams{PositiveOnly: new(false), Beta: new(0.2)},
	}})
	if err != nil {
		return err
	}
	drills, ctx := errgroup.WithContext(ctx)
	drills.SetLimit(drillsAtOnce)
	for n := range drillsEach * len(w.numbers) {
		event := drill(w.luck, w.population.Skill(n%len(w.numbers)))
		event.EventId, event.PlayerId = fmt.Sprint("drill-", n), nickname(n%len(w.numbers))
		drills.Go(func() error {
			_, err := w.client.Engagement.RecordEngagement(ctx, &pb.RecordEngagementRequest{Event: event})
			return err
		})
	}
	return drills.Wait()
}

// drill is an exercise in a few topics, which a player finishes if it is not beyond them.
func drill(luck *rand.Rand, skill float64) *pb.EngagementEvent {
	depth := luck.Float64()
	event := &pb.EngagementEvent{
		Classifier: classifierName,
		Topics:     make(map[string]*pb.TopicDepth),
		Engaged:    new(skill+luck.NormFloat64() > 2*depth-1),
	}
	for _, topic := range luck.Perm(len(topics))[:topicsPerDrill] {
		event.Topics[topics[topic]] = &pb.TopicDepth{Mean: depth}
	}
	return event
}
