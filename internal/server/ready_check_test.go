package server_test

import (
	"testing"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/protobuf/types/known/durationpb"

	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// propose queues a, b and c for a race with a ready check, and returns their match.
func (f *fixture) propose(within time.Duration) *pb.Match {
	f.Helper()
	queue := openQueue(1, 1, 1)
	queue.ReadyCheck = durationpb.New(within)
	f.putQueue(queue)
	for _, id := range []string{"a", "b", "c"} {
		f.create(ticket("q", id))
	}
	return f.await("q", "a", proposed).GetMatch()
}

func (f *fixture) accept(id string, match *pb.Match) *pb.Ticket {
	f.Helper()
	response, err := f.Matchmaking.AcceptMatch(f.ctx, &pb.AcceptMatchRequest{Queue: "q", TicketId: id, MatchId: match.GetId()})
	f.ok(err)
	return response.GetTicket()
}

func TestAMatchGoesAheadOnceAllAccept(t *testing.T) {
	onEachStore(t, func(f *fixture) {
		match := f.propose(time.Hour)
		f.same("accepted", f.accept("a", match).GetAccepted(), true)
		f.accept("a", match)
		f.same("state", f.accept("b", match).GetState(), proposed)
		f.fails(f.assign(match, "early"), codes.FailedPrecondition, "ready check")
		_, err := f.tryCreate(ticket("q", "second", "a"))
		f.fails(err, codes.AlreadyExists, "already waits")

		f.same("state", f.accept("c", match).GetState(), matched)
		f.same("the offer", f.claim(&pb.ClaimMatchesRequest{Queue: "q"})(), match)
		f.ok(f.assign(match, "here"))
		f.await("q", "a", assigned)
	})
}

func TestADeclineSendsThoseWhoAcceptBackWithTheirPlace(t *testing.T) {
	onEachStore(t, func(f *fixture) {
		first := f.propose(time.Hour)
		joined := f.accept("a", first).GetCreatedAt()
		f.same("the decliner", f.cancel("q", "b").GetState(), cancelled)
		f.same("a", f.get("q", "a"), &pb.Ticket{Queue: "q", Id: "a", Players: ticket("q", "a").GetPlayers(), State: queued, CreatedAt: joined})
		f.same("the undecided", f.get("q", "c").GetState(), proposed)

		f.create(ticket("q", "d"))
		f.create(ticket("q", "b again", "b"))
		f.await("q", "a", proposed)
		f.same("a late yes", f.accept("c", first).GetState(), queued)
		if a := f.accept("a", first); a.GetAccepted() || a.GetState() != proposed {
			f.Errorf("a yes to the first match left a as %v", a)
		}
	})
}

func TestAReadyCheckThatTimesOutEndsTheSilent(t *testing.T) {
	onEachStore(t, func(f *fixture) {
		f.accept("a", f.propose(2*time.Second))
		f.await("q", "b", cancelled)
		f.same("c", f.get("q", "c").GetState(), cancelled)
		f.same("a", f.get("q", "a").GetState(), queued)
	})
}
