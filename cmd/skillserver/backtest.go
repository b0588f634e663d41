package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"runtime/debug"
	"slices"

	"github.com/skillserver/skillserver/internal/backtest"
	"github.com/skillserver/skillserver/internal/cli"
	"github.com/skillserver/skillserver/internal/config"
	"github.com/skillserver/skillserver/internal/ladder"
	"github.com/skillserver/skillserver/internal/matchfile"
	"github.com/skillserver/skillserver/internal/skill"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

type backtestCmd struct {
	History historyFlags `embed:""`
	Model   []string     `placeholder:"NAME" suggest:"${models}" help:"A model to score, at its defaults. Repeatable; unset is all that suit the history."`
	Config  string       `placeholder:"FILE" help:"Also score the ladders in this YAML file, such as one from tune."`
	Report  string       `placeholder:"FILE" help:"Also write a page of charts, such as out.html."`
}

func (c *backtestCmd) Run(ctx context.Context, out *cli.Output) error {
	entrants, err := c.entrants()
	if err != nil {
		return err
	}
	if cli.SameFile(c.Report, c.History.File) {
		return errors.New("--report would overwrite the history")
	}
	history, err := c.History.open(ctx, out)
	if err != nil {
		return err
	}
	defer history.Close()

	noteLeftOut(history, out)
	debug.SetGCPercent(300) // the heap is small, and nearly all that is allocated dies at once
	bar := cli.NewProgress(out.Stderr, "Backtesting", history.Len())
	outcome, err := backtest.Run(ctx, history, entrants, bar.Add)
	if bar.Clear(); err != nil {
		return err
	}
	if err := out.Print(outcome, outcome.Print); err != nil || c.Report == "" {
		return err
	}
	return cli.WriteFile(c.Report, func(w io.Writer) error { return outcome.Page(filepath.Base(c.History.File)).Write(w) })
}

func (c *backtestCmd) entrants() (entrants []backtest.Entrant, err error) {
	names := slices.Compact(slices.Sorted(slices.Values(c.Model)))
	if len(names) == 0 {
		for _, spec := range skill.Specs() {
			names = append(names, spec.Name)
		}
	}
	for _, name := range names {
		model, err := skill.New(name, nil)
		if err != nil {
			return nil, err
		}
		entrants = append(entrants, backtest.Entrant{Name: name, Model: model})
	}

	var configured *pb.Config
	if c.Config != "" {
		if configured, err = config.Load(c.Config); err != nil {
			return nil, err
		}
	}
	for _, l := range configured.GetLadders() {
		if l.GetPeriods() != nil {
			return nil, fmt.Errorf("ladder %q has rating periods, and a backtest rates each match at once", ladder.Name(l.GetName()))
		}
		model, err := ladder.Model(l)
		if err != nil {
			return nil, err
		}
		entrants = append(entrants, backtest.Entrant{Name: "ladder " + ladder.Name(l.GetName()), Model: model})
	}
	return entrants, nil
}

// noteLeftOut says so if a file is a ladder's log, of which only the results can be scored.
func noteLeftOut(history *matchfile.History, out *cli.Output) {
	for first, err := range history.Entries() {
		if err == nil && first.Result == nil {
			fmt.Fprintln(out.Stderr, "only results are used: any ratings and definitions in the file are left out")
		}
		return
	}
}
