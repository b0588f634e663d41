package main

import (
	"context"
	"fmt"

	"github.com/skillserver/skillserver/internal/cli"
	"github.com/skillserver/skillserver/internal/matchfile"
)

// historyFlags name a match history and say how to read it.
type historyFlags struct {
	File            string            `arg:"" help:"A match history as CSV or JSON Lines, plain or gzipped; - is standard input."`
	Column          map[string]string `group:"Reading the file" placeholder:"NAME=YOURS" mapsep:"none" help:"Take a column for a usual one, by title or number, as in player=Nick; NAME= ignores one. Repeatable."`
	DateOrder       string            `group:"Reading the file" placeholder:"dmy|mdy|ymd" suggest:"dmy,mdy,ymd" help:"How to read a date such as 01/02/03."`
	Decimal         string            `group:"Reading the file" placeholder:"point|comma" help:"The decimal mark, for a number such as 1,234."`
	Encoding        string            `group:"Reading the file" placeholder:"NAME" help:"The character set, if it is not Unicode or Windows-1252."`
	PlayerSeparator string            `group:"Reading the file" placeholder:"TEXT" help:"What stands between team-mates in one cell, or none."`
	IDPrefix        string            `group:"Reading the file" placeholder:"TEXT" help:"Put this before every match id."`
	KeepIDs         bool              `group:"Reading the file" name:"keep-ids" help:"Add no suffix to match ids that are plain numbers."`
	SkipBad         bool              `group:"Reading the file" help:"Go on without the matches that have a bad row."`
}

// open reads and checks the file, and says how it was understood. The caller closes the history.
func (f historyFlags) open(ctx context.Context, out *cli.Output) (*matchfile.History, error) {
	history, err := matchfile.Open(ctx, f.File, matchfile.Options{
		Columns:         f.Column,
		DateOrder:       f.DateOrder,
		Decimal:         f.Decimal,
		Encoding:        f.Encoding,
		PlayerSeparator: f.PlayerSeparator,
		IDPrefix:        f.IDPrefix,
		KeepIDs:         f.KeepIDs,
		SkipBad:         f.SkipBad,
	})
	if err != nil {
		return nil, err
	}
	for _, note := range history.Notes() {
		fmt.Fprintln(out.Stderr, cli.Text(note))
	}
	for _, fault := range history.Faults() {
		fmt.Fprintln(out.Stderr, "skipped", cli.Text(fault.Error()))
	}
	if skipped := history.Skipped(); skipped > len(history.Faults()) {
		fmt.Fprintf(out.Stderr, "skipped %d in all\n", skipped)
	}
	return history, nil
}
