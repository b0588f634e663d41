package server_test

import (
	"testing"

	"google.golang.org/grpc/codes"

	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

func (f *fixture) tryBackfill(id string, roster ...string) (*pb.Ticket, error) {
	backfill := &pb.Backfill{Teams: teams(roster...), Connection: "game:1"}
	response, err := f.Matchmaking.RequestBackfill(f.ctx, &pb.RequestBackfillRequest{Queue: "q", TicketId: id, Backfill: backfill})
	return response.GetTicket(), err
}

func (f *fixture) backfill(id string, roster ...string) *pb.Ticket {
	f.Helper()
	ticket, err := f.tryBackfill(id, roster...)
	f.ok(err)
	return ticket
}

func TestBackfillRestoresTheBalanceAndSaysWhoWasSent(t *testing.T) {
	onEachStore(t, func(f *fixture) {
		f.rate(map[string]float64{"a": 30, "b": 30, "c": 20, "weak": 10, "fit": 40, "middling": 25})
		f.putQueue(openQueue(2, 2))
		for _, id := range []string{"weak", "fit", "middling"} {
			f.create(ticket("q", id))
		}
		f.backfill("game", "a b", "c")
		match := f.await("q", "game", assigned).GetMatch()
		f.same("who was sent", match.GetTicketIds(), []string{"fit"})
		f.same("teams", sides(match.GetTeams()), []string{"[a b]", "[c fit]"})
		f.same("connection", match.GetConnection(), "game:1")
		f.same("the player's match", f.await("q", "fit", assigned).GetMatch(), match)

		f.same("a late cancel", f.cancel("q", "game").GetMatch(), match)
		f.same("a late replacement", f.backfill("game", "a", "c").GetMatch(), match)
		f.same("the others", f.get("q", "weak").GetState(), queued)
	})
}

func TestABackfillCanBeReplacedOrCancelled(t *testing.T) {
	onEachStore(t, func(f *fixture) {
		f.putQueue(openQueue(3, 3))
		first := f.backfill("game", "a b c", "d e")
		f.same("its place", f.backfill("game", "a b", "d e").GetCreatedAt(), first.GetCreatedAt())
		f.same("state", f.backfill("game", "a", "d e f").GetState(), queued)
		f.backfill("abandoned", "v", "w")
		f.same("state", f.cancel("q", "abandoned").GetState(), cancelled)

		f.create(ticket("q", "duo", "x", "y"))
		f.same("teams", sides(f.await("q", "game", assigned).GetMatch().GetTeams()), []string{"[a x y]", "[d e f]"})

		_, err := f.tryBackfill("full", "a b c", "d e f")
		f.fails(err, codes.InvalidArgument, "backfill")
		_, err = f.tryBackfill("twice", "a", "a")
		f.fails(err, codes.InvalidArgument, "twice")
		_, err = f.tryBackfill("duo", "a", "b")
		f.fails(err, codes.AlreadyExists, "duo")
	})
}

func TestAFullRosterCancelsTheRequestThatItReplaces(t *testing.T) {
	f := onEmbedded(t)
	f.putQueue(openQueue(2, 2))
	f.backfill("game", "a b", "c")
	f.same("state", f.backfill("game", "a b", "c d").GetState(), cancelled)
	f.same("a resend", f.backfill("game", "a b", "c d").GetState(), cancelled)
}

func TestABackfillHonoursTheRostersAvoidListsAndParties(t *testing.T) {
	f := onEmbedded(t)
	queue := openQueue(3, 3)
	queue.MaxPremadeGap = fixed(0)
	f.putQueue(queue)
	f.create(ticket("q", "avoided", "pest", "friend"))
	f.create(ticket("q", "welcome", "x", "y"))

	// Only the roster's own duo lets another in.
	backfill := &pb.Backfill{Teams: teams("a b c", "d"), Connection: "game:1", Avoid: []string{"pest"}}
	backfill.Teams[0].Players[0].PartyId, backfill.Teams[0].Players[1].PartyId = "ab", "ab"
	_, err := f.Matchmaking.RequestBackfill(f.ctx, &pb.RequestBackfillRequest{Queue: "q", TicketId: "game", Backfill: backfill})
	f.ok(err)
	f.same("who was sent", f.await("q", "game", assigned).GetMatch().GetTicketIds(), []string{"welcome"})
}
