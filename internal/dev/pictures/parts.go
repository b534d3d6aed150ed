package main

import (
	"fmt"
	"image/color"
	"math"
	"strings"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/surfmove/surfmove/internal/app/report"
	"github.com/surfmove/surfmove/internal/app/report/chart"
	"github.com/surfmove/surfmove/pkg/field"
)

const titleSize, textSize, smallSize = 12, 10.5, 9

var (
	blue, orange, green = chart.Hue(0).Colour, chart.Hue(1).Colour, chart.Hue(2).Colour
	grey                = color.Gray{Y: 0x77}
	thin                = draw.LineStyle{Color: grey, Width: 0.6}
)

func pt(x, y float64) vg.Point { return vg.Point{X: vg.Length(x), Y: vg.Length(y)} }

func write(c draw.Canvas, at vg.Point, size vg.Length, align text.XAlignment, words string) {
	c.FillText(chart.Lettering(size, align), at, words)
}

// number writes a value with a true minus sign, and a zero without one.
func number(v float64, digits int) string {
	scale := math.Pow10(digits)
	return strings.Replace(fmt.Sprintf("%.*f", digits, math.Round(v*scale)/scale+0), "-", "−", 1)
}

// panel sets a drawing of the given height between a title and lines of a caption, all centred.
func panel(width, height vg.Length, title string, paint func(draw.Canvas), caption ...string) chart.Sheet {
	line := func(words string, size, room vg.Length) chart.Sheet {
		return chart.Sheet{Width: width, Height: room, Paint: func(c draw.Canvas) { write(c, c.Center(), size, draw.XCenter, words) }}
	}
	parts := []chart.Sheet{line(title, titleSize, 26), {Width: width, Height: height, Paint: paint}}
	for _, words := range caption {
		parts = append(parts, line(words, textSize, 14))
	}
	return chart.Stack(append(parts, chart.Space(width, 6))...)
}

func rectangle(centre vg.Point, half vg.Length) vg.Path {
	corner := vg.Point{X: half, Y: half}
	return vg.Rectangle{Min: centre.Sub(corner), Max: centre.Add(corner)}.Path()
}

func disc(centre vg.Point, radius vg.Length) (path vg.Path) {
	path.Move(centre.Add(vg.Point{X: radius}))
	path.Arc(centre, radius, 0, 2*math.Pi)
	path.Close()
	return path
}

func fill(c draw.Canvas, path vg.Path, inside color.Color, outline draw.LineStyle) {
	c.SetColor(inside)
	c.Fill(path)
	c.SetLineStyle(outline)
	c.Stroke(path)
}

// place returns where one of the field's points lies, if a coordinate of 1 is reach from the centre.
func (m image) place(point int, centre vg.Point, reach vg.Length) vg.Point {
	p := m.Point(point)
	return centre.Add(pt(p[0], p[1]).Scale(reach))
}

// drawCells draws one channel of a cube's image as a square of the given side.
func (m image) drawCells(c draw.Canvas, side vg.Length, channel int, numbered bool) {
	spec := m.Spec()
	cell := side / vg.Length(spec.Density)
	for point := range spec.Points() {
		at, value := m.place(point, c.Center(), (side-cell)/2), m.at(point)[channel]
		fill(c, rectangle(at, cell/2), report.Shade(spec, value), draw.LineStyle{Color: color.White, Width: 0.5})
		if numbered {
			write(c, at, textSize, draw.XCenter, number(float64(value), 1))
		}
	}
}

// colourKey shows the colours of pixels, after some words.
func colourKey(width vg.Length, words string) chart.Sheet {
	const swatch = 29
	values := []float32{-4, -2, -1, -0.5, 0, 0.5, 1, 2, 4}
	return chart.Sheet{Width: width, Height: 30, Paint: func(c draw.Canvas) {
		wordsWidth := chart.Lettering(textSize, draw.XLeft).Width(words)
		at := c.Center().Add(vg.Point{X: (wordsWidth - swatch*vg.Length(len(values))) / 2})
		write(c, at.Sub(pt(14, 0)), textSize, draw.XRight, words)
		for _, v := range values {
			box := vg.Rectangle{Min: at.Sub(pt(0, 8)), Max: at.Add(pt(swatch, 8))}
			fill(c, box.Path(), report.Shade(field.Spec{Kind: field.Cube}, v), draw.LineStyle{Color: color.White, Width: 0.5})
			write(c, at.Add(pt(swatch/2, 0)), smallSize, draw.XCenter, strings.TrimSuffix(number(float64(v), 1), ".0"))
			at.X += swatch
		}
	}}
}

// axisArrow draws an upright arrow with words along it.
func axisArrow(c draw.Canvas, foot vg.Point, words string) {
	const length = 70
	chart.Arrow(c, foot, foot.Add(pt(0, length)))
	sideways := chart.Lettering(textSize, draw.XCenter)
	sideways.Rotation = math.Pi / 2
	c.FillText(sideways, foot.Add(pt(-10, length/2)), words)
}
