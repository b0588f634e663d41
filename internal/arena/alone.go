package arena

import (
	"context"
	"io"

	"github.com/skillserver/skillserver/client"
	"github.com/skillserver/skillserver/internal/server"
	"github.com/skillserver/skillserver/internal/standalone"
)

// RunAlone is [Arena.Run] with a server of its own, on the embedded store in dir.
// With no dir, it leaves nothing behind.
func (a Arena) RunAlone(ctx context.Context, dir string, progress io.Writer) (report *Report, err error) {
	if err := a.check(); err != nil { // before a mistake can leave a folder
		return nil, err
	}
	err = standalone.Server{Dir: dir, Errors: progress}.Run(ctx, func(_ *server.Server, c *client.Client) (err error) {
		report, err = a.Run(ctx, c, progress)
		return err
	})
	return report, err
}
