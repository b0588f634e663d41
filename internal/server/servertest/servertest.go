// Package servertest runs a real server inside a test.
package servertest

import (
	"testing"

	"go.uber.org/zap"

	"github.com/skillserver/skillserver/internal/cache"
	"github.com/skillserver/skillserver/internal/server"
)

// Start serves a fresh embedded store on loopback until the test ends, and returns the gRPC address.
func Start(tb testing.TB) string {
	tb.Helper()
	store, err := cache.OpenEmbedded(tb.Context(), tb.TempDir(), zap.NewNop())
	if err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(func() {
		if err := store.Close(); err != nil {
			tb.Error(err)
		}
	})
	return StartOn(tb, store).Addr()
}

// StartOn is Start for a store that the test has opened.
func StartOn(tb testing.TB, store *cache.Store) *server.Server {
	tb.Helper()
	running, err := server.Start(tb.Context(), store, server.Config{Listen: "127.0.0.1:0", Logger: zap.NewNop()})
	if err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(running.Stop)
	return running
}
