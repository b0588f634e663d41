package arena

import (
	"context"
	"errors"
	"io"
	"os"

	"go.uber.org/zap/zapcore"

	"github.com/skillserver/skillserver/client"
	"github.com/skillserver/skillserver/internal/cache"
	"github.com/skillserver/skillserver/internal/cli"
	"github.com/skillserver/skillserver/internal/server"
)

// RunAlone is [Arena.Run] with a server of its own, on the embedded store in dir.
// With no dir, it leaves nothing behind.
func (a Arena) RunAlone(ctx context.Context, dir string, progress io.Writer) (_ *Report, err error) {
	if err := a.check(); err != nil { // before a mistake can leave a folder
		return nil, err
	}
	if dir == "" {
		if dir, err = os.MkdirTemp("", "skillserver-arena-"); err != nil {
			return nil, err
		}
		defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	}

	log := cli.NewLogger(progress, zapcore.ErrorLevel)
	store, err := cache.OpenEmbedded(ctx, dir, log)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, store.Close()) }()

	running, err := server.Start(ctx, store, server.Config{Listen: "127.0.0.1:0", Logger: log})
	if err != nil {
		return nil, err
	}
	defer running.Stop()

	c, err := client.Dial(running.Addr())
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, c.Close()) }()
	return a.Run(ctx, c, progress)
}
