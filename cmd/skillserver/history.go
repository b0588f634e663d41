package main

import (
	"context"

	"github.com/skillserver/skillserver/internal/cli"
	"github.com/skillserver/skillserver/internal/matchfile"
)

// historyFlags name a match history and say how to read it.
type historyFlags struct {
	File string `arg:"" help:"A match history; - is standard input."`
}

// open reads and checks the file. The caller closes the history.
func (f historyFlags) open(ctx context.Context, _ *cli.Output) (*matchfile.History, error) {
	return matchfile.Open(ctx, f.File, matchfile.Options{})
}
