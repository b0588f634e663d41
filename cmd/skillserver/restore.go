package main

import (
	"context"
	"errors"

	"go.uber.org/zap/zapcore"

	"github.com/skillserver/skillserver/internal/cli"
)

type restoreCmd struct {
	File  string     `arg:"" help:"A file from backup. No server may be using the store."`
	Store storeFlags `embed:""`
}

func (c *restoreCmd) Run(ctx context.Context, out *cli.Output) error {
	store, err := c.Store.open(ctx, cli.NewLogger(out.Stderr, zapcore.WarnLevel))
	if err != nil {
		return err
	}
	contents, err := store.Restore(ctx, c.File)
	if err := errors.Join(err, store.Close()); err != nil {
		return err
	}
	return printContents(out, "Restored", contents)
}
