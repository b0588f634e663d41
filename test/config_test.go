package test

import (
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"google.golang.org/protobuf/testing/protocmp"
	"google.golang.org/protobuf/types/known/durationpb"

	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
	"github.com/skillserver/skillserver/test/rig"
)

const rankedYAML = `
ladders:
  - name: ranked
    model: glicko2
    params: {initial_mu: 1200}
queues:
  - name: duel
    ladder: ranked
    team_sizes: [1, 1]
    max_spread: {start: 0.5, end: 2, over: 45s}
    ticket_ttl: 2m
`

func TestConfigFileDefinesLaddersAndQueues(t *testing.T) {
	t.Parallel()
	ctx := rig.Context(t)
	server := rig.Serve(t, "--data", t.TempDir(), "--config", writeFile(t, "config.yaml", rankedYAML))

	wantLadder(t, server, &pb.Ladder{Name: "ranked", Model: "glicko2", Params: map[string]float64{"initial_mu": 1200}})
	got, err := server.Admin.GetQueue(ctx, &pb.GetQueueRequest{Name: "duel"})
	must(t, err)
	want := &pb.Queue{
		Name: "duel", Ladder: "ranked", TeamSizes: []int32{1, 1},
		MaxSpread: &pb.Schedule{Start: 0.5, End: 2, Over: durationpb.New(45 * time.Second)},
		TicketTtl: durationpb.New(2 * time.Minute),
	}
	if diff := cmp.Diff(want, got.GetQueue(), protocmp.Transform(), protocmp.IgnoreFields(want, "etag")); diff != "" {
		t.Errorf("queue (-want +got):\n%s", diff)
	}

	must(t, server.Join(ctx, "duel", "ada"))
	must(t, server.Join(ctx, "duel", "bo"))
	if ladder := server.AwaitMatch("duel", "ada").GetLadder(); ladder != "ranked" {
		t.Errorf("the match is on ladder %q, want ranked", ladder)
	}
}

func TestConfigFileWinsOnlyForWhatItNames(t *testing.T) {
	t.Parallel()
	data := t.TempDir()
	server := rig.Serve(t, "--data", data, "--config", writeFile(t, "config.yaml", rankedYAML))
	league := rig.NewLeague(server)
	server.Kill()

	edited := writeFile(t, "config.yaml", strings.Replace(rankedYAML, "1200", "1300", 1))
	server = rig.Serve(t, "--data", data, "--config", edited)

	wantLadder(t, server, &pb.Ladder{Name: "ranked", Model: "glicko2", Params: map[string]float64{"initial_mu": 1300}})
	wantLadder(t, server, league.Ladder)
}

func TestMistakeInConfigFileStopsTheStart(t *testing.T) {
	t.Parallel()
	config := writeFile(t, "config.yaml", strings.Replace(rankedYAML, "initial_mu", "initial_moo", 1))
	server := rig.ServeCommand("--data", t.TempDir(), "--config", config).Start(t)
	if code := server.Wait(); code != 1 || !strings.Contains(server.Stderr(), "initial_moo") {
		t.Errorf("exit code %d, want 1 and a message that names the parameter", code)
	}
}

func TestEnvironmentStandsInForFlags(t *testing.T) {
	t.Parallel()
	data := t.TempDir()
	server := rig.Connect(rig.ServeCommand().WithEnv(
		"SKILLSERVER_DATA="+data,
		"SKILLSERVER_MODEL=glicko2",
		"SKILLSERVER_CONFIG="+writeFile(t, "config.yaml", rankedYAML),
	).Start(t))

	wantLadder(t, server, &pb.Ladder{Name: "default", Model: "glicko2"})
	wantLadder(t, server, &pb.Ladder{Name: "ranked", Model: "glicko2", Params: map[string]float64{"initial_mu": 1200}})
	if files, err := filepath.Glob(filepath.Join(data, "*")); len(files) == 0 {
		t.Errorf("SKILLSERVER_DATA is empty: %v", err)
	}
}

func TestFlagBeatsEnvironment(t *testing.T) {
	t.Parallel()
	command := rig.ServeCommand("--data", t.TempDir(), "--model", "glicko2").WithEnv("SKILLSERVER_MODEL=trueskill")
	wantLadder(t, rig.Connect(command.Start(t)), &pb.Ladder{Name: "default", Model: "glicko2"})
}

func wantLadder(t *testing.T, server *rig.Server, want *pb.Ladder) {
	t.Helper()
	got, err := server.Admin.GetLadder(rig.Context(t), &pb.GetLadderRequest{Name: want.GetName()})
	must(t, err)
	if diff := cmp.Diff(want, got.GetLadder(), protocmp.Transform(), protocmp.IgnoreFields(want, "etag")); diff != "" {
		t.Errorf("ladder (-want +got):\n%s", diff)
	}
}
