package classifier

import (
	"bytes"
	"cmp"
	"context"
	"slices"

	"github.com/skillserver/skillserver/internal/cache"
	"github.com/skillserver/skillserver/internal/cache/record"
	"github.com/skillserver/skillserver/internal/engagement"
	"github.com/skillserver/skillserver/internal/fault"
)

// round is one attempt to commit a batch of events.
type round struct {
	model          engagement.Classifier
	afterLostReply bool // an earlier round of this batch may have been committed

	// As they were read.
	records  map[string]*record.Learner
	receipts map[string]*record.EventReceipt

	learners map[string]*engagement.Learner // of those whom the events name
	commit   cache.ClassifierCommit
}

func (s *Service) commit(ctx context.Context, name string, reports []*report) error {
	return s.store.UpdateClassifier(ctx, name, func(stored *cache.Classifier) (cache.ClassifierCommit, error) {
		if stored.Head == nil {
			// Not the batch's error, which would also fail events sent after a definition that is on its way.
			for _, report := range reports {
				report.err = notFound(name)
			}
			return cache.ClassifierCommit{}, nil
		}
		r, err := newRound(ctx, stored, reports)
		if err != nil {
			return cache.ClassifierCommit{}, err
		}
		for _, report := range reports {
			report.err = r.apply(report)
		}
		return r.finish(), nil
	})
}

func newRound(ctx context.Context, stored *cache.Classifier, reports []*report) (r *round, err error) {
	r = &round{
		afterLostReply: stored.AfterLostReply,
		learners:       make(map[string]*engagement.Learner),
		commit: cache.ClassifierCommit{
			Head:     stored.Head,
			Learners: make(map[string]*record.Learner),
			Receipts: make(map[string]*record.EventReceipt),
		},
	}
	if r.model, err = modelOf(stored.Head); err != nil {
		return nil, err
	}
	eventIDs, playerIDs := make([]string, len(reports)), make([]string, len(reports))
	for i, report := range reports {
		eventIDs[i], playerIDs[i] = report.id, report.playerID
	}
	if r.receipts, err = stored.Receipts(ctx, eventIDs...); err != nil {
		return nil, err
	}
	slices.Sort(playerIDs)
	r.records, err = stored.Learners(ctx, slices.Compact(playerIDs)...)
	return r, err
}

// apply gives a report its receipt, or refuses it and changes nothing.
func (r *round) apply(report *report) error {
	first := cmp.Or(r.receipts[report.id], r.commit.Receipts[report.id])
	switch {
	case first == nil:
		return r.learn(report)
	case !bytes.Equal(first.GetDigest(), report.digest):
		return fault.IDReused.Errorf("event_id %q was recorded before with other content", report.id)
	}
	// If a reply was lost, this may be its own first attempt, which is no resend to the caller.
	report.duplicate = report.duplicate || !r.afterLostReply || report.receipt.GetSequence() != first.GetSequence()
	report.receipt = first
	return nil
}

func (r *round) learn(report *report) error {
	id := report.playerID
	if r.learners[id] == nil {
		r.learners[id] = engagement.LearnerOf(r.records[id].GetTopics())
	}
	learner := r.learners[id]
	if topics := learner.TopicsWith(report.event.Content); topics > maxPlayerTopics {
		return fault.TooManyTopics.Errorf("topics: player %q would have %d; the limit is %d", id, topics, maxPlayerTopics)
	}
	prediction := r.model.Predict(learner, report.event.Content)
	r.model.Fit(learner, report.event)

	r.commit.Head.Sequence++
	sequence := r.commit.Head.GetSequence()
	firstEvent := cmp.Or(r.records[id].GetFirstEvent(), r.commit.Learners[id].GetFirstEvent(), sequence)
	report.receipt = &record.EventReceipt{Sequence: sequence, Learner: firstEvent, Digest: report.digest, Prediction: prediction.Proto()}
	report.duplicate = false
	r.commit.Receipts[report.id] = report.receipt
	r.commit.Learners[id] = &record.Learner{FirstEvent: firstEvent, LastEvent: sequence}
	return nil
}

// finish fills in each changed player's topics, once however many events they had.
func (r *round) finish() cache.ClassifierCommit {
	if len(r.commit.Receipts) == 0 {
		return cache.ClassifierCommit{}
	}
	for id, changed := range r.commit.Learners {
		changed.Topics = r.learners[id].Proto()
	}
	return r.commit
}
