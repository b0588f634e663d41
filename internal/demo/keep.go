package demo

import (
	"cmp"
	"context"
	"fmt"
	"io"

	"github.com/skillserver/skillserver/client"
	"github.com/skillserver/skillserver/internal/server"
	"github.com/skillserver/skillserver/internal/standalone"
)

// minKeptPlayers lets the largest match form although some are always elsewhere.
const minKeptPlayers = 50

// Addresses says where a demo that stays up can be reached.
type Addresses struct {
	Dashboard string `json:"dashboard"`
	GRPC      string `json:"grpc"`
	HTTP      string `json:"http"`
}

// WriteText writes the addresses for a person.
func (a Addresses) WriteText(w io.Writer) {
	fmt.Fprintf(w, "Dashboard: %s\ngRPC:      %s\n\nPlayers keep coming until you press Ctrl-C.\n", a.Dashboard, a.GRPC)
}

// Keep gives a game some history, calls ready, and has people play it until ctx ends,
// which is no error. It leaves nothing behind.
func (d Demo) Keep(ctx context.Context, progress io.Writer, ready func(Addresses) error) error {
	if err := d.check(minKeptPlayers); err != nil {
		return err
	}
	d.HTTPListen = cmp.Or(d.HTTPListen, standalone.AnyPort)
	modes := gameModes(d.Model)
	// An interrupt ends the work below, so that whatever else fails is worth reporting.
	return d.server(definitions(modes), progress).Run(context.WithoutCancel(ctx), func(running *server.Server, c *client.Client) error {
		fmt.Fprintf(progress, "%d players with hidden skills are making some history...\n\n", d.Players)
		w := newWorld(c, modes, d.Players, d.Seed)
		err := w.makeHistory(ctx, d.Matches, d.Duration)
		if err == nil {
			err = ready(Addresses{Dashboard: running.DashboardURL(), GRPC: running.Addr(), HTTP: running.HTTPAddr()})
		}
		if err == nil {
			err = w.live(ctx)
		}
		if ctx.Err() != nil {
			return nil
		}
		return err
	})
}
