package observe

import (
	"errors"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"github.com/skillserver/skillserver/internal/cache"
	"github.com/skillserver/skillserver/internal/fault"
)

// commits measures a server's writes to the store.
type commits struct {
	ended, conflicts *prometheus.CounterVec
	records, seconds *prometheus.HistogramVec
}

func newCommits(registry prometheus.Registerer) *commits {
	with := promauto.With(registry)
	c := &commits{
		ended: with.NewCounterVec(prometheus.CounterOpts{
			Name: "skillserver_commits_total",
			Help: "Commits to a ladder, a queue or a classifier, by outcome.",
		}, []string{"kind", "outcome"}),
		conflicts: with.NewCounterVec(prometheus.CounterOpts{
			Name: "skillserver_commit_conflicts_total",
			Help: "Attempts to commit that another writer got ahead of.",
		}, []string{"kind"}),
		records: with.NewHistogramVec(prometheus.HistogramOpts{
			Name:    "skillserver_commit_records",
			Help:    "How many records a commit carried, if it carried any.",
			Buckets: prometheus.ExponentialBuckets(1, 2, 12),
		}, []string{"kind"}),
		seconds: with.NewHistogramVec(prometheus.HistogramOpts{
			Name:    "skillserver_commit_duration_seconds",
			Help:    "How long commits took, with their retries.",
			Buckets: latencyBuckets,
		}, []string{"kind"}),
	}
	// Prometheus sees no increase in a series that is born at 1, and so would miss a first failure.
	for _, kind := range []string{"ladder", "queue", "classifier"} {
		c.ended.WithLabelValues(kind, "unavailable")
		c.conflicts.WithLabelValues(kind)
	}
	return c
}

func (c *commits) note(commit cache.Commit) {
	c.ended.WithLabelValues(commit.Kind, outcome(commit.Err)).Inc()
	c.seconds.WithLabelValues(commit.Kind).Observe(commit.Took.Seconds())
	c.conflicts.WithLabelValues(commit.Kind).Add(float64(commit.Conflicts))
	// A resend or the renewal of a lease has no records, and says nothing about batching.
	if commit.Err == nil && commit.Records > 0 {
		c.records.WithLabelValues(commit.Kind).Observe(float64(commit.Records))
	}
}

// outcome keeps the store's failures apart from updates that the server itself gave up,
// as it does one for a ladder that does not exist.
func outcome(err error) string {
	switch {
	case err == nil:
		return "ok"
	case errors.Is(err, fault.StoreUnavailable):
		return "unavailable"
	default:
		return "abandoned"
	}
}
