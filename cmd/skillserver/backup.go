package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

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
	if dir, _ := c.Store.folder(); dir != "" && cli.SameFile(filepath.Dir(c.File), dir) {
		return errors.New("a backup belongs outside the store's folder")
	}
	var contents cache.Contents
	// It is checked before it can replace an earlier one.
	err := cli.WriteFileAs(c.File, 0o600, func(draft *os.File) (err error) {
		if err = c.copy(ctx, out, draft); err == nil {
			contents, err = cache.CheckBackup(draft.Name())
		}
		return err
	})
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
	c.Store.AllowEviction, c.Store.RedisReplicas = true, 0 // a store in trouble is all the more reason for a backup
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
