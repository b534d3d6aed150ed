package chart

import (
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Style is how a series is drawn. Dashes and marks differ along with colours, so that a figure
// reads in grey print. The zero value takes the figure's next [Hue].
type Style struct {
	Colour color.NRGBA
	// Dash and Mark pick a pattern and a shape. 0 is a solid line, and a circle.
	Dash, Mark int
	// Minor makes the line thin and the marks hollow, as for a control. A legend lists those last.
	Minor bool
}

// hues are those of Okabe and Ito, which stay apart under colour blindness, without their yellow.
var hues = []color.NRGBA{
	{0x00, 0x72, 0xb2, 0xff}, {0xd5, 0x5e, 0x00, 0xff}, {0x00, 0x9e, 0x73, 0xff},
	{0xcc, 0x79, 0xa7, 0xff}, {0xe6, 0x9f, 0x00, 0xff}, {0x56, 0xb4, 0xe9, 0xff}, {0, 0, 0, 0xff},
}

// Hue returns style number i, counted from 0. The lines are solid until the colours run out.
func Hue(i int) Style { return Style{Colour: hues[i%len(hues)], Dash: i / len(hues), Mark: i} }

var (
	dashes = [][]vg.Length{
		nil, {5, 2.5}, {1.2, 2.2}, {7, 2, 1.2, 2}, {12, 3}, {2.5, 2.5}, {7, 2, 1.2, 2, 1.2, 2}, {1.2, 5}, {12, 2, 4, 2}, {4, 5},
	}
	// outlines are the corners of the marks, in radii. The first mark is a circle.
	outlines = [][]vg.Point{
		nil,
		{{X: -0.9, Y: -0.9}, {X: 0.9, Y: -0.9}, {X: 0.9, Y: 0.9}, {X: -0.9, Y: 0.9}},
		{{X: -1.15, Y: -0.8}, {X: 1.15, Y: -0.8}, {Y: 1.2}},
		{{X: -1.25}, {Y: -1.25}, {X: 1.25}, {Y: 1.25}},
		{{X: -1.15, Y: 0.8}, {X: 1.15, Y: 0.8}, {Y: -1.2}},
		starOutline(4, 0),
		{{X: -0.8, Y: -1.15}, {X: -0.8, Y: 1.15}, {X: 1.2}},
		starOutline(4, math.Pi/4),
		{{X: 0.8, Y: -1.15}, {X: 0.8, Y: 1.15}, {X: -1.2}},
		starOutline(5, math.Pi/2),
		starOutline(3, math.Pi/2),
	}
	// Ink is the colour of text.
	Ink      = color.Gray{Y: 0x22}
	gridLine = draw.LineStyle{Color: color.Gray{Y: 0xe6}, Width: 0.5}
)

func starOutline(tips int, turn float64) (corners []vg.Point) {
	for i := range 2 * tips {
		y, x := math.Sincos(turn + math.Pi*float64(i)/float64(tips))
		corners = append(corners, vg.Point{X: vg.Length(x), Y: vg.Length(y)}.Scale([]vg.Length{1.4, 0.45}[i%2]))
	}
	return corners
}

const markRadius = 2.6

func (s Style) line() draw.LineStyle {
	line := draw.LineStyle{Color: s.Colour, Width: 1.6, Dashes: dashes[s.Dash%len(dashes)]}
	if s.Minor {
		line.Width = 0.9
	}
	return line
}

func (s Style) mark(c draw.Canvas, at vg.Point) {
	var path vg.Path
	outline := outlines[s.Mark%len(outlines)]
	if outline == nil {
		path = circle(at, markRadius)
	} else {
		path.Move(at.Add(outline[0].Scale(markRadius)))
		for _, corner := range outline[1:] {
			path.Line(at.Add(corner.Scale(markRadius)))
		}
		path.Close()
	}
	c.SetColor(s.Colour)
	if s.Minor {
		c.SetColor(color.White)
	}
	c.Fill(path)
	c.SetLineStyle(draw.LineStyle{Color: s.Colour, Width: 0.8})
	c.Stroke(path)
}

func circle(at vg.Point, radius vg.Length) (path vg.Path) {
	path.Move(vg.Point{X: at.X + radius, Y: at.Y})
	path.Arc(at, radius, 0, 2*math.Pi)
	path.Close()
	return path
}

func sans(size vg.Length) font.Font {
	return font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}
}

// Lettering is centred on its height, and aligned as given along its width.
func Lettering(size vg.Length, align text.XAlignment) text.Style {
	return text.Style{Color: Ink, Font: sans(size), XAlign: align, YAlign: draw.YCenter, Handler: plot.DefaultTextHandler}
}

// Arrow draws an arrow, whose tip is at to.
func Arrow(c draw.Canvas, from, to vg.Point) {
	ArrowIn(c, draw.LineStyle{Color: Ink, Width: 1.2}, from, to)
}

// ArrowIn is [Arrow] in another colour and width.
func ArrowIn(c draw.Canvas, style draw.LineStyle, from, to vg.Point) {
	along := to.Sub(from)
	along = along.Scale((1.2 + 1.5*style.Width) / vg.Length(math.Hypot(float64(along.X), float64(along.Y))))
	base, across := to.Sub(along.Scale(2.2)), vg.Point{X: -along.Y, Y: along.X}
	c.StrokeLine2(style, from.X, from.Y, base.X, base.Y)
	c.FillPolygon(style.Color, []vg.Point{to, base.Add(across), base.Sub(across)})
}
