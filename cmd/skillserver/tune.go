package main

import (
	"context"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/skillserver/skillserver/internal/cli"
	"github.com/skillserver/skillserver/internal/config"
	"github.com/skillserver/skillserver/internal/skill"
	"github.com/skillserver/skillserver/internal/tune"
	pb "github.com/skillserver/skillserver/proto/skillserver/v1"
)

type tuneCmd struct {
	History historyFlags       `embed:""`
	Model   string             `required:"" placeholder:"NAME" suggest:"${models}" help:"The model to fit."`
	Grid    map[string]string  `placeholder:"PARAM=V1,V2" help:"Try every combination of these values instead of running the optimiser. Repeatable."`
	Param   map[string]float64 `placeholder:"PARAM=V" help:"Fix a parameter. Repeatable."`
	Trials  int                `default:"300" placeholder:"N" help:"The most trials that the optimiser makes (${default})."`
	Ladder  string             `default:"default" placeholder:"NAME" help:"The name in the printed definition (${default})."`
}

func (c *tuneCmd) Run(ctx context.Context, out *cli.Output) error {
	search, err := c.search()
	if err != nil {
		return err
	}
	history, err := c.History.open(ctx, out)
	if err != nil {
		return err
	}
	defer history.Close()

	noteLeftOut(history, out)
	bar := cli.NewProgress(out.Stderr, "Tuning", search.Trials())
	fit, err := search.Run(ctx, history, func(best float64) { bar.Step(fmt.Sprintf("Tuning: best %.4f", best)) })
	if bar.Clear(); err != nil {
		return err
	}
	definition, err := config.Format(&pb.Config{Ladders: []*pb.Ladder{{Name: c.Ladder, Model: fit.Model, Params: fit.Params}}})
	if err != nil {
		return err
	}
	return out.Print(fit, func(w io.Writer) {
		fmt.Fprintf(w, "# The best of %d trials on the first half of the history.\n", fit.Trials)
		fmt.Fprintf(w, "# Log loss on the second half: %.4f, against %.4f at the defaults (± %.4f).\n", fit.LogLoss, fit.DefaultLogLoss, fit.Margin)
		if fit.LogLoss > fit.DefaultLogLoss {
			fmt.Fprintln(w, "# The defaults did better, so keep them: these values fit only the first half.")
		} else if fit.LogLoss > fit.DefaultLogLoss-fit.Margin {
			fmt.Fprintln(w, "# That is no clear gain, so the defaults will do as well.")
		}
		fmt.Fprintf(w, "%s", definition)
	})
}

func (c *tuneCmd) search() (tune.Search, error) {
	spec, err := skill.Lookup(c.Model)
	if err != nil {
		return tune.Search{}, err
	}
	search := tune.Search{Spec: spec, Grid: make(map[string][]float64), Fixed: c.Param, Budget: c.Trials}
	for name, list := range c.Grid {
		for text := range strings.SplitSeq(list, ",") {
			value, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
			if err != nil {
				return search, fmt.Errorf("--grid %s: %q is not a number", name, text)
			}
			search.Grid[name] = append(search.Grid[name], value)
		}
	}
	return search, search.Check()
}
