package main

import (
	"context"
	"errors"
	"fmt"
	"io"

	"go.uber.org/zap/zapcore"

	"github.com/skillserver/skillserver/internal/cache"
	"github.com/skillserver/skillserver/internal/cli"
	"github.com/skillserver/skillserver/internal/ladder"
)

type backupCmd struct {
	File  string     `arg:"" help:"The file to write."`
	Store storeFlags `embed:""`
}

func (c *backupCmd) Run(ctx context.Context, out *cli.Output) error {
	if err := cli.WriteFile(c.File, func(w io.Writer) error { return c.copy(ctx, out, w) }); err != nil {
		return err
	}
	contents, err := cache.CheckBackup(c.File)
	if err != nil {
		return err
	}
	return printContents(out, "Backed up", contents)
}

func (c *backupCmd) copy(ctx context.Context, out *cli.Output, to io.Writer) error {
	if c.Store.Redis == "" {
		dir, err := c.Store.folder()
		if err != nil {
			return err
		}
		return cache.BackUpFolder(dir, to)
	}
	c.Store.AllowEviction = true // all the more reason for a backup
	store, err := c.Store.open(ctx, cli.NewLogger(out.Stderr, zapcore.ErrorLevel))
	if err != nil {
		return err
	}
	return errors.Join(ladder.NewService(store).BackUp(ctx, to), store.Close())
}

func printContents(out *cli.Output, done string, contents cache.Contents) error {
	return out.Print(contents, func(w io.Writer) {
		fmt.Fprintf(w, "%s the ladders %q and the queues %q.\n", done, contents.Ladders, contents.Queues)
		if len(contents.Classifiers) > 0 {
			fmt.Fprintf(w, "%s the classifiers %q.\n", done, contents.Classifiers)
		}
	})
}
