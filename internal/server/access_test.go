package server_test

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"go.uber.org/zap"
	"google.golang.org/grpc/codes"

	"github.com/skillserver/skillserver/client"
	"github.com/skillserver/skillserver/internal/access"
	"github.com/skillserver/skillserver/internal/cli"
	"github.com/skillserver/skillserver/internal/server"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

// withConfig starts a server on two loopback ports. Its client has no key.
func withConfig(t *testing.T, config server.Config) *fixture {
	t.Helper()
	t.Parallel()
	config.Listen, config.HTTPListen, config.Logger = "127.0.0.1:0", "127.0.0.1:0", zap.NewNop()
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	t.Cleanup(cancel)
	f := &fixture{T: t, ctx: ctx, store: embeddedStore(t, t.TempDir())}
	var err error
	f.server, err = server.Start(ctx, f.store, config)
	f.ok(err)
	t.Cleanup(f.server.Stop)
	return f.as(cli.Remote{})
}

// as returns a fixture whose client is that of a command with these flags.
func (f *fixture) as(flags cli.Remote) *fixture {
	f.Helper()
	flags.Server = f.server.Addr()
	c, err := flags.Dial()
	f.ok(err)
	f.Cleanup(func() { _ = c.Close() })
	other := *f
	other.Client = c
	return &other
}

// keyFile has a key for each role, named after it.
func keyFile(t *testing.T) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "keys")
	if err := os.WriteFile(path, []byte("reader reader-key\ngame game-key\nadmin admin-key\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestEachRoleIncludesThoseBelowIt(t *testing.T) {
	f := withConfig(t, server.Config{APIKeys: keyFile(t)})
	const ok, unknown, denied = codes.OK, codes.Unauthenticated, codes.PermissionDenied
	for key, want := range map[string][3]codes.Code{
		"":           {unknown, unknown, unknown},
		"wrong":      {unknown, unknown, unknown},
		"reader-key": {ok, denied, denied},
		"game-key":   {ok, ok, denied},
		"admin-key":  {ok, ok, ok},
	} {
		caller := f.as(cli.Remote{APIKey: key})
		_, err := caller.Ratings.ListLeaderboard(f.ctx, &pb.ListLeaderboardRequest{})
		f.fails(err, want[0], "")
		_, err = caller.tryReport(result("m", "ann", "bob"))
		f.fails(err, want[1], "")
		_, err = caller.tryPutLadder(&pb.Ladder{Name: "new"})
		f.fails(err, want[2], "")
	}
}

func TestARevokedKeysStreamsEnd(t *testing.T) {
	keys := keyFile(t)
	f := withConfig(t, server.Config{APIKeys: keys})
	game, admin := f.as(cli.Remote{APIKey: "game-key"}), f.as(cli.Remote{APIKey: "admin-key"})
	game.create(ticket("1v1", "t", "ann"))
	revoked, kept := game.watch("1v1", "t"), admin.watch("1v1", "t")
	for _, watch := range []pb.MatchmakingService_WatchTicketClient{revoked, kept} {
		_, err := watch.Recv()
		f.ok(err)
	}
	results, err := game.Ratings.StreamResults(f.ctx)
	f.ok(err)
	f.ok(results.Send(&pb.StreamResultsRequest{Result: result("m", "ann", "bob")}))
	_, err = results.Recv()
	f.ok(err)

	f.ok(os.WriteFile(keys, []byte("admin admin-key"), 0o600))
	_, err = revoked.Recv()
	f.fails(err, codes.Unauthenticated, "revoked")
	_, err = results.Recv()
	f.fails(err, codes.Unauthenticated, "revoked")

	admin.cancel("1v1", "t")
	_, err = kept.Recv()
	f.ok(err)
}

func TestLimitsAreNamedWhenTheyRefuse(t *testing.T) {
	f := withConfig(t, server.Config{Limits: access.Limits{MessageBytes: 500, Streams: 1}})
	_, err := f.tryReport(result(strings.Repeat("m", 501), "ann", "bob"))
	f.fails(err, codes.ResourceExhausted, "500")
	_, err = f.Ratings.ListLeaderboard(f.ctx, &pb.ListLeaderboardRequest{PageSize: 1001})
	f.fails(err, codes.InvalidArgument, "the limit is 1000")

	f.create(ticket("1v1", "t", "ann"))
	first := f.watch("1v1", "t")
	_, err = first.Recv()
	f.ok(err)
	_, err = f.watch("1v1", "t").Recv()
	f.fails(err, codes.ResourceExhausted, "limit of 1 open streams")

	f.cancel("1v1", "t")
	for err = nil; err == nil; {
		_, err = first.Recv()
	}
	_, err = f.watch("1v1", "t").Recv()
	f.ok(err)
}

func TestCallsOverTheRateAreRefused(t *testing.T) {
	f := withConfig(t, server.Config{Limits: access.Limits{CallsPerSecond: 1}})
	var err error
	for err == nil {
		_, err = f.Admin.ListQueues(f.ctx, &pb.ListQueuesRequest{})
	}
	f.fails(err, codes.ResourceExhausted, "limit of 1 calls a second")
	f.same("reason", client.Reason(err), "TOO_MANY_CALLS")
}
