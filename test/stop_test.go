package test

import (
	"syscall"
	"testing"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/skillserver/skillserver/test/rig"
)

func TestSIGTERMAnswersEveryResultThatItCommits(t *testing.T) {
	t.Parallel()
	onEachStore(t, func(t *testing.T, store []string) {
		server := rig.Serve(t, store...)
		league := rig.NewLeague(server)
		feed := server.Feed(league.Season(1))
		feed.Advance(midStream)

		server.Signal(syscall.SIGTERM)

		if code := server.Wait(); code != 0 {
			t.Errorf("exit code %d, want 0", code)
		}
		stream := feed.Wait()
		if status.Code(stream.Err) != codes.Unavailable {
			t.Errorf("the stream ended with %v, want UNAVAILABLE", stream.Err)
		}
		log := league.ReadLog(rig.Serve(t, store...))
		must(t, log.Audit(stream))
		if len(log.Entries) != len(stream.Receipts) {
			t.Errorf("%d results were committed, but %d got receipts", len(log.Entries), len(stream.Receipts))
		}
	})
}
