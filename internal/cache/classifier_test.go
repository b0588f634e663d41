package cache_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/skillserver/skillserver/internal/cache"
	"github.com/skillserver/skillserver/internal/cache/journal"
	"github.com/skillserver/skillserver/internal/cache/redistest"
	"github.com/skillserver/skillserver/internal/classifier"
	"github.com/skillserver/skillserver/internal/fault"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// levels is a site with a classifier of that name.
type levels struct {
	*site
	classifiers *classifier.Service
}

func (s *site) levels() levels { return levels{s, classifier.NewService(s.store)} }

func (l levels) put() levels {
	l.t.Helper()
	_, err := l.classifiers.Put(l.ctx, &pb.Classifier{Name: "levels", Model: "ink"})
	ok(l.t, err)
	return l
}

func (l levels) record(id, player string) (*pb.RecordEngagementResponse, error) {
	return l.classifiers.Record(l.ctx, &pb.EngagementEvent{
		Classifier: "levels", EventId: id, PlayerId: player, Topics: map[string]*pb.TopicDepth{"jumping": {Mean: 0.5}}, Engaged: new(true),
	})
}

func (l levels) isDuplicate(id, player string) bool {
	l.t.Helper()
	response, err := l.record(id, player)
	ok(l.t, err)
	return response.GetDuplicate()
}

func (l levels) ann() *pb.PlayerTopics {
	l.t.Helper()
	topics, err := l.classifiers.Topics(l.ctx, &pb.GetPlayerTopicsRequest{Classifier: "levels", PlayerId: "ann"})
	ok(l.t, err)
	return topics
}

func TestEventsOutliveARestartAndAnErasedPlayerLeavesTheJournal(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	l := onFolder(t, dir).levels().put()
	l.isDuplicate("1", "ann")
	l.isDuplicate("2", "forget-me")
	ok(t, l.classifiers.Erase(l.ctx, &pb.ErasePlayerTopicsRequest{Classifier: "levels", PlayerId: "forget-me"}))
	l.isDuplicate("3", "ann")
	want := l.ann()
	l.close()

	written, err := os.ReadFile(journal.Path(dir))
	ok(t, err)
	same(t, "the journal names the erased player", bytes.Contains(written, []byte("forget-me")), false)
	l = onFolder(t, dir).levels()
	same(t, "resends", []bool{l.isDuplicate("1", "ann"), l.isDuplicate("2", "forget-me"), l.isDuplicate("3", "ann")}, []bool{true, true, true})
	same(t, "the player", l.ann(), want)
}

func TestAnEventWhoseReplyIsLostCountsOnce(t *testing.T) {
	t.Parallel()
	proxy := redistest.StartProxy(t, redistest.Start(t))
	l := onRedis(t, cache.Config{URL: proxy.URL()}).levels().put()
	cut := proxy.CutReply(func(request []byte) bool { return bytes.Contains(request, []byte("hset")) })
	same(t, "duplicate", l.isDuplicate("1", "ann"), false)
	same(t, "the reply was cut", cut.Sprung(), true)
	same(t, "events", l.ann().GetEvents(), int64(1))
}

func TestAnEventWaitsForTheReplicas(t *testing.T) {
	t.Parallel()
	sentinel := redistest.StartSentinel(t)
	l := onRedis(t, cache.Config{URL: sentinel.URL(), Replicas: 2}).levels().put()
	sentinel.Replicas()[0].Detach()
	for _, what := range []string{"an event", "its resend"} {
		if _, err := l.record("1", "ann"); !errors.Is(err, fault.StoreUnavailable) || !strings.Contains(err.Error(), "1 of 2") {
			t.Errorf("%s gave %v", what, err)
		}
	}
}

func TestABackupHasTheReceiptsOfJustTheEventsThatItsPlayersHave(t *testing.T) {
	t.Parallel()
	redis := redistest.Start(t)
	proxy := redistest.StartProxy(t, redis)
	live, copier := onRedis(t, cache.Config{URL: redis.URL()}).levels().put(), onRedis(t, cache.Config{URL: proxy.URL()})
	live.isDuplicate("before", "ann")

	// One event lands just before each of the two scans, and so only the first is in the players.
	landing := map[string]string{"}:players": "early", "}:events": "late"}
	proxy.Hold(func(request []byte) bool {
		for key, id := range landing {
			if bytes.Contains(request, []byte("hscan")) && bytes.Contains(request, []byte(key)) {
				for _, player := range []string{"ann", id} {
					if _, err := live.record(fmt.Sprint(id, "/", player), player); err != nil {
						t.Error(err)
					}
				}
			}
		}
		return false
	})
	fromRedis := backUp(t, func(w io.Writer) error { return copier.ladders.BackUp(copier.ctx, w) })
	same(t, "live events", live.ann().GetEvents(), int64(3))

	dir := t.TempDir()
	embedded := onFolder(t, dir).levels()
	_, err := embedded.store.Restore(embedded.ctx, fromRedis)
	ok(t, err)
	fromFolder := backUp(t, func(w io.Writer) error { return cache.BackUpFolder(dir, w) })
	cluster := onRedis(t, cache.Config{URL: redistest.StartCluster(t).URL()}).levels().put()
	contents, err := cluster.store.Restore(cluster.ctx, fromFolder)
	ok(t, err)
	same(t, "contents", contents.Classifiers, []string{"levels"})

	for _, l := range []levels{embedded, cluster} {
		same(t, "resends", []bool{
			l.isDuplicate("before", "ann"), l.isDuplicate("early/ann", "ann"), l.isDuplicate("early/early", "early"),
			l.isDuplicate("late/ann", "ann"), l.isDuplicate("late/late", "late"),
		}, []bool{true, true, true, false, false})
		same(t, "events", l.ann().GetEvents(), int64(3))
		if _, err := l.store.Restore(l.ctx, fromRedis); err == nil || !strings.Contains(err.Error(), "already has 3 players") {
			t.Errorf("a second restore gave %v", err)
		}
	}
}
