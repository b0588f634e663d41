package main

import (
	"context"
	"errors"
	"io"
	"os"
	"os/signal"
	"syscall"

	"go.uber.org/zap"
	"go.uber.org/zap/zapcore"

	"github.com/skillserver/skillserver/internal/access"
	"github.com/skillserver/skillserver/internal/cli"
	"github.com/skillserver/skillserver/internal/config"
	"github.com/skillserver/skillserver/internal/server"
)

type serveCmd struct {
	Listen     string        `default:"127.0.0.1:50051" placeholder:"HOST:PORT" help:"Where to serve gRPC (${default})."`
	HTTPListen string        `default:"127.0.0.1:8080" placeholder:"HOST:PORT" help:"Where to serve HTTP; empty for nowhere (${default})."`
	Store      storeFlags    `embed:""`
	Config     string        `placeholder:"FILE" help:"A YAML file of ladders and queues to put at start."`
	Model      string        `placeholder:"NAME" suggest:"${models}" help:"The default ladder's rating model."`
	LogLevel   zapcore.Level `default:"info" placeholder:"LEVEL" help:"debug, info, warn or error (${default})."`

	Access accessFlags `embed:"" group:"Access"`

	OTLPEndpoint string `name:"otlp-endpoint" group:"Observing" placeholder:"URL" help:"Send traces to this collector's gRPC port, such as http://127.0.0.1:4317."`
	Pprof        bool   `group:"Observing" help:"Serve profiles under /debug/pprof/ on the HTTP port."`
}

// accessFlags say who may call, and how much.
type accessFlags struct {
	APIKeys  string `name:"api-keys" placeholder:"FILE" help:"Require a key from this file of \"ROLE KEY\" lines; the roles are reader, game and admin."`
	Insecure bool   `help:"Listen beyond loopback even without keys."`

	TLSCert     string `name:"tls-cert" placeholder:"FILE" help:"Serve both ports with TLS under this certificate."`
	TLSKey      string `name:"tls-key" placeholder:"FILE" help:"That certificate's private key."`
	TLSClientCA string `name:"tls-client-ca" placeholder:"FILE" help:"Require clients to show a certificate from these authorities."`

	MaxMessageBytes   int `default:"4194304" placeholder:"N" help:"The largest request message or HTTP body (${default})."`
	MaxStreams        int `default:"100000" placeholder:"N" help:"The most streams that one key may have open (${default})."`
	MaxCallsPerSecond int `default:"50000" placeholder:"N" help:"The most calls that one key may start in a second (${default})."`
}

// Validate is called by kong.
func (c *serveCmd) Validate() error {
	if a := c.Access; min(a.MaxMessageBytes, a.MaxStreams, a.MaxCallsPerSecond) < 1 {
		return errors.New("--max-message-bytes, --max-streams and --max-calls-per-second must be at least 1")
	}
	if c.Pprof && c.HTTPListen == "" {
		return errors.New("--pprof needs --http-listen")
	}
	return nil
}

func (c *serveCmd) settings(log *zap.Logger) server.Config {
	a := c.Access
	return server.Config{
		Listen:       c.Listen,
		HTTPListen:   c.HTTPListen,
		Model:        c.Model,
		Logger:       log,
		APIKeys:      a.APIKeys,
		Insecure:     a.Insecure,
		TLS:          access.TLSFiles{Cert: a.TLSCert, Key: a.TLSKey, ClientCA: a.TLSClientCA},
		Limits:       access.Limits{MessageBytes: a.MaxMessageBytes, Streams: a.MaxStreams, CallsPerSecond: a.MaxCallsPerSecond},
		OTLPEndpoint: c.OTLPEndpoint,
		Pprof:        c.Pprof,
	}
}

func (c *serveCmd) Run(ctx context.Context, out *cli.Output) (err error) {
	defer cli.CollectSparingly()()
	log := cli.NewLogger(out.Stderr, c.LogLevel)
	settings := c.settings(log)
	hangups := make(chan os.Signal, 1)
	if settings.APIKeys != "" || settings.TLS.Cert != "" { // otherwise closing its terminal ends the server, as usual
		signal.Notify(hangups, syscall.SIGHUP)
	}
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
	for {
		select {
		case <-hangups:
			running.Reload()
		case <-ctx.Done():
			log.Info("stopping")
			return nil
		}
	}
}
