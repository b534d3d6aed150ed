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
type Point struct {
	X, Y, Low, High float64
	// Label is written beside it.
	Label string
}

// Level is a horizontal reference line, with its name at its right end.
type Level struct {
	Name  string
	Value float64
	Style Style
}

// A series of more than mostMarks points marks only about sparseMarks, which do not run into each other.
const mostMarks, sparseMarks = 16, 5

func (p *Plot) describe() string { return p.Title + ": " + p.Y.Label + " against " + p.X.Label }

func (p *Plot) entries() (entries []entry) {
	for _, s := range p.Series {
		entries = append(entries, entry{s.Name, s.Style, !s.Scatter, !s.Bare})
	}
	for _, l := range p.Levels {
		entries = append(entries, entry{name: l.Name, style: l.Style, line: true})
	}
	return entries
}

// values returns what its axes must hold.
func (p *Plot) values() (xs, ys []float64) {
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
	return xs, ys
}

// frame returns the plot without its data. It shares each axis with the figure's panels that
// label theirs the same.
func (p *Plot) frame(f *Figure) *plot.Plot {
	var xs, ys []float64
	for _, other := range f.Panels {
		moreXs, moreYs := other.values()
		if other.X.Label == p.X.Label {
			xs = append(xs, moreXs...)
		}
		if other.Y.Label == p.Y.Label {
			ys = append(ys, moreYs...)
		}
	}
	frame := plot.New()
	frame.BackgroundColor = nil
	frame.Title.Text, frame.Title.TextStyle.Font, frame.Title.Padding = shorten(p.Title), sans(titleSize), 7
	p.X.apply(&frame.X, xs)
	p.Y.apply(&frame.Y, ys)
	return frame
}

func (p *Plot) draw(c draw.Canvas, f *Figure, key legend) {
	frame, room := p.frame(f), vg.Length(8)
	frame.Add(&plotter.Grid{Horizontal: gridLine, Vertical: gridLine}, contents{p, key})
	for _, other := range f.Panels {
		for _, l := range other.Levels {
			room = max(room, levelName(l.Name).width()+levelIndent+1)
		}
	}
	frame.Draw(draw.Crop(c, 2, -room, 2, -4))
}

func (p *Plot) shows(point Point) bool { return p.X.shows(point.X) && p.Y.shows(point.Y) }

// contents draws the data of a plot.
type contents struct {
	plot *Plot
	key  legend
}

// Plot implements plot.Plotter.
func (d contents) Plot(c draw.Canvas, frame *plot.Plot) {
	x, y := frame.Transforms(&c)
	var levels, points []label
	for _, l := range d.plot.Levels {
		if d.plot.Y.shows(l.Value) {
			style := d.key.style(l.Name)
			c.StrokeLine2(style.line(), c.Min.X, y(l.Value), c.Max.X, y(l.Value))
			levels = append(levels, label{l.Name, vg.Point{X: c.Max.X, Y: y(l.Value)}, style})
		}
	}
	// The first series matters most, so it goes on top.
	for number, s := range slices.Backward(d.plot.Series) {
		style := d.key.style(s.Name)
		bar := draw.LineStyle{Color: style.Colour, Width: 0.8}
		var line []vg.Point
		for _, point := range s.Points {
			if !d.plot.shows(point) {
				continue
			}
			at := vg.Point{X: x(point.X), Y: y(point.Y)}
			line, points = append(line, at), append(points, label{point.Label, at, style})
			if point.Low < point.High {
				low, high := y(max(point.Low, frame.Y.Min)), y(min(point.High, frame.Y.Max))
				c.StrokeLine2(bar, at.X, low, at.X, high)
				c.StrokeLine2(bar, at.X-2, low, at.X+2, low)
				c.StrokeLine2(bar, at.X-2, high, at.X+2, high)
			}
		}
		if !s.Scatter && len(line) > 1 {
			c.StrokeLines(style.line(), line)
		}
		stride := 1
		if !s.Scatter && len(line) > mostMarks {
			stride = len(line) / sparseMarks
		}
		for i := number % stride; i < len(line) && !s.Bare; i += stride {
			style.mark(c, line[i])
		}
	}
	labelLevels(c, levels)
	labelPoints(c, points)
}
