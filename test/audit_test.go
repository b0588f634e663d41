package test

import (
	"math"
	"strings"
	"testing"

	"google.golang.org/protobuf/proto"

	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
	"github.com/skillserver/skillserver/test/rig"
)

// The other tests are only as good as the audit, so this one shows it logs that have been spoilt.
func TestAuditCatchesASpoiltLog(t *testing.T) {
	t.Parallel()
	server := rig.Serve(t, "--data", t.TempDir())
	league := rig.NewLeague(server)
	var results []*pb.MatchResult
	for result := range league.Season(1) {
		if results = append(results, result); len(results) == 10 {
			break
		}
	}
	stream := server.Report(results)
	must(t, league.ReadLog(server).Audit(stream))

	for complaint, spoil := range map[string]func(*rig.Log){
		"is not in the log":         func(l *rig.Log) { l.Entries = l.Entries[:len(l.Entries)-1] },
		"is logged twice":           func(l *rig.Log) { l.Entries[1] = l.Entries[0] },
		"the ladder counts":         func(l *rig.Log) { l.Status.Results++ },
		"but rating in order gives": func(l *rig.Log) { l.Entries[0], l.Entries[1] = l.Entries[1], l.Entries[0] },
		"the receipt is":            func(l *rig.Log) { l.Entries[0].Receipt.Sequence++ },
		"the server has":            func(l *rig.Log) { l.Players[0].Rating.Mu = math.Nextafter(l.Players[0].Rating.Mu, 0) },
	} {
		log := league.ReadLog(server)
		spoil(&log)
		if err := log.Audit(stream); err == nil || !strings.Contains(err.Error(), complaint) {
			t.Errorf("Audit = %v, want it to say %q", err, complaint)
		}
	}
}

func TestPairingsCatchATicketInTwoMatches(t *testing.T) {
	t.Parallel()
	pairings := make(rig.Pairings)
	match := &pb.Match{Id: "first", TicketIds: []string{"ada", "bo"}}
	must(t, pairings.Note(match))
	must(t, pairings.Note(proto.CloneOf(match)))
	if pairings.Note(&pb.Match{Id: "second", TicketIds: []string{"cy", "bo"}}) == nil {
		t.Error("a second match for bo was accepted")
	}
}

func TestWitnessCatchesAccountsThatCannotAllBeTrue(t *testing.T) {
	t.Parallel()
	ada := func(state pb.TicketState, match, connection string) *pb.Ticket {
		ticket := &pb.Ticket{Id: "ada", State: state}
		if match != "" {
			ticket.Match = &pb.Match{Id: match, TicketIds: []string{"ada", "bo"}, Connection: connection}
		}
		return ticket
	}
	var (
		queued    = ada(pb.TicketState_TICKET_STATE_QUEUED, "", "")
		matched   = ada(pb.TicketState_TICKET_STATE_MATCHED, "first", "")
		assigned  = ada(pb.TicketState_TICKET_STATE_ASSIGNED, "first", "north")
		cancelled = ada(pb.TicketState_TICKET_STATE_CANCELLED, "", "")
	)
	audit := func(sightings ...*pb.Ticket) error {
		witness := rig.NewWitness()
		for _, ticket := range sightings {
			witness.SeeTicket(ticket)
		}
		return witness.Audit()
	}
	must(t, audit(queued, assigned, matched, assigned))

	for complaint, sightings := range map[string][]*pb.Ticket{
		"is in two matches":              {matched, ada(pb.TicketState_TICKET_STATE_ASSIGNED, "second", "north")},
		"was assigned twice":             {assigned, ada(pb.TicketState_TICKET_STATE_ASSIGNED, "first", "south")},
		"ended twice":                    {assigned, cancelled},
		"was cancelled, yet is in match": {matched, cancelled},
		"is stuck":                       {queued, matched},
		"was given a match of":           {{Id: "cy", State: assigned.GetState(), Match: assigned.GetMatch()}},
	} {
		if err := audit(sightings...); err == nil || !strings.Contains(err.Error(), complaint) {
			t.Errorf("Audit = %v, want it to say %q", err, complaint)
		}
	}
}
