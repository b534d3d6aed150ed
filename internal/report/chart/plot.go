package chart

import (
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Plot is one panel of a figure.
type Plot struct {
	Title  string
	X, Y   Axis
	Series []Series
	Levels []Level
}

// Series is a line through points. Those that an axis cannot show are left out.
type Series struct {
	Name   string
	Points []Point
	Style  Style
	// Scatter leaves out the line, and Bare the marks.
	Scatter, Bare bool
}

// Point has an interval of Y if Low < High.
type Point struct{ X, Y, Low, High float64 }

// Level is a horizontal reference line.
type Level struct {
	Name  string
	Value float64
	Style Style
}

// mostMarks is the longest series whose marks do not run into each other.
const mostMarks = 30

func (s *Series) marked() bool { return s.Scatter || !s.Bare && len(s.Points) <= mostMarks }

func (p *Plot) describe() string { return p.Title + ": " + p.Y.Label + " against " + p.X.Label }

func (p *Plot) entries() (entries []entry) {
	for _, s := range p.Series {
		entries = append(entries, entry{s.Name, s.Style, !s.Scatter, s.marked()})
	}
	for _, l := range p.Levels {
		entries = append(entries, entry{name: l.Name, look: l.Style, line: true})
	}
	return entries
}

func (p *Plot) draw(c draw.Canvas, key legend) {
	var xs, ys []float64
	for _, s := range p.Series {
		for _, point := range s.Points {
			if p.shows(point) {
				xs, ys = append(xs, point.X), append(ys, point.Y)
				if point.Low < point.High {
					ys = append(ys, point.Low, point.High)
				}
			}
		}
	}
	for _, l := range p.Levels {
		ys = append(ys, l.Value)
	}
	chart := plot.New()
	chart.BackgroundColor = nil
	chart.Title.Text, chart.Title.TextStyle.Font, chart.Title.Padding = p.Title, sans(titleSize), 4
	chart.Add(&plotter.Grid{Horizontal: gridLine, Vertical: gridLine}, contents{p, key})
	p.X.apply(&chart.X, xs)
	p.Y.apply(&chart.Y, ys)
	chart.Draw(draw.Crop(c, 2, -8, 2, -2))
}

func (p *Plot) shows(point Point) bool { return p.X.shows(point.X) && p.Y.shows(point.Y) }

// contents draws the data of a plot.
type contents struct {
	plot *Plot
	key  legend
}

// Plot implements plot.Plotter.
func (d contents) Plot(c draw.Canvas, chart *plot.Plot) {
	x, y := chart.Transforms(&c)
	for _, l := range d.plot.Levels {
		if d.plot.Y.shows(l.Value) {
			c.StrokeLine2(d.key.look(l.Name).line(), c.Min.X, y(l.Value), c.Max.X, y(l.Value))
		}
	}
	// The first series matters most, so it goes on top.
	for _, s := range slices.Backward(d.plot.Series) {
		look := d.key.look(s.Name)
		bar := draw.LineStyle{Color: look.line().Color, Width: 0.8}
		var line []vg.Point
		for _, point := range s.Points {
			if !d.plot.shows(point) {
				continue
			}
			at := vg.Point{X: x(point.X), Y: y(point.Y)}
			line = append(line, at)
			if point.Low < point.High {
				low, high := y(max(point.Low, chart.Y.Min)), y(min(point.High, chart.Y.Max))
				c.StrokeLine2(bar, at.X, low, at.X, high)
				c.StrokeLine2(bar, at.X-2, low, at.X+2, low)
				c.StrokeLine2(bar, at.X-2, high, at.X+2, high)
			}
		}
		if !s.Scatter && len(line) > 1 {
			c.StrokeLines(look.line(), line)
		}
		if s.marked() {
			for _, at := range line {
				look.mark(c, at)
			}
		}
	}
}
