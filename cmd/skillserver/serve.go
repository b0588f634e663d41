package main

import (
	"cmp"
	"context"
	"errors"
	"io"

	"go.uber.org/zap"
	"go.uber.org/zap/zapcore"

	"github.com/skillserver/skillserver/internal/cache"
	"github.com/skillserver/skillserver/internal/cli"
	"github.com/skillserver/skillserver/internal/config"
	"github.com/skillserver/skillserver/internal/server"
)

// storeFlags choose between the embedded store and a real Redis.
type storeFlags struct {
	Data  string `xor:"store" placeholder:"DIR" help:"The embedded store's folder (skillserver-data)."`
	Redis string `xor:"store" placeholder:"URL" help:"Use this Redis instead, such as redis://127.0.0.1:6379."`
}

func (f storeFlags) open(ctx context.Context, log *zap.Logger) (*cache.Store, error) {
	cache.LogDriverTo(log)
	if f.Redis != "" {
		return cache.Open(ctx, f.Redis)
	}
	return cache.OpenEmbedded(ctx, cmp.Or(f.Data, "skillserver-data"), log)
}

type serveCmd struct {
	Listen     string        `default:"127.0.0.1:50051" placeholder:"HOST:PORT" help:"Where to serve gRPC (${default})."`
	HTTPListen string        `default:"127.0.0.1:8080" placeholder:"HOST:PORT" help:"Where to serve HTTP; empty for nowhere (${default})."`
	Store      storeFlags    `embed:""`
	Config     string        `placeholder:"FILE" help:"A YAML file of ladders and queues to put at start."`
	Model      string        `placeholder:"NAME" help:"The default ladder's rating model."`
	LogLevel   zapcore.Level `default:"info" placeholder:"LEVEL" help:"debug, info, warn or error (${default})."`
}

func (c *serveCmd) Run(ctx context.Context, out *cli.Output) (err error) {
	log := cli.NewLogger(out.Stderr, c.LogLevel)
	settings := server.Config{Listen: c.Listen, HTTPListen: c.HTTPListen, Model: c.Model, Logger: log}
	if c.Config != "" {
		if settings.Definitions, err = config.Load(c.Config); err != nil {
			return err
		}
	}
	store, err := c.Store.open(ctx, log)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, store.Close()) }()

	running, err := server.Start(ctx, store, settings)
	if err != nil {
		return err
	}
	defer running.Stop()
	// The log has the addresses for people; a script that asked for port 0 gets them here.
	if err := out.Print(map[string]string{"grpc": running.Addr(), "http": running.HTTPAddr()}, func(io.Writer) {}); err != nil {
		return err
	}
	<-ctx.Done()
	log.Info("stopping")
	return nil
}
