package main

import (
	"context"
	"image/color"
	"slices"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/surfmove/surfmove/internal/app/report/chart"
	"github.com/surfmove/surfmove/pkg/field"
)

// The channels of a bias image with its floor.
const bias, floor = 0, 1

// biasPicture has an image with its floor, beside the cut through the polytope that gives its middle row.
// The walk of the other pictures meets no row of the floor, so this one has a problem of its own.
func biasPicture(ctx context.Context, _ *example) (chart.Sheet, error) {
	const density, side, width, height = 5, 170, 215, 215
	x, err := newExample(ctx, floorProblem)
	if err != nil {
		return chart.Sheet{}, err
	}
	m, err := x.points[cornerPoint].image(field.Cube, density, true)
	if err != nil {
		return chart.Sheet{}, err
	}
	sheets := []chart.Sheet{panel(330, height, "A cut through u, along x1 and e", m.drawCut, "Grey is the polytope, and rings are the field's points.")}
	for channel, name := range []string{bias: "The bias at each point", floor: "The floor at each point"} {
		sheets = append(sheets, panel(width, height, name, func(c draw.Canvas) {
			m.drawCells(c, side, channel, true)
			corner := pt(side/2, side/density/2)
			c.SetLineStyle(draw.LineStyle{Color: chart.Ink, Width: 1.4})
			c.Stroke(vg.Rectangle{Min: c.Center().Sub(corner), Max: c.Center().Add(corner)}.Path())
			write(c, c.Center().Sub(pt(0, side/2+10)), smallSize, draw.XCenter, "x1, from −1 to 1")
			write(c, c.Center().Sub(pt(side/2+10, 0)), smallSize, draw.XCenter, "x2")
		}, "The boxed pixels lie in the cut."))
	}
	return chart.Beside(sheets...), nil
}

// drawCut draws the pixels on the axis x1 as heights. At radius 0 they lie on straight lines from u.
func (m image) drawCut(c draw.Canvas) {
	const reach = 90
	var points []int
	var heights []float32
	for point := range m.Spec().Points() {
		if m.Point(point)[1] == 0 {
			points, heights = append(points, point), append(heights, m.at(point)...)
		}
	}
	low, high := vg.Length(slices.Min(heights)), vg.Length(slices.Max(heights))
	scale := min((c.Size().Y-30)/(high-low), reach)
	u := vg.Point{X: c.Center().X, Y: c.Min.Y + 15 - low*scale}
	var lines [2][]vg.Point
	for _, point := range points {
		for channel, value := range m.at(point) {
			lines[channel] = append(lines[channel], m.place(point, u, reach).Add(vg.Point{Y: scale * vg.Length(value)}))
		}
	}
	ends := []int{0, len(points) - 1}
	for _, end := range ends {
		if top, bottom := lines[bias][end], lines[floor][end]; top.Y > bottom.Y {
			c.FillPolygon(color.Gray{Y: 0xdd}, []vg.Point{u, top, bottom})
		}
	}
	c.StrokeLine2(thin, u.X-reach-8, u.Y, u.X+reach+8, u.Y)
	write(c, u.Add(pt(reach+12, 0)), smallSize, draw.XLeft, "x1")
	for channel, name := range []string{bias: "bias", floor: "floor"} {
		colour := []color.Color{bias: color.Black, floor: green}[channel]
		c.StrokeLines(draw.LineStyle{Color: colour, Width: 2}, lines[channel])
		for _, at := range lines[channel] {
			c.StrokeLine2(draw.LineStyle{Color: grey, Width: 0.6, Dashes: []vg.Length{2, 2}}, at.X, u.Y, at.X, at.Y)
			fill(c, disc(at, 2.5), colour, thin)
		}
		for i, align := range []text.XAlignment{draw.XRight, draw.XLeft} {
			end := ends[i]
			words := name + " " + number(float64(m.at(points[end])[channel]), 1)
			write(c, lines[channel][end].Add(pt(float64(20*i-10), 0)), textSize, align, words)
		}
	}
	for _, point := range points {
		fill(c, disc(m.place(point, u, reach), 3), color.White, draw.LineStyle{Color: chart.Ink, Width: 1})
	}
	write(c, u.Add(pt(0, 12)), titleSize, draw.XCenter, "u")
	foot := vg.Point{X: u.X + reach, Y: c.Min.Y + 15}
	chart.Arrow(c, foot, foot.Add(pt(0, 45)))
	write(c, foot.Add(pt(9, 38)), textSize, draw.XCenter, "e")
}
