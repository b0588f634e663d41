package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// The plot's edges within the SVG's view box, which page.html sets to 720 by 400.
const left, right, top, bottom = 70, 690, 15, 345

const (
	roughTicks = 6
	colours    = 8 // that page.html defines
)

// Chart is lines on two axes.
type Chart struct {
	X, Y  Axis
	Lines []Line
	Guide []Point // a dashed line of reference
}

// Axis is one of a chart's two. Format may be nil.
type Axis struct {
	Title  string
	Format func(float64) string
}

// Line is a named series.
type Line struct {
	Name   string
	Points []Point
}

// Point is a place on a chart, with a note for its tooltip.
type Point struct {
	X, Y float64
	Note string
}

// Plot is a Chart in the coordinates of its SVG.
type Plot struct {
	XTicks, YTicks []Tick
	Guide          string
	Traces         []Trace
}

// Tick is a label on an axis.
type Tick struct {
	At    float64
	Label string
}

// Trace is a Line that has been placed.
type Trace struct {
	Name, Path string
	Colour     int
	Dots       []Point
}

// Plot lays the chart out.
func (c *Chart) Plot() Plot {
	var xs, ys []float64
	for _, line := range append([]Line{{Points: c.Guide}}, c.Lines...) {
		for _, p := range line.Points {
			xs, ys = append(xs, p.X), append(ys, p.Y)
		}
	}
	x, y := newScale(xs, left, right), newScale(ys, bottom, top)
	trace := func(line Line) Trace {
		t := Trace{Name: line.Name}
		for _, p := range line.Points {
			dot := Point{x.place(p.X), y.place(p.Y), strings.TrimSpace(fmt.Sprintf("%s: %s, %s %s", line.Name, c.X.label(p.X), c.Y.label(p.Y), p.Note))}
			t.Dots, t.Path = append(t.Dots, dot), t.Path+fmt.Sprintf("%g,%g ", dot.X, dot.Y)
		}
		return t
	}

	plot := Plot{XTicks: x.ticks(c.X), YTicks: y.ticks(c.Y), Guide: trace(Line{Points: c.Guide}).Path}
	for i, line := range c.Lines {
		plot.Traces = append(plot.Traces, trace(line))
		plot.Traces[i].Colour = i % colours
	}
	return plot
}

func (a Axis) label(value float64) string {
	if a.Format != nil {
		return a.Format(value)
	}
	return strconv.FormatFloat(math.Round(value*1e4)/1e4, 'f', -1, 64)
}

// scale maps a range of values, widened to round numbers, onto a range of positions.
type scale struct{ low, high, step, from, to float64 }

func newScale(values []float64, from, to float64) scale {
	low, high := 0.0, 1.0
	if len(values) > 0 {
		low, high = slices.Min(values), slices.Max(values)
	}
	rough := max(high-low, math.Abs(high)*1e-3, 1e-3) / roughTicks
	step := math.Pow(10, math.Floor(math.Log10(rough)))
	for _, factor := range []float64{1, 2, 5, 10} {
		if step*factor >= rough {
			step *= factor
			break
		}
	}
	low = math.Floor(low/step) * step
	return scale{low, max(math.Ceil(high/step)*step, low+step), step, from, to}
}

func (s scale) place(value float64) float64 {
	return math.Round(10*(s.from+(value-s.low)/(s.high-s.low)*(s.to-s.from))) / 10
}

func (s scale) ticks(axis Axis) (ticks []Tick) {
	for value := s.low; value < s.high+s.step/2; value += s.step {
		ticks = append(ticks, Tick{s.place(value), axis.label(value)})
	}
	return ticks
}
