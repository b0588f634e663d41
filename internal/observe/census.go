package observe

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"go.uber.org/zap"

	"github.com/skillserver/skillserver/internal/cache"
	"github.com/skillserver/skillserver/internal/ladder"
	"github.com/skillserver/skillserver/internal/queue"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// censusTimeout is well within the ten seconds that Prometheus gives a scrape,
// so that a store which hangs does not cost the other metrics.
const censusTimeout = 2 * time.Second

var (
	storeUp        = describe("store_up", "Whether the store answered during this scrape.")
	scrapeComplete = describe("scrape_complete", "Whether this scrape read every ladder and queue.")

	ladderResults = describe("ladder_results_total", "Results that the ladder has rated, through any server.", "ladder")
	ladderPlayers = describe("ladder_players", "Players on the ladder.", "ladder")
	ladderScored  = describe("ladder_scored_results", "Decisive results that have gone into the log loss.", "ladder")
	ladderLogLoss = describe("ladder_log_loss", "Mean log loss over about the last 1,000 decisive results; a coin scores 0.693.", "ladder")

	queueTickets = describe("queue_waiting_tickets", "Tickets that wait, with backfill requests.", "queue")
	queuePlayers = describe("queue_waiting_players", "Players who wait.", "queue")
	queueMatched = describe("queue_recent_matched_tickets", "Tickets that were matched lately.", "queue")
	queueExpired = describe("queue_recent_expired_tickets", "Tickets that expired lately.", "queue")
	queueWait    = describe("queue_wait_seconds", "Percentiles of the waits of the tickets matched lately.", "queue", "percentile")
	queueSpread  = describe("queue_mean_spread", "Mean spread of the matches of those tickets.", "queue")
	queueBalance = describe("queue_mean_balance", "Mean balance of the matches of those tickets.", "queue")
)

func describe(name, help string, labels ...string) *prometheus.Desc {
	return prometheus.NewDesc("skillserver_"+name, help, labels, nil)
}

// census is a [prometheus.Collector] that reads the ladders and queues at each scrape.
// What it cannot read it leaves out, as a zero would pass for an empty queue or a perfect model.
type census struct {
	store   *cache.Store
	ladders *ladder.Service
	queues  *queue.Service
	log     *zap.Logger
}

// Describe names nothing, which registers the collector without a read of the store.
func (*census) Describe(chan<- *prometheus.Desc) {}

func (c *census) Collect(metrics chan<- prometheus.Metric) {
	ctx, cancel := context.WithTimeout(context.Background(), censusTimeout)
	defer cancel()
	out := readings(metrics)

	err := c.store.Ping(ctx)
	out.flag(storeUp, err == nil)
	if err == nil {
		if err = errors.Join(c.readLadders(ctx, out), c.readQueues(ctx, out)); err != nil {
			c.log.Warn("a scrape left out some ladders or queues", zap.Error(err))
		}
	}
	out.flag(scrapeComplete, err == nil)
}

func (c *census) readLadders(ctx context.Context, out readings) error {
	ladders, failure := c.ladders.List(ctx)
	for _, l := range ladders {
		if _, status, err := c.ladders.Get(ctx, l.GetName()); err != nil {
			failure = fmt.Errorf("ladder %q: %w", l.GetName(), err)
		} else {
			out.ladder(l.GetName(), status)
		}
	}
	return failure
}

func (c *census) readQueues(ctx context.Context, out readings) error {
	queues, failure := c.queues.List(ctx)
	for _, q := range queues {
		if stats, err := c.queues.Stats(ctx, q.GetName()); err != nil {
			failure = fmt.Errorf("queue %q: %w", q.GetName(), err)
		} else {
			out.queue(q.GetName(), stats)
		}
	}
	return failure
}

// readings is where one scrape's figures go.
type readings chan<- prometheus.Metric

func (r readings) ladder(name string, status *pb.LadderStatus) {
	r <- prometheus.MustNewConstMetric(ladderResults, prometheus.CounterValue, float64(status.GetResults()), name)
	r.gauge(ladderPlayers, float64(status.GetPlayers()), name)
	r.gauge(ladderScored, float64(status.GetScored()), name)
	if status.GetScored() > 0 {
		r.gauge(ladderLogLoss, status.GetLogLoss(), name)
	}
}

func (r readings) queue(name string, stats *pb.QueueStats) {
	r.gauge(queueTickets, float64(stats.GetWaitingTickets()), name)
	r.gauge(queuePlayers, float64(stats.GetWaitingPlayers()), name)
	r.gauge(queueMatched, float64(stats.GetMatchedTickets()), name)
	r.gauge(queueExpired, float64(stats.GetExpiredTickets()), name)
	if stats.GetMatchedTickets() == 0 {
		return
	}
	r.gauge(queueWait, stats.GetWaitP50().AsDuration().Seconds(), name, "50")
	r.gauge(queueWait, stats.GetWaitP90().AsDuration().Seconds(), name, "90")
	r.gauge(queueWait, stats.GetWaitP99().AsDuration().Seconds(), name, "99")
	r.gauge(queueSpread, stats.GetMeanSpread(), name)
	r.gauge(queueBalance, stats.GetMeanBalance(), name)
}

func (r readings) gauge(desc *prometheus.Desc, value float64, labels ...string) {
	r <- prometheus.MustNewConstMetric(desc, prometheus.GaugeValue, value, labels...)
}

func (r readings) flag(desc *prometheus.Desc, set bool) {
	if set {
		r.gauge(desc, 1)
	} else {
		r.gauge(desc, 0)
	}
}
