package test

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/skillserver/skillserver/client"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
	"github.com/skillserver/skillserver/test/rig"
)

func TestGoExample(t *testing.T) {
	t.Parallel()
	program := rig.Build(t, "./examples/go/gameserver")
	checkExample(t, func(server *rig.Server, key string) rig.Command {
		return rig.Command{Program: program, Args: []string{server.Addr, key}}
	})
}

func TestNodeExample(t *testing.T) {
	t.Parallel()
	node := rig.Tool(t, "node")
	if _, err := os.Stat(rig.Source("examples/node/node_modules/@grpc/grpc-js")); err != nil {
		rig.Lacking(t, `"npm ci" has not been run in examples/node`)
	}
	checkExample(t, func(server *rig.Server, key string) rig.Command {
		return rig.Command{Program: node, Args: []string{rig.Source("examples/node/gameserver.js"), server.Addr, key}}
	})
}

func TestCurlExample(t *testing.T) {
	t.Parallel()
	for _, tool := range []string{"bash", "curl", "jq"} {
		rig.Tool(t, tool)
	}
	checkExample(t, func(server *rig.Server, key string) rig.Command {
		return rig.Command{Program: rig.Source("examples/curl/walkthrough.sh"), Args: []string{server.HTTPAddr, key}}
	})
}

// checkExample runs an example against a server with keys, and then asks the server what it did.
func checkExample(t *testing.T, example func(server *rig.Server, key string) rig.Command) {
	t.Helper()
	const key = "game-key"
	ctx, server := rig.Context(t), rig.Serve(t, "--data", t.TempDir(), "--api-keys", writeFile(t, "keys", "game "+key))
	c, err := client.Dial(server.Addr, client.WithAPIKey(key))
	must(t, err)
	defer c.Close()

	stranger := example(server, "wrong-key").Start(t)
	if code := stranger.Wait(); code == 0 || !strings.Contains(stranger.Stderr(), client.ReasonKeyUnknown) {
		t.Errorf("with a wrong key: exit code %d; want a failure that gives the reason", code)
	}

	printed := example(server, key).Run(t)

	history, err := c.Ratings.ListHistory(ctx, &pb.ListHistoryRequest{PlayerId: "ann"})
	must(t, err)
	if len(history.GetEntries()) != 1 {
		t.Fatalf("ann has played %v, want one match", history)
	}
	result := history.GetEntries()[0].GetResult()
	if teams := result.GetTeams(); !hasTeam(teams, "ann", "bob") || !hasTeam(teams, "cy", "di") || teams[0].GetScore() == 0 {
		t.Fatalf("want scores for the party and for the other two, got %v", result)
	}

	players := slices.Concat(result.GetTeams()[0].GetPlayers(), result.GetTeams()[1].GetPlayers())
	ann := players[slices.IndexFunc(players, func(p *pb.Participant) bool { return p.GetId() == "ann" })]
	party, err := c.Matchmaking.GetTicket(ctx, &pb.GetTicketRequest{Queue: "2v2", TicketId: ann.GetPartyId()})
	must(t, err)
	match := party.GetTicket().GetMatch()
	if party.GetTicket().GetState() != pb.TicketState_TICKET_STATE_ASSIGNED || match.GetId() != result.GetMatchId() {
		t.Errorf("want the party assigned to match %q, got %v", result.GetMatchId(), party)
	}

	board, err := c.Ratings.ListLeaderboard(ctx, &pb.ListLeaderboardRequest{})
	must(t, err)
	want := []string{"[ann bob]: connect to " + match.GetConnection(), "match " + match.GetId() + " is rated"}
	for _, player := range board.GetPlayers() {
		want = append(want, fmt.Sprintf("\n%d. %s ", player.GetPosition(), player.GetId()))
	}
	for _, line := range want {
		if !strings.Contains(printed, line) {
			t.Errorf("want %q in:\n%s", line, printed)
		}
	}
}
