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

// Program is a command-line program.
type Program struct {
	Name, Description string
	// Commands is a kong grammar. A command's Run method may take a context.Context,
	// which ends on SIGINT or SIGTERM, and an *Output.
	Commands any
	// Examples has a command line on each line. A command's help shows those that begin with it.
	Examples string
	Vars     kong.Vars
}

// shared is the flags and commands of every program.
type shared struct {
	JSON bool `help:"Print one JSON object on standard output."`
	// A deployment may well have a SKILLSERVER_VERSION of its own.
	Version    versionFlag   `env:"-" help:"Print the version and exit."`
	Completion completionCmd `cmd:"" help:"Print a script that completes commands and flags in a shell."`
}

// Parser returns the program's parser, which also reads each flag from its SKILLSERVER_ variable.
func (p Program) Parser(options ...kong.Option) *kong.Kong {
	return kong.Must(p.Commands, append(options,
		kong.Name(p.Name),
		kong.Description(p.Description),
		p.Vars,
		kong.Embed(new(shared)),
		kong.DefaultEnvars("SKILLSERVER"),
		kong.ConfigureHelp(kong.HelpOptions{Compact: true}),
		kong.Help(p.printHelp),
		kong.BindToProvider(newOutput),
	)...)
}

// Main runs the command that the command line chooses, and exits if it fails.
func (p Program) Main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second signal ends the program at once

	parser, args := p.Parser(kong.BindTo(ctx, (*context.Context)(nil))), os.Args[1:]
	if len(args) > 1 && args[0] == completeWord {
		complete(os.Stdout, parser.Model.Node, args[1:])
		return
	}
	if len(args) == 0 {
		args, parser.Stdout = []string{"--help"}, os.Stderr
		parser.Exit = func(int) { os.Exit(1) }
	}
	parsed, err := parser.Parse(args)
	parser.FatalIfErrorf(err)
	if err := parsed.Run(); err != nil {
		fmt.Fprintf(os.Stderr, "%s: %s\n", p.Name, explain(err))
		os.Exit(1)
	}
}

func newOutput(parsed *kong.Context) *Output {
	out := &Output{Stdout: parsed.Stdout, Stderr: parsed.Stderr}
	for _, flag := range parsed.Model.Flags {
		if flag.Name == "json" {
			out.JSON = parsed.FlagValue(flag) == true
		}
	}
	return out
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
