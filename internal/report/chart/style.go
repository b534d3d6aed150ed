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

// Style is how a series is drawn. Each hue has a mark of its own, so colour never tells series apart alone.
type Style struct {
	// Hue is a colour from 1 up, or Grey. 0 takes the next one in the figure.
	Hue int
	// Dash picks a pattern. 0 is a solid line with solid marks, and the others have hollow marks.
	Dash int
}

// Grey is the hue of the controls.
const Grey = -1

// Hues are those of Okabe and Ito, which stay apart under colour blindness, without their yellow.
var Hues = []color.NRGBA{
	{0x00, 0x72, 0xb2, 0xff}, {0xd5, 0x5e, 0x00, 0xff}, {0x00, 0x9e, 0x73, 0xff},
	{0xcc, 0x79, 0xa7, 0xff}, {0xe6, 0x9f, 0x00, 0xff}, {0x56, 0xb4, 0xe9, 0xff}, {0, 0, 0, 0xff},
}

var (
	dashes = [][]vg.Length{nil, {5, 2.5}, {1.2, 2.2}, {7, 2, 1.2, 2}, {11, 3}, {2.5, 2.5}}
	// outlines are the corners of the marks, in radii. The first mark is a circle.
	outlines = [][]vg.Point{
		nil,
		{{X: -0.9, Y: -0.9}, {X: 0.9, Y: -0.9}, {X: 0.9, Y: 0.9}, {X: -0.9, Y: 0.9}},
		{{X: -1.15, Y: -0.8}, {X: 1.15, Y: -0.8}, {Y: 1.2}},
		{{X: -1.25}, {Y: -1.25}, {X: 1.25}, {Y: 1.25}},
		{{X: -1.15, Y: 0.8}, {X: 1.15, Y: 0.8}, {Y: -1.2}},
	}
	Ink      = color.Gray{Y: 0x22}
	gridLine = draw.LineStyle{Color: color.Gray{Y: 0xe6}, Width: 0.5}
)

const markRadius = 2.6

func (l Style) line() draw.LineStyle {
	style := draw.LineStyle{Color: color.Gray{Y: 0x6a}, Width: 0.9, Dashes: dashes[l.Dash%len(dashes)]}
	if l.Hue > 0 {
		style.Color, style.Width = Hues[(l.Hue-1)%len(Hues)], 1.4
	}
	return style
}

func (l Style) mark(c draw.Canvas, at vg.Point) {
	var path vg.Path
	outline := outlines[max(l.Hue-1, 0)%len(outlines)]
	if l.Hue == Grey {
		outline = outlines[(l.Dash+1)%len(outlines)]
	}
	if outline == nil {
		path = circle(at, markRadius)
	} else {
		path.Move(at.Add(outline[0].Scale(markRadius)))
		for _, corner := range outline[1:] {
			path.Line(at.Add(corner.Scale(markRadius)))
		}
		path.Close()
	}
	colour := l.line().Color
	c.SetColor(colour)
	if l.Dash != 0 {
		c.SetColor(color.White)
	}
	c.Fill(path)
	c.SetLineStyle(draw.LineStyle{Color: colour, Width: 1})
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
