// Package cli holds what skillserver and loadgen share as command-line programs.
package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/alecthomas/kong"
	"google.golang.org/grpc/status"
)

// Main parses the command line into commands, a kong grammar, runs the chosen one and exits.
// A command's Run method may take a context.Context, which ends on SIGINT or SIGTERM, and an *Output.
func Main(name, description string, commands any, options ...kong.Option) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second signal ends the program at once

	var shared struct {
		JSON bool `help:"Print one JSON object on standard output."`
	}
	parsed := kong.Parse(commands, append(options,
		kong.Name(name),
		kong.Description(description),
		kong.Embed(&shared),
		kong.DefaultEnvars("SKILLSERVER"),
		kong.ConfigureHelp(kong.HelpOptions{Compact: true}),
		kong.BindTo(ctx, (*context.Context)(nil)),
	)...)
	if err := parsed.Run(&Output{JSON: shared.JSON, Stdout: os.Stdout, Stderr: os.Stderr}); err != nil {
		fmt.Fprintf(os.Stderr, "%s: %s\n", name, explain(err))
		os.Exit(1)
	}
}

// explain words an error without gRPC's "rpc error: code = … desc =" wrapping.
func explain(err error) string {
	var failed interface {
		error
		GRPCStatus() *status.Status
	}
	if !errors.As(err, &failed) {
		return err.Error()
	}
	s := failed.GRPCStatus()
	return strings.Replace(err.Error(), failed.Error(), fmt.Sprintf("%s (%s)", s.Message(), s.Code()), 1)
}
