package simulate

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/skillserver/skillserver/internal/cli"
	"github.com/skillserver/skillserver/internal/report"
)

const (
	asDefined     = "as defined"
	fewestTickets = 10
)

// Print writes the sweep for a terminal.
func (s *Sweep) Print(w io.Writer) {
	s.Defined.Outcome.printSetting(w)
	for _, table := range []*report.Table{s.figures(), s.definitions()} {
		fmt.Fprintln(w)
		cli.Table(w, table.Header, table.Rows)
	}
}

// Page draws wait against fairness.
func (s *Sweep) Page() report.Page {
	defined := s.Defined.Outcome
	meanWait := measure{"mean wait", func(o *Outcome) float64 { return o.Waits.All.Mean }}
	longWait := measure{"99th percentile of wait", func(o *Outcome) float64 { return o.Waits.All.P99 }}
	spread := measure{"mean spread", func(o *Outcome) float64 { return o.Spread.Mean }}
	predicted := measure{"predicted", func(o *Outcome) float64 { return o.Predicted.Favourite.Mean }}
	actual := measure{"true", func(o *Outcome) float64 { return o.True.Favourite.Mean }}
	inBeta := report.Axis{Title: "mean spread, in beta"}
	return report.Page{
		Title:   "Wait against fairness: " + defined.Queue,
		Summary: defined.setting(),
		Sections: []report.Section{{
			Title: "Spread",
			Note:  "The strongest ticket of a match less the weakest. Each point is one definition from the tables below; lower and further left is better.",
			Chart: s.chart(meanWait, inBeta, spread),
		}, {
			Title: "The favourite's chance",
			Note:  "The gap between predicted and true comes from error in the ratings, which waiting does not mend.",
			Chart: s.chart(meanWait, report.Axis{Title: "mean chance of winning", Format: percent}, predicted, actual),
		}, {
			Title: "The longest waits",
			Note:  "What the same spreads cost the tickets that are hardest to match.",
			Chart: s.chart(longWait, inBeta, spread),
		}, {
			Title: "Figures",
			Note:  "Waits include unmatched tickets, at the time that they spent. The top 1% has a dash if it is under ten tickets. Chances are the favourite's.",
			Table: s.figures(),
		}, {
			Title: "Definitions",
			Note:  "Put a row's limits in the queue's definition to get its figures. The other fields are unchanged.",
			Table: s.definitions(),
		}, {
			Title: "Players",
			Table: &report.Table{Header: []string{"flag", "value"}, Rows: defined.Crowd.traits()},
		}},
	}
}

// measure is one figure of an outcome.
type measure struct {
	name string
	of   func(*Outcome) float64
}

// chart draws each measure against a wait: a line through the trials, and a dot for the definition.
func (s *Sweep) chart(wait measure, y report.Axis, measures ...measure) *report.Chart {
	chart := &report.Chart{X: report.Axis{Title: wait.name + ", in seconds"}, Y: y}
	for _, m := range measures {
		draw := func(name string, trials ...*Trial) {
			line := report.Line{Name: name}
			for _, t := range trials {
				if t.Outcome.Matches > 0 {
					line.Points = append(line.Points, report.Point{X: wait.of(t.Outcome), Y: m.of(t.Outcome), Note: "(" + s.label(t) + ")"})
				}
			}
			chart.Lines = append(chart.Lines, line)
		}
		draw(m.name, s.Trials...)
		draw(m.name+", "+asDefined, s.Defined)
	}
	return chart
}

func (s *Sweep) label(t *Trial) string {
	switch {
	case t == s.Defined:
		return asDefined
	case t.Stretch < 1:
		return fmt.Sprintf("%g× faster", 1/t.Stretch)
	case t.Stretch > 1:
		return fmt.Sprintf("%g× slower", t.Stretch)
	default:
		return "1×"
	}
}

func (s *Sweep) all() []*Trial { return append([]*Trial{s.Defined}, s.Trials...) }

func (s *Sweep) figures() *report.Table {
	table := &report.Table{Header: []string{"widening", "mean wait", "p99 wait", "top 1% wait", "unmatched", "refused", "spread", "predicted", "true"}}
	for _, t := range s.all() {
		o, fairness := t.Outcome, []string{"-", "-", "-"}
		if o.Matches > 0 {
			fairness = []string{betas(o.Spread.Mean), percent(o.Predicted.Favourite.Mean), percent(o.True.Favourite.Mean)}
		}
		table.Rows = append(table.Rows, append([]string{
			s.label(t), seconds(o.Waits.All.Mean), seconds(o.Waits.All.P99), meanOfFew(o.Waits.Top),
			strconv.Itoa(o.Waits.All.Unmatched), strconv.Itoa(o.Tickets.Unfit + o.Tickets.OverCapacity),
		}, fairness...))
	}
	return table
}

// meanOfFew gives a mean wait with the count that it rests on, unless that is too small to go by.
func meanOfFew(w Wait) string {
	if w.Tickets < fewestTickets {
		return "-"
	}
	return fmt.Sprintf("%s (%d tickets)", seconds(w.Mean), w.Tickets)
}

func (s *Sweep) definitions() *report.Table {
	fields := slices.DeleteFunc(slices.Clone(skillLimitNames[:]), func(field string) bool { return s.Trials[0].Limits[field] == "" })
	table := &report.Table{Header: append([]string{"widening"}, fields...)}
	for _, t := range s.all() {
		row := []string{s.label(t)}
		for _, field := range fields {
			row = append(row, cmp.Or(t.Limits[field], "unset"))
		}
		table.Rows = append(table.Rows, row)
	}
	return table
}
