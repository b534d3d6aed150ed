package report

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/surfmove/surfmove/internal/app/evaluation"
	"github.com/surfmove/surfmove/internal/app/report/chart"
	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/surface"
)

// Past these sizes a polytope's projection says little, and takes long.
const maxSolidDim, maxSolidRows = 30, 2000

// pathSection draws some of the evaluation's own problems.
func pathSection(ctx context.Context, e *evaluation.Evaluation) (Section, error) {
	examples, err := e.Examples(ctx)
	if err != nil {
		return Section{}, err
	}
	section := Section{Title: "The exact and the learned path", Figure: &chart.Figure{Name: "paths"}, Text: fmt.Sprintf(
		"The first problem of each outcome, preferring those whose exact path takes %d steps or more.", evaluation.ExampleSteps)}
	if len(e.Files) > 0 {
		section.Text = "The first file of each outcome, then the others in their order, in the method's form. " +
			"A polytope that reaches far beyond the paths is cut off, and a tall or flat one is stretched."
	}
	section.Text += " The walks have no rescue. Height on the page is the objective, better upwards."
	projected, bare := false, false
	for _, x := range examples {
		scene, err := sceneOf(ctx, x, e.Request.Set != nil)
		if err != nil {
			return section, err
		}
		scene.Title = fmt.Sprintf("%s: %s", filepath.Base(e.Name(x.Problem)), x.Course)
		projected, bare = projected || x.Dim() > 3, bare || scene.Solid == nil
		section.Figure.Scenes = append(section.Figure.Scenes, scene)
	}
	if projected {
		section.Text += " Each picture is a projection from more dimensions, so a path on the surface may run through the inside."
	}
	if bare {
		section.Text += " A polytope is left out if it is flat, badly scaled or too large to draw."
	}
	return section, nil
}

// sceneOf projects an example into three dimensions. With cut, the polytope may be unbounded.
func sceneOf(ctx context.Context, x evaluation.Example, cut bool) (chart.Scene, error) {
	v := viewOf(x.Instance, x.Exact[len(x.Exact)-1], x.Learned[len(x.Learned)/2])
	scene := chart.Scene{Up: "better objective", Paths: []chart.Path{
		{Name: reference, Style: StyleOf(reference)}, {Name: evaluation.Network, Style: chart.Hue(0)},
	}}
	reach := 0.0
	for i, walk := range [][][]float64{x.Exact, x.Learned} {
		for _, u := range walk {
			p := v.project(u)
			scene.Paths[i].Points, reach = append(scene.Paths[i].Points, p), max(reach, r3.Norm(p))
		}
	}
	if x.Dim() < 2 || x.Dim() > maxSolidDim || x.Rows() > maxSolidRows {
		return scene, nil
	}
	body := lp.Polytope{A: slices.Clone(x.A), B: slices.Clone(x.B)}
	if cut {
		v.enclose(&body, 4*reach)
	}
	scene.Solid = v.solid(ctx, body, reach)
	return scene, ctx.Err()
}

// A view is a projection into three dimensions, which takes a start to the origin.
type view struct {
	start []float64
	// axes are orthonormal, for Z, Y and X. Those past the problem's dimension are zero.
	axes [3][]float64
}

// viewOf has the objective as Z, and the given points in the space that it spans from the start.
func viewOf(in *lp.Instance, points ...[]float64) view {
	v := view{start: in.Start}
	var basis vec.Basis
	basis.Reset(in.Dim())
	add := func(direction []float64) {
		length := vec.Normalize(direction)
		if basis.Len() < min(in.Dim(), len(v.axes)) && length > 0 {
			basis.Add(basis.Len(), direction)
		}
	}
	add(slices.Clone(in.C))
	for _, u := range points {
		add(v.offset(u))
	}
	for i := range in.Rows() {
		add(slices.Clone(in.Row(i)))
	}
	for i := range v.axes {
		v.axes[i] = make([]float64, in.Dim())
		if i < basis.Len() {
			copy(v.axes[i], basis.Axis(i))
		}
	}
	return v
}

func (v view) offset(u []float64) []float64 {
	u = slices.Clone(u)
	vec.AddScaled(u, -1, v.start)
	return u
}

func (v view) project(u []float64) r3.Vec {
	u = v.offset(u)
	return r3.Vec{Z: vec.Dot(v.axes[0], u), Y: vec.Dot(v.axes[1], u), X: vec.Dot(v.axes[2], u)}
}

// lift returns the direction whose projection is d.
func (v view) lift(d r3.Vec) []float64 {
	u := make([]float64, len(v.start))
	for i, weight := range []float64{d.Z, d.Y, d.X} {
		vec.AddScaled(u, weight, v.axes[i])
	}
	return u
}

// enclose adds the rows that keep the projection within a cube about the origin.
func (v view) enclose(p *lp.Polytope, halfSide float64) {
	for _, axis := range v.axes {
		for _, sign := range []float64{1, -1} {
			if row := slices.Clone(axis); vec.MaxAbs(row) > 0 {
				vec.Scale(row, sign)
				p.A, p.B = append(p.A, row...), append(p.B, vec.Dot(row, v.start)+halfSide)
			}
		}
	}
}

// solid returns the projection of a polytope, whose corners it finds by exact walks. It returns nil
// if one of them fails.
func (v view) solid(ctx context.Context, p lp.Polytope, reach float64) []r3.Triangle {
	walker, failed := surface.Walker{Policy: new(alfamove.Exact)}, false
	solid := chart.Hull(func(towards r3.Vec) r3.Vec {
		var corner r3.Vec
		p.C = v.lift(towards)
		if vec.MaxAbs(p.C) != 0 {
			end, err := walker.Walk(ctx, &p, v.start)
			if err != nil || end.Stop != surface.Optimal {
				failed = true
				return corner
			}
			corner = v.project(end.End)
		}
		if len(v.start) == 2 && towards.X < 0 {
			corner.X = -0.2 * reach // a polygon is drawn as a slab
		}
		return corner
	})
	if failed {
		return nil
	}
	return solid
}
