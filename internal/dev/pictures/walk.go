package main

import (
	"context"
	"fmt"
	"image/color"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/spatial/r3"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/surfmove/surfmove/internal/app/report/chart"
	"github.com/surfmove/surfmove/pkg/field"
)

// walkPicture has the exact walk on its polytope, beside the image at each of its points.
func walkPicture(_ context.Context, x *example) (chart.Sheet, error) {
	const density, side, width = 9, 108, 180
	var images []chart.Sheet
	for i := range x.points {
		p := &x.points[i]
		m, err := p.image(field.Cube, density, false)
		if err != nil {
			return chart.Sheet{}, err
		}
		across := x.inFrame(p.direction)
		across.Z = 0
		images = append(images, panel(width, side, x.describe(i), func(c draw.Canvas) {
			m.drawCells(c, side, 0, false)
			if r3.Norm(across) > 0 {
				tip := r3.Scale(0.42*side, r3.Unit(across))
				chart.ArrowIn(c, draw.LineStyle{Color: chart.Ink, Width: 1.8}, c.Center(), c.Center().Add(pt(tip.X, tip.Y)))
			}
			fill(c, disc(c.Center(), 2), chart.Ink, thin)
		}))
	}
	rows := []chart.Sheet{panel(2*width, 0, "What a network sees at each point, looking down", func(draw.Canvas) {})}
	for row := range slices.Chunk(images, 2) {
		rows = append(rows, chart.Beside(row...))
	}
	right := chart.Stack(append(rows, colourKey(2*width, "height (bias)"))...)
	return chart.Beside(panel(370, right.Height-32, "A walk to the optimum", x.drawWalk), right, chart.Space(10, 0)), nil
}

// describe says where point i of the walk lies.
func (x *example) describe(i int) string {
	place := [...]string{1: "on a facet", 2: "on an edge", 3: "at a vertex"}[len(x.points[i].view.Active)]
	if i == len(x.points)-1 {
		place = "the optimum"
	}
	return fmt.Sprintf("%d: %s", i, place)
}

func (x *example) drawWalk(c draw.Canvas) {
	const radius = 7
	project := x.scene.DrawSolid(draw.Crop(c, 45, -10, 12, -22), eye)
	axisArrow(c, c.Min.Add(pt(24, 210)), "better objective")
	x.labelFacets(c, project, x.points[cornerPoint].view.Active)
	var line []vg.Point
	for _, p := range x.scene.Paths[0].Points {
		line = append(line, project(p))
	}
	c.StrokeLines(draw.LineStyle{Color: color.Black, Width: 2.6}, line)
	for i, at := range line {
		fill(c, disc(at, radius), color.White, draw.LineStyle{Color: color.Black, Width: 1.2})
		write(c, at.Add(pt(0, 0.8)), textSize, draw.XCenter, strconv.Itoa(i))
	}
	write(c, line[0].Sub(pt(0, radius+8)), textSize, draw.XCenter, "start")
	write(c, line[len(line)-1].Add(pt(0, radius+9)), textSize, draw.XCenter, "optimum")
}

func (x *example) labelFacets(c draw.Canvas, project func(r3.Vec) vg.Point, rows []int) {
	letters := chart.Lettering(textSize, draw.XCenter)
	letters.Color = color.Gray{Y: 0x55}
	for _, row := range rows {
		c.FillText(letters, project(x.facetCentre(row)), rowName(row))
	}
}

func rowName(row int) string { return fmt.Sprint("row ", row) }
