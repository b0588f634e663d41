//go:build unix

package test

import (
	"errors"
	"testing"

	"github.com/skillserver/skillserver/internal/cache/redistest"
	"github.com/skillserver/skillserver/test/rig"
)

// One server finds no such ticket, another then creates it, and the first goes on to find its
// player waiting. A refusal writes nothing, but must still not rest on reads from two moments.
func TestATicketDoesNotCollideWithItsOwnResend(t *testing.T) {
	t.Parallel()
	redis := redistest.Start(t)
	proxy := redistest.StartProxy(t, redis)
	slow := rig.Serve(t, "--redis", proxy.URL()+"?read_timeout="+rig.Patience.String())
	quick := rig.Serve(t, "--redis", redis.URL())
	ctx := rig.Context(t)

	secondRead := proxy.Hold(func(request []byte) bool { return has(request, command("hmget", "skillserver:{queue:1v1}:holders")) })
	answer := make(chan error, 1)
	go func() { answer <- slow.Join(ctx, "1v1", "ada") }()
	rig.Await(t, "the slow server to look for the player", func() error {
		if !secondRead.Sprung() {
			return errors.New("it has not")
		}
		return nil
	})
	must(t, quick.Join(ctx, "1v1", "ada"))
	secondRead.Release()
	must(t, <-answer)
}
