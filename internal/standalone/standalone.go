// Package standalone gives a command a server of its own, for as long as it works.
package standalone

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"go.uber.org/zap/zapcore"

	"github.com/skillserver/skillserver/client"
	"github.com/skillserver/skillserver/internal/access"
	"github.com/skillserver/skillserver/internal/cache"
	"github.com/skillserver/skillserver/internal/cli"
	"github.com/skillserver/skillserver/internal/server"
)

// AnyPort is a free port on loopback.
const AnyPort = "127.0.0.1:0"

// Server is a real server on the embedded store.
type Server struct {
	Config server.Config // listens on [AnyPort] unless it says otherwise
	Dir    string        // of the store; with none, nothing is left behind
	Errors io.Writer     // takes what the server logs as errors
}

// Run starts the server, hands it to work with a client of it, and stops it when work returns.
func (s Server) Run(ctx context.Context, work func(*server.Server, *client.Client) error) (err error) {
	for _, address := range []string{s.Config.Listen, s.Config.HTTPListen} {
		// The server refuses these too, but its advice is for the flags of serve.
		if exposed, _ := access.Exposed(ctx, cmp.Or(address, AnyPort)); exposed {
			return fmt.Errorf("%s is beyond loopback, and this server has no keys", address)
		}
	}
	if s.Dir == "" {
		if s.Dir, err = os.MkdirTemp("", "skillserver-"); err != nil {
			return err
		}
		defer func() { err = errors.Join(err, os.RemoveAll(s.Dir)) }()
	}
	s.Config.Listen = cmp.Or(s.Config.Listen, AnyPort)
	s.Config.Logger = cli.NewLogger(s.Errors, zapcore.ErrorLevel)

	store, err := cache.OpenEmbedded(ctx, s.Dir, s.Config.Logger)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, store.Close()) }()

	running, err := server.Start(ctx, store, s.Config)
	if err != nil {
		return err
	}
	defer running.Stop()

	c, err := client.Dial(running.Addr())
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, c.Close()) }()
	return work(running, c)
}
