// Package report writes self-contained HTML pages of tables and charts. They have no
// scripts and load nothing, so they can be mailed or archived as they are.
package report

import (
	_ "embed"
	"html/template"
	"io"
)

//go:embed page.html
var layout string

var pageTemplate = template.Must(template.New("page").Parse(layout))

// Page is one report.
type Page struct {
	Title, Summary string
	Sections       []Section
}

// Section has a heading and whichever of the other parts are set.
type Section struct {
	Title, Note string
	Table       *Table
	Chart       *Chart
	Intervals   Intervals
}

// Table is text in rows.
type Table struct {
	Header []string
	Rows   [][]string
}

// Write renders the page. All its text is escaped.
func (p Page) Write(w io.Writer) error { return pageTemplate.Execute(w, p) }

// Interval is an estimate and how far it may be out either way.
type Interval struct {
	Name, Note    string
	Value, Margin float64
}

// Intervals are drawn one above another on a shared scale.
type Intervals []Interval

// Bar is an Interval placed on its scale, in percent.
type Bar struct {
	Interval
	From, At, To float64
}

// Bars lays the intervals out.
func (is Intervals) Bars() []Bar {
	var ends []float64
	for _, i := range is {
		ends = append(ends, i.Value-i.Margin, i.Value+i.Margin)
	}
	s := newScale(ends, 2, 98)
	bars := make([]Bar, len(is))
	for n, i := range is {
		bars[n] = Bar{i, s.place(i.Value - i.Margin), s.place(i.Value), s.place(i.Value + i.Margin)}
	}
	return bars
}
