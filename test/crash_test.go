package test

import (
	"strings"
	"testing"

	"google.golang.org/protobuf/proto"

	"github.com/skillserver/skillserver/internal/cache/redistest"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
	"github.com/skillserver/skillserver/test/rig"
)

// midStream is how many answers show that a stream is in full flow.
const midStream = 100

func TestRatingsFollowTheLogWhenOneOfTwoServersIsKilled(t *testing.T) {
	t.Parallel()
	url := redistest.Start(t).URL()
	victim, survivor := rig.Serve(t, "--redis", url), rig.Serve(t, "--redis", url)
	league := rig.NewLeague(victim)

	doomed, steady := victim.Feed(league.Season(1)), survivor.Feed(league.Season(2))
	// Each advances while the other runs, so their commits have competed.
	doomed.Advance(midStream)
	steady.Advance(midStream)
	doomed.Advance(midStream)
	victim.Kill()

	cut := doomed.Wait()
	resent := survivor.Report(cut.Sent)
	whole := steady.Stop()
	must(t, whole.Complete())

	log := league.ReadLog(survivor)
	must(t, log.Audit(cut, resent, whole))
	t.Logf("%d results rated; %d had no receipt at the kill", len(log.Entries), len(cut.Sent)-len(cut.Receipts))
}

func TestEmbeddedStoreKeepsReceiptedResultsWhenKilled(t *testing.T) {
	t.Parallel()
	data := t.TempDir()
	server := rig.Serve(t, "--data", data)
	league := rig.NewLeague(server)
	queue, err := server.Admin.PutQueue(rig.Context(t), &pb.PutQueueRequest{
		Queue: &pb.Queue{Name: "hunt", Ladder: league.Ladder.GetName(), TeamSizes: []int32{1, 4}},
	})
	must(t, err)

	// The second crash is of a store that has itself recovered from one.
	var streams []rig.Outcome
	for season := range uint64(2) {
		feed := server.Feed(league.Season(season))
		feed.Advance(midStream)
		server.Kill()
		cut := feed.Wait()
		streams = append(streams, cut)

		server = rig.Serve(t, "--data", data)
		must(t, league.ReadLog(server).Audit(streams...))
		streams = append(streams, server.Report(cut.Sent))
	}

	log := league.ReadLog(server)
	must(t, log.Audit(streams...))
	if !proto.Equal(log.Ladder, league.Ladder) {
		t.Errorf("the ladder came back as %v, want %v", log.Ladder, league.Ladder)
	}
	kept, err := server.Admin.GetQueue(rig.Context(t), &pb.GetQueueRequest{Name: "hunt"})
	if err != nil || !proto.Equal(kept.GetQueue(), queue.GetQueue()) {
		t.Errorf("the queue came back as %v, %v; want %v", kept.GetQueue(), err, queue.GetQueue())
	}
}

func TestSecondServerOnADataFolderIsRefused(t *testing.T) {
	t.Parallel()
	data := t.TempDir()
	first := rig.Serve(t, "--data", data)
	league := rig.NewLeague(first)

	second := rig.ServeCommand("--data", data).Start(t)
	if code := second.Wait(); code != 1 || !strings.Contains(second.Stderr(), data) {
		t.Errorf("the second server exited with %d, want 1 and a message that names the folder", code)
	}

	// The refused server must have left the journal as it was, and the first able to add to it.
	stream := first.Feed(league.Season(1)).Stop()
	must(t, stream.Complete())
	first.Kill()
	must(t, league.ReadLog(rig.Serve(t, "--data", data)).Audit(stream))
}
