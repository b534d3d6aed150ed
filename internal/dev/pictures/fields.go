package main

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/surfmove/surfmove/internal/app/report"
	"github.com/surfmove/surfmove/internal/app/report/chart"
	"github.com/surfmove/surfmove/pkg/field"
)

const fieldWidth, tableWidth, fieldHeight, fieldReach = 156, 180, 156, 52

// fieldsPicture has the image of every kind of field at one vertex.
func fieldsPicture(_ context.Context, x *example) (chart.Sheet, error) {
	const density = 5
	p := &x.points[cornerPoint]
	var panels []chart.Sheet
	for _, kind := range field.Kinds() {
		m, err := p.image(kind, density, false)
		if err != nil {
			return chart.Sheet{}, err
		}
		paint, what, width := m.drawPoints, fmt.Sprint(m.Spec().Points(), " points"), vg.Length(fieldWidth)
		switch {
		case !kind.HasPoints():
			paint, what = func(c draw.Canvas) { m.drawNormals(c, p.view.Active) }, fmt.Sprint(len(p.view.Active), " unit normals")
			width = tableWidth
		case m.Spec().HasTiles():
			what = fmt.Sprint(m.Spec().Points(), " tiles, arrows uphill")
		}
		panels = append(panels, panel(width, fieldHeight, string(kind), paint, what, fmt.Sprint(len(m.values), " pixels")))
	}
	row := chart.Beside(panels...)
	return chart.Stack(row, colourKey(row.Width, "bias")), nil
}

// drawPoints colours each point by its bias. A tile also gets an arrow along its slopes.
func (m image) drawPoints(c draw.Canvas) {
	const overhang, radius, tile = 18, 7, 11
	for name, axis := range [][2]vg.Point{{pt(1, 0), pt(-4, -7)}, {pt(0, 1), pt(8, -3)}} {
		end := axis[0].Scale(fieldReach + overhang)
		c.StrokeLines(thin, []vg.Point{c.Center().Sub(end), c.Center().Add(end)})
		write(c, c.Center().Add(end).Add(axis[1]).Add(axis[0].Scale(3)), smallSize, draw.XCenter, fmt.Sprint("x", name+1))
	}
	for point := range m.Spec().Points() {
		at, values := m.place(point, c.Center(), fieldReach), m.at(point)
		colour := report.Shade(m.Spec(), values[0])
		if !m.Spec().HasTiles() {
			fill(c, disc(at, radius), colour, thin)
			continue
		}
		fill(c, rectangle(at, tile), colour, thin)
		gx, gy := float64(values[1]), float64(values[2])
		half := pt(gx, gy).Scale((tile - 2) / vg.Length(math.Hypot(gx, gy)))
		chart.Arrow(c, at.Sub(half), at.Add(half))
	}
}

// drawNormals writes an image without points as a table.
func (m image) drawNormals(c draw.Canvas, rows []int) {
	const across, down = 38, 20
	corner := c.Center().Add(pt(-1.4*across, float64(len(rows))*down/2))
	cell := func(line, column int, words string) {
		write(c, corner.Add(pt(float64(column*across+12), -float64(line*down))), textSize, draw.XRight, words)
	}
	for axis, name := range []string{"x1", "x2", "e"} {
		cell(0, axis+1, name)
		for i := range rows {
			cell(i+1, axis+1, number(float64(m.values[i*dim+axis]), 2))
		}
	}
	for i, row := range rows {
		cell(i+1, 0, rowName(row))
	}
	c.StrokeLines(thin, []vg.Point{corner.Add(pt(-18, -down/2)), corner.Add(pt(dim*across+12, -down/2))})
}
