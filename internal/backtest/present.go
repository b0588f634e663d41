package backtest

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"time"

	"github.com/skillserver/skillserver/internal/cli"
	"github.com/skillserver/skillserver/internal/report"
)

// thinBin is the fewest matches whose win rate is worth a point on a chart.
const thinBin = 10

// Print writes the outcome for a terminal.
func (o *Outcome) Print(w io.Writer) {
	fmt.Fprintf(w, "%s\n\n", o.summary())
	table := o.table()
	cli.Table(w, table.Header, table.Rows)
	fmt.Fprintf(w, "\n%s\n", legend)
	for _, name := range slices.Sorted(maps.Keys(o.Unsuited)) {
		fmt.Fprintf(w, "Left out %s: %s\n", name, o.Unsuited[name])
	}
}

const legend = `Lower is better, except for accuracy. A coin has a log loss of 0.6931.
The gap is to the best model, with its 95% interval. Calibration is how far
favourites' win rates were from their predicted chances.`

func (o *Outcome) summary() string {
	return fmt.Sprintf("%d matches of %d players. The first half warms up, and %d matches of the second are scored.",
		o.Matches, o.Players, o.Models[0].Scored)
}

func (o *Outcome) table() *report.Table {
	table := &report.Table{Header: []string{"MODEL", "LOG LOSS", "GAP", "BRIER", "ACCURACY", "CALIBRATION"}}
	for i, s := range o.Models {
		gap := "best"
		if i > 0 {
			gap = fmt.Sprintf("+%.4f ± %.4f", s.Gap, s.GapMargin)
		}
		table.Rows = append(table.Rows, []string{
			s.Model, fmt.Sprintf("%.4f", s.LogLoss), gap, fmt.Sprintf("%.4f", s.Brier),
			fmt.Sprintf("%.1f%%", 100*s.Accuracy), fmt.Sprintf("%.1f%%", 100*s.Calibration),
		})
	}
	return table
}

// Page returns the outcome as a report on the named history.
func (o *Outcome) Page(history string) report.Page {
	best := o.Models[0]
	page := report.Page{Title: "Backtest of " + history, Summary: o.summary(), Sections: []report.Section{
		{Title: "Models", Note: legend, Table: o.table()},
		{Title: "Calibration", Note: "A model below the dashed line is overconfident.", Chart: o.calibration()},
		{Title: "Loss over time", Note: "The scored half, in stretches of equal numbers of matches.", Chart: o.lossOverTime()},
		{Title: "Top ratings", Note: "Under " + best.Model + " at the end of the history, with 95% intervals.", Intervals: best.intervals()},
	}}
	for _, s := range o.Models {
		if len(s.Learnt) > 0 {
			page.Sections = append(page.Sections, report.Section{Title: "What " + s.Model + " learnt", Table: s.lessons()})
		}
	}
	return page
}

func (o *Outcome) calibration() *report.Chart {
	percent := func(chance float64) string { return fmt.Sprintf("%.0f%%", 100*chance) }
	chart := &report.Chart{
		X:     report.Axis{Title: "The favourite's predicted chance", Format: percent},
		Y:     report.Axis{Title: "How often the favourite won", Format: percent},
		Guide: []report.Point{{X: 0.5, Y: 0.5}, {X: 1, Y: 1}},
	}
	for _, s := range o.Models {
		line := report.Line{Name: s.Model}
		for _, bin := range s.Reliability {
			if bin.Matches >= min(thinBin, float64(s.Scored)/bins) {
				line.Points = append(line.Points, report.Point{X: bin.Predicted, Y: bin.Actual})
			}
		}
		chart.Lines = append(chart.Lines, line)
	}
	return chart
}

func (o *Outcome) lossOverTime() *report.Chart {
	chart := &report.Chart{X: report.Axis{Title: "Matches scored"}, Y: report.Axis{Title: "Log loss"}}
	if eras := o.Models[0].Eras; eras[0].Until.Before(eras[len(eras)-1].Until) {
		chart.X.Title += ", up to " + eras[len(eras)-1].Until.Format(time.DateOnly)
	}
	for _, s := range o.Models {
		line, scored := report.Line{Name: s.Model}, 0
		for _, era := range s.Eras {
			scored += era.matches
			line.Points = append(line.Points, report.Point{X: float64(scored), Y: era.LogLoss, Note: era.Until.Format(time.DateOnly)})
		}
		chart.Lines = append(chart.Lines, line)
	}
	return chart
}

func (s *Standing) intervals() (intervals report.Intervals) {
	for _, l := range s.Leaders {
		intervals = append(intervals, report.Interval{Name: l.ID, Value: l.Mu, Margin: z95 * l.Sigma, Note: fmt.Sprintf("%d games", l.Games)})
	}
	return intervals
}

func (s *Standing) lessons() *report.Table {
	table := &report.Table{Header: []string{"CONSTANT", "VALUE"}}
	for _, name := range slices.Sorted(maps.Keys(s.Learnt)) {
		table.Rows = append(table.Rows, []string{name, fmt.Sprintf("%.2f", s.Learnt[name])})
	}
	return table
}
