package server_test

import (
	"bytes"
	"io"
	"net"
	"strings"
	"sync/atomic"
	"testing"

	"google.golang.org/grpc/codes"

	"github.com/skillserver/skillserver/internal/cache/redistest"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// replyCutter stands before Redis and, when armed, hangs up in place of the reply
// to the next transaction that appends to a stream.
type replyCutter struct {
	url   string
	armed atomic.Bool
}

func newReplyCutter(t *testing.T, redisURL string) *replyCutter {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = listener.Close() })
	c := &replyCutter{url: "redis://" + listener.Addr().String()}
	go func() {
		for {
			client, err := listener.Accept()
			if err != nil {
				return
			}
			go c.relay(client, strings.TrimPrefix(redisURL, "redis://"))
		}
	}()
	return c
}

type writerFunc func([]byte) (int, error)

func (w writerFunc) Write(p []byte) (int, error) { return w(p) }

func (c *replyCutter) relay(client net.Conn, address string) {
	defer client.Close()
	redis, err := net.Dial("tcp", address)
	if err != nil {
		return
	}
	var cut atomic.Bool
	go func() {
		defer redis.Close()
		_, _ = io.Copy(writerFunc(func(p []byte) (int, error) {
			cut.Store(bytes.Contains(p, []byte("xadd")) && c.armed.CompareAndSwap(true, false))
			return redis.Write(p)
		}), client)
	}()
	_, _ = io.Copy(writerFunc(func(p []byte) (int, error) {
		if cut.Load() {
			return 0, io.ErrClosedPipe
		}
		return client.Write(p)
	}), redis)
}

func TestALostReplyChangesNothingTwice(t *testing.T) {
	t.Parallel()
	cutter := newReplyCutter(t, redistest.Start(t).URL())
	f := serve(t, redisStore(t, cutter.url))
	lose := func(call func()) {
		t.Helper()
		cutter.armed.Store(true)
		call()
		f.same("a reply was cut", cutter.armed.Load(), false)
	}

	first := f.putLadder(&pb.Ladder{Model: "glicko2"})
	start := f.status().GetSequence()
	lose(func() { f.putLadder(&pb.Ladder{Model: "trueskill", Etag: first.GetEtag()}) })
	lose(func() { f.rate(map[string]float64{"ann": 30}) })
	lose(func() { f.same("duplicate", f.report(result("m", "ann", "bob")).GetDuplicate(), false) })
	f.same("entries logged", f.status().GetSequence()-start, int64(3))
	lose(func() { f.same("state", f.create(ticket("1v1", "", "ann")).GetState(), queued) })
}

func TestAStoppedServerHandsOverItsQueue(t *testing.T) {
	onEachStore(t, func(f *fixture) {
		for _, id := range []string{"a", "b", "c"} {
			f.create(ticket("1v1", id))
		}
		f.await("1v1", "a", matched)
		watch := f.watch("1v1", "c")
		_, err := watch.Recv()
		f.ok(err)

		next := serve(f.T, f.store)
		f.server.Stop()
		_, err = watch.Recv()
		f.fails(err, codes.Unavailable, "stopping")
		next.create(ticket("1v1", "d"))
		f.same("teams", sides(next.await("1v1", "c", matched).GetMatch().GetTeams()), []string{"[c]", "[d]"})
	})
}

func TestTheEmbeddedStoreReopensWhole(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	f := serve(t, embeddedStore(t, dir))
	queue := f.putQueue(&pb.Queue{Name: "1v1", TeamSizes: []int32{1, 1}, MinBalance: &pb.Schedule{}})
	receipt := f.report(result("m", "ann", "bob"))
	players, status := f.players("", "ann", "bob"), f.status()
	f.server.Stop()
	f.ok(f.store.Close())

	f = serve(t, embeddedStore(t, dir))
	receipt.Duplicate = true
	f.same("receipt", f.report(result("m", "ann", "bob")), receipt)
	f.same("players", f.players("", "ann", "bob"), players)
	f.same("status", f.status(), status)
	got, err := f.Admin.GetQueue(f.ctx, &pb.GetQueueRequest{Name: "1v1"})
	f.ok(err)
	f.same("a changed built-in queue", got.GetQueue(), queue)
}
