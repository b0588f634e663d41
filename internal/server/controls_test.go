package server_test

import (
	"testing"

	"google.golang.org/grpc/codes"

	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

func TestAFinalCountsDouble(t *testing.T) {
	f := onEmbedded(t)
	f.putLadder(&pb.Ladder{Model: "elo"})
	final := result("final", "ann", "bob")
	final.Importance = new(2.0)
	f.same("the winner's mu", f.report(final).GetChanges()[0].GetAfter().GetMu(), 1532.0)
	final.Importance = nil
	_, err := f.tryReport(final)
	f.fails(err, codes.AlreadyExists, "final")
}

func TestAnIngoPeakIsTheLowestRating(t *testing.T) {
	f := onEmbedded(t)
	f.putLadder(&pb.Ladder{Model: "ingo"})
	_, err := f.Admin.SetPlayers(f.ctx, &pb.SetPlayersRequest{Players: []*pb.Player{{Id: "ann", Rating: &pb.Rating{Mu: 120}, Peak: 100}}})
	f.ok(err)
	f.report(result("m", "bob", "ann"))
	f.same("peak", f.players("", "ann")[0].GetPeak(), 100.0)
}

func TestBalanceTeamsRefusesAShapeWithoutARule(t *testing.T) {
	f := onEmbedded(t)
	f.putLadder(&pb.Ladder{Model: "dwz"})
	_, err := f.Matchmaking.BalanceTeams(f.ctx, &pb.BalanceTeamsRequest{Players: []*pb.Participant{{Id: "a"}, {Id: "b"}, {Id: "c"}, {Id: "d"}}})
	f.fails(err, codes.InvalidArgument, "teams of several players; elo")
}
