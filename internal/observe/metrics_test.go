package observe_test

import (
	"context"
	"errors"
	"net/http"
	"testing"

	"github.com/redis/go-redis/v9"
	"go.uber.org/zap"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/skillserver/skillserver/internal/cache"
	"github.com/skillserver/skillserver/internal/cache/redistest"
	"github.com/skillserver/skillserver/internal/observe"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

func TestCallsAreCountedEvenIfRefused(t *testing.T) {
	t.Parallel()
	f := start(t, observe.Config{})
	_, open := f.serve()
	_, locked := f.serve(grpc.UnaryInterceptor(func(context.Context, any, *grpc.UnaryServerInfo, grpc.UnaryHandler) (any, error) {
		return nil, status.Error(codes.Unauthenticated, "no key")
	}))
	for _, conn := range []*grpc.ClientConn{open, open, locked} {
		_, _ = pb.NewRatingServiceClient(conn).Predict(t.Context(), new(pb.PredictRequest))
	}
	got := f.await(samples{
		`skillserver_calls_total{code="OK",method="skillserver.v1.RatingService.Predict"}`:              2,
		`skillserver_calls_total{code="Unauthenticated",method="skillserver.v1.RatingService.Predict"}`: 1,
		`skillserver_call_duration_seconds_count{method="skillserver.v1.RatingService.Predict"}`:        3,
	})
	if got.mention("stream", "Predict") {
		t.Error("a unary call was counted as a stream")
	}
	if start(t, observe.Config{}).scrape().mention("Predict") {
		t.Error("another observer shows these calls")
	}
}

func TestUnknownMethodsMakeNoSeries(t *testing.T) {
	t.Parallel()
	f := start(t, observe.Config{})
	// Only with a catch-all does gRPC report the end of such a call.
	server, conn := f.serve(grpc.UnknownServiceHandler(func(any, grpc.ServerStream) error {
		return status.Error(codes.Unimplemented, "no such method")
	}))
	for _, method := range []string{"/skillserver.v1.RatingService/Invented", "/Invented/Predict"} {
		if err := conn.Invoke(t.Context(), method, new(pb.PredictRequest), new(pb.PredictResponse)); status.Code(err) != codes.Unimplemented {
			t.Fatalf("%s: %v", method, err)
		}
	}
	server.GracefulStop()
	if f.scrape().mention("method=") {
		t.Error("an unknown method made a series")
	}
}

func TestStreams(t *testing.T) {
	t.Parallel()
	const method = `method="skillserver.v1.RatingService.StreamResults"}`
	f := start(t, observe.Config{})
	_, conn := f.serve()
	hangUp := f.exchange(conn)
	f.await(samples{
		`skillserver_open_streams{` + method:                               1,
		`skillserver_stream_messages_total{direction="received",` + method: 1,
		`skillserver_stream_messages_total{direction="sent",` + method:     2,
	})
	hangUp()
	got := f.await(samples{`skillserver_open_streams{` + method: 0, `skillserver_calls_total{code="Canceled",` + method: 1})
	if got.mention("duration", method) {
		t.Error("a stream's life was counted as a latency")
	}
}

func TestLadders(t *testing.T) {
	t.Parallel()
	const logLoss, records = `skillserver_ladder_log_loss{ladder="ranked"}`, `skillserver_commit_records_count{kind="ladder"}`
	f := start(t, observe.Config{})
	before := f.await(samples{`skillserver_ladder_results_total{ladder="ranked"}`: 0})
	if before.mention(logLoss) {
		t.Error("a ladder without results has a log loss")
	}
	for _, id := range []string{"a", "b", "c", "c"} {
		f.ok(f.report(id))
	}
	got := f.await(samples{
		`skillserver_ladder_results_total{ladder="ranked"}`:  3,
		`skillserver_ladder_scored_results{ladder="ranked"}`: 3,
		`skillserver_ladder_players{ladder="ranked"}`:        2,
		records: before[records] + 3, // not the resend
	})
	if loss := got[logLoss]; loss <= 0 || loss >= 0.693 {
		t.Errorf("the log loss is %v when the same player always wins, want better than a coin's", loss)
	}
}

func TestAnUpdateGivenUpIsNoFailureOfTheStore(t *testing.T) {
	t.Parallel()
	f := start(t, observe.Config{})
	_ = f.Store.UpdateLadder(t.Context(), "ranked", func(*cache.Ladder) (cache.LadderCommit, error) {
		return cache.LadderCommit{}, errors.New("thought better of it")
	})
	f.await(samples{
		`skillserver_commits_total{kind="ladder",outcome="abandoned"}`:   1,
		`skillserver_commits_total{kind="ladder",outcome="unavailable"}`: 0,
	})
}

func TestQueues(t *testing.T) {
	t.Parallel()
	f := start(t, observe.Config{})
	f.enqueue("ann")
	got := f.await(samples{`skillserver_queue_waiting_tickets{queue="duel"}`: 1, `skillserver_queue_waiting_players{queue="duel"}`: 1})
	if got.mention("queue_wait_seconds") || got.mention("queue_mean") {
		t.Error("a queue without matches has figures on them")
	}
	f.enqueue("bob")
	got = f.await(samples{
		`skillserver_queue_waiting_tickets{queue="duel"}`:        0,
		`skillserver_queue_recent_matched_tickets{queue="duel"}`: 2,
		`skillserver_queue_recent_expired_tickets{queue="duel"}`: 0,
		`skillserver_queue_mean_spread{queue="duel"}`:            0,
		`skillserver_queue_mean_balance{queue="duel"}`:           1,
	})
	median, longest := got[`skillserver_queue_wait_seconds{percentile="50",queue="duel"}`], got[`skillserver_queue_wait_seconds{percentile="99",queue="duel"}`]
	if longest <= median {
		t.Errorf("the longer wait is %vs and the shorter %vs", longest, median)
	}
}

func TestScrapesOutliveRedis(t *testing.T) {
	t.Parallel()
	server := redistest.Start(t)
	store, err := cache.Open(t.Context(), cache.Config{URL: server.URL()}, zap.NewNop())
	if err != nil {
		t.Fatal(err)
	}
	f := start(t, observe.Config{Store: store})
	up, down := samples{"skillserver_store_up": 1, "skillserver_scrape_complete": 1}, samples{"skillserver_store_up": 0, "skillserver_scrape_complete": 0}
	f.await(up)

	server.Kill()
	if f.report("a") == nil {
		t.Fatal("a result was taken without Redis")
	}
	got := f.await(down)
	if got[`skillserver_commits_total{kind="ladder",outcome="unavailable"}`] == 0 {
		t.Error("the failed commit was not counted")
	}
	if !got.mention("go_goroutines") || got.mention(`queue="duel"`) {
		t.Error("want the runtime's metrics and none of the queue's")
	}

	server.Restart()
	f.await(up)

	admin := redis.NewClient(&redis.Options{Addr: server.Addr()})
	defer admin.Close()
	f.ok(admin.ClientPause(t.Context(), 2*patience).Err())
	if f.scrape()["skillserver_store_up"] != 0 {
		t.Error("the scrape sat out a Redis that hangs")
	}
	server.Kill() // spares the queues a wait as they stop
}

func TestPprof(t *testing.T) {
	t.Parallel()
	if start(t, observe.Config{}).observer.Pprof() != nil {
		t.Error("profiles are on by default")
	}
	profiles := start(t, observe.Config{Pprof: true}).observer.Pprof()
	for page, want := range map[string]int{"": http.StatusOK, "heap": http.StatusOK, "cmdline": http.StatusNotFound} {
		if got := get(profiles, "/debug/pprof/"+page).Code; got != want {
			t.Errorf("/debug/pprof/%s answers %d, want %d", page, got, want)
		}
	}
}
