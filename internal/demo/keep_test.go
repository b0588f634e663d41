package demo

import (
	"context"
	"errors"
	"io"
	"net"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/skillserver/skillserver/client"
	"github.com/skillserver/skillserver/internal/server"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

func must[T any](value T, err error) func(*testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("%s never happened", what)
		}
	}
}

func TestAKeptDemoHasHistoryAndTrafficAndLeavesNothing(t *testing.T) {
	temp := t.TempDir()
	t.Setenv("TMPDIR", temp)
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	ready, ended := make(chan Addresses), make(chan error, 1)
	go func() {
		show := Demo{Model: "plackett_luce", Players: 100, Matches: 30, Duration: time.Minute}
		ended <- show.Keep(ctx, io.Discard, func(at Addresses) error { ready <- at; return nil })
	}()
	var at Addresses
	select {
	case at = <-ready:
	case err := <-ended:
		t.Fatal(err)
	}
	if at.Dashboard != "http://"+at.HTTP+"/" {
		t.Errorf("the addresses are %+v", at)
	}

	c := must(client.Dial(at.GRPC))(t)
	defer c.Close()
	if model := must(c.Admin.GetLadder(ctx, &pb.GetLadderRequest{}))(t).GetLadder().GetModel(); model != "plackett_luce" {
		t.Errorf("the default ladder has %s", model)
	}
	for _, queue := range must(c.Admin.ListQueues(ctx, &pb.ListQueuesRequest{}))(t).GetQueues() {
		ladder := must(c.Admin.GetLadder(ctx, &pb.GetLadderRequest{Name: queue.GetLadder()}))(t)
		if ladder.GetStatus().GetResults() < 30 || ladder.GetLadder().GetRetention().GetMaxEntries() == 0 {
			t.Errorf("want history, and a bound on it; got %v", ladder)
		}
		eventually(t, "a ticket in "+queue.GetName(), func() bool {
			stats := must(c.Matchmaking.GetQueueStats(ctx, &pb.GetQueueStatsRequest{Queue: queue.GetName()}))(t).GetStats()
			return stats.GetWaitingTickets()+stats.GetMatchedTickets() > 0
		})
	}
	trained := must(c.Engagement.GetPlayerTopics(ctx, &pb.GetPlayerTopicsRequest{Classifier: classifierName, PlayerId: nickname(99)}))(t)
	if len(trained.GetTopics().GetSkills()) == 0 {
		t.Error("the last player has no topic skills")
	}

	interrupt()
	if err := <-ended; err != nil {
		t.Error(err)
	}
	if left, err := os.ReadDir(temp); err != nil || len(left) > 0 {
		t.Errorf("left behind: %v, %v", left, err)
	}
}

func TestLiveGamesAreRatedInEveryMode(t *testing.T) {
	modes := gameModes("")
	for i := range modes {
		modes[i].length = 0
	}
	err := Demo{}.server(definitions(modes), io.Discard).Run(t.Context(), func(_ *server.Server, c *client.Client) error {
		ctx, stop := context.WithCancel(t.Context())
		defer stop()
		ended := make(chan error, 1)
		go func() { ended <- newWorld(c, modes, 500, 1).live(ctx) }()
		for _, m := range modes {
			eventually(t, "a result in "+m.queue.GetName(), func() bool {
				return must(c.Admin.GetLadder(ctx, &pb.GetLadderRequest{Name: m.ladder.GetName()}))(t).GetStatus().GetResults() > 0
			})
		}
		stop()
		return <-ended
	})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("the traffic ended with %v", err)
	}
}

func TestAnInterruptDuringHistoryIsNoError(t *testing.T) {
	ctx, interrupt := context.WithTimeout(t.Context(), 500*time.Millisecond)
	defer interrupt()
	err := Demo{Players: 50, Duration: time.Hour}.Keep(ctx, io.Discard, func(Addresses) error {
		t.Error("ready after less than the hour")
		return nil
	})
	if err != nil {
		t.Error(err)
	}
}

func TestAKeptDemoListensWhereItIsTold(t *testing.T) {
	taken := must(new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0"))(t)
	defer taken.Close()
	for port, show := range map[string]Demo{"gRPC port": {Listen: taken.Addr().String()}, "HTTP port": {HTTPListen: taken.Addr().String()}} {
		show.Players, show.Matches, show.Duration = 50, 1, time.Minute
		err := show.Keep(t.Context(), io.Discard, func(Addresses) error { return errors.New("it found another") })
		if err == nil || !strings.Contains(err.Error(), port) {
			t.Errorf("with the %s taken: %v", port, err)
		}
	}
}
