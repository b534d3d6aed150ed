package main

import (
	"context"
	"fmt"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"
	"gonum.org/v1/plot/vg/draw"

	"github.com/surfmove/surfmove/internal/app/report/chart"
	"github.com/surfmove/surfmove/pkg/surface"
)

// answerTurn is how far the pictured answer is turned from the exact direction, about e. It stands for
// a network's error, since a trained network differs between processors.
const answerTurn = 30 * math.Pi / 180

// decodingPicture shows the step that each decoding makes of one inexact answer.
func decodingPicture(ctx context.Context, x *example) (chart.Sheet, error) {
	const width, height, arrowLength = 245, 205, 0.9
	p := x.points[edgePoint]
	from, exactEnd := x.inFrame(p.u), x.inFrame(x.points[edgePoint+1].u)
	answer := r3.Rotate(x.inFrame(p.direction), answerTurn, r3.Vec{Z: 1})
	walker := surface.Walker{MaxSteps: 1, Policy: surface.PolicyFunc(func(_ *surface.Point, advice *surface.Advice) error {
		copy(advice.Direction, x.fromFrame(answer))
		return nil
	})}
	var panels []chart.Sheet
	for _, decoding := range slices.Backward(surface.Decodings()) {
		walker.Decoding = decoding
		result, err := walker.Walk(ctx, &x.Polytope, p.u)
		if err != nil {
			return chart.Sheet{}, err
		}
		end := x.inFrame(result.End)
		outcome := "The step leaves the exact path."
		if result.Steps == 0 {
			outcome = fmt.Sprintf("No step: the walk stops with %q.", result.Stop)
		} else if r3.Norm(r3.Sub(end, exactEnd)) < 1e-9 {
			outcome = "The step is the exact one."
		}
		panels = append(panels, panel(width, height, string(decoding), func(c draw.Canvas) {
			project := x.scene.DrawSolid(draw.Crop(c, 10, -10, 8, -2), eye)
			x.labelFacets(c, project, p.view.Active)
			u, tip := project(from), project(r3.Add(from, r3.Scale(arrowLength, answer)))
			if result.Steps > 0 {
				c.StrokeLine2(stepLine, u.X, u.Y, project(end).X, project(end).Y)
				fill(c, disc(project(end), 3.5), blue, thin)
			}
			c.StrokeLine2(exactLine, u.X, u.Y, project(exactEnd).X, project(exactEnd).Y)
			chart.ArrowIn(c, answerLine, u, tip)
			fill(c, disc(u, 3.5), color.White, draw.LineStyle{Color: color.Black, Width: 1.2})
			write(c, u.Add(pt(3, -11)), titleSize, draw.XCenter, "u")
		}, outcome))
	}
	row := chart.Beside(panels...)
	return chart.Stack(row, chart.Sheet{Width: row.Width, Height: 26, Paint: drawDecodingKey}), nil
}

var (
	answerLine = draw.LineStyle{Color: orange, Width: 1.8}
	stepLine   = draw.LineStyle{Color: chart.Hue(5).Colour, Width: 4.5}
	exactLine  = draw.LineStyle{Color: color.Black, Width: 1.2}
)

func drawDecodingKey(c draw.Canvas) {
	const sample, spacing = 30, 170
	at := c.Center().Sub(pt(1.4*spacing, 0))
	chart.ArrowIn(c, answerLine, at, at.Add(pt(sample, 0)))
	for i, line := range []draw.LineStyle{exactLine, stepLine} {
		left := at.Add(pt(float64((i+1)*spacing), 0))
		c.StrokeLine2(line, left.X, left.Y, left.X+sample, left.Y)
	}
	for i, name := range []string{"an inexact answer", "the exact step", "the decoded step"} {
		write(c, at.Add(pt(float64(i*spacing+sample+6), 0)), textSize, draw.XLeft, name)
	}
}
