package main

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/surfmove/surfmove/internal/app/report/chart"
	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/surface"
)

// The problems were chosen to be easy to see. The whole walk of exampleProblem faces the reader, and
// at the cornerPoint of floorProblem one of the three active rows is not recessive.
const (
	exampleProblem, floorProblem = 154147, 372432
	edgePoint, cornerPoint       = 1, 2
	dim                          = 3
)

var (
	exampleFamily = lp.Generator{Families: []lp.Family{lp.Sphere}, MinDim: dim, MaxDim: dim}
	// eye is where the reader stands, in the frame.
	eye = r3.Unit(r3.Vec{Y: -1, Z: 0.3})
)

// An example is a problem with its exact walk. Its drawings are in the frame, so e is their Z.
type example struct {
	*lp.Instance
	frame  field.Frame
	points []point
	scene  chart.Scene
}

// A point is one of the walk's, with the exact direction there at unit length.
type point struct {
	view         field.View
	u, direction []float64
}

func newExample(ctx context.Context, problem int) (*example, error) {
	in, err := exampleFamily.Instance(problem)
	if err != nil {
		return nil, err
	}
	x, path := &example{Instance: in}, chart.Path{}
	x.frame.Set(in.C)
	walker := surface.Walker{Policy: new(alfamove.Exact), Visit: func(at *surface.Point, advice *surface.Advice) error {
		view := field.View{Polytope: &in.Polytope, Frame: x.frame, Slack: slices.Clone(at.Slack), Active: slices.Clone(at.Active)}
		direction := slices.Clone(advice.Direction)
		vec.Normalize(direction)
		x.points, path.Points = append(x.points, point{view, slices.Clone(at.U), direction}), append(path.Points, x.inFrame(at.U))
		return nil
	}}
	if _, err := walker.Walk(ctx, &in.Polytope, in.Start); err != nil {
		return nil, err
	}
	if len(x.points) <= cornerPoint+1 {
		return nil, fmt.Errorf("the example's walk has only %d points", len(x.points))
	}
	x.scene.Paths = []chart.Path{path}
	x.scene.Solid, err = x.solid(ctx)
	return x, err
}

func (x *example) inFrame(u []float64) r3.Vec {
	var y [dim]float64
	x.frame.To(y[:], u)
	return r3.Vec{X: y[0], Y: y[1], Z: y[2]}
}

func (x *example) fromFrame(p r3.Vec) []float64 {
	u := make([]float64, dim)
	x.frame.From(u, []float64{p.X, p.Y, p.Z})
	return u
}

// solid finds the polytope's corners by exact walks.
func (x *example) solid(ctx context.Context) (solid []r3.Triangle, failure error) {
	walker, body := surface.Walker{Policy: new(alfamove.Exact)}, x.Polytope
	solid = chart.Hull(func(towards r3.Vec) r3.Vec {
		body.C = x.fromFrame(towards)
		end, err := walker.Walk(ctx, &body, x.Start)
		if err != nil {
			failure = errors.Join(failure, err)
			return r3.Vec{}
		}
		return x.inFrame(end.End)
	})
	return solid, failure
}

// facetCentre returns the centre of mass of a row's facet.
func (x *example) facetCentre(row int) (centre r3.Vec) {
	const sameNormal = 1 - 1e-9
	normal, area := x.inFrame(x.Row(row)), 0.0
	for _, t := range x.scene.Solid {
		if r3.Cos(t.Normal(), normal) > sameNormal {
			centre, area = r3.Add(centre, r3.Scale(t.Area(), t.Centroid())), area+t.Area()
		}
	}
	return r3.Scale(1/area, centre)
}

// An image is what a field shows at a point.
type image struct {
	*field.Field
	values []float32
}

func (p *point) image(kind field.Kind, density int, floor bool) (image, error) {
	f, err := field.New(field.Spec{Kind: kind, Dim: dim, Density: density, Floor: floor})
	if err != nil {
		return image{}, err
	}
	values, err := f.AppendImage(nil, &p.view)
	return image{f, values}, err
}

// at returns the values at one of the field's points.
func (m image) at(point int) []float32 {
	channels := m.Spec().Channels()
	return m.values[point*channels:][:channels]
}
