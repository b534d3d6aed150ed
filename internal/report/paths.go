package report

import (
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/surfmove/surfmove/internal/report/chart"
	"github.com/surfmove/surfmove/internal/study"
	"github.com/surfmove/surfmove/internal/vec"
	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/evaluate"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/surface"
)

const (
	// searchedProblems is how many problems are looked through for walks to draw.
	searchedProblems = 500
	// Above maxDrawnDim a shadow says little, and takes long.
	maxDrawnDim = 30
)

// paths draws the first problem of each outcome, so that the choice flatters nothing.
func pathSection(ctx context.Context, e *study.Evaluation) (Section, error) {
	r := e.Request
	g := r.Generator
	if g.MinDim = r.Model.Info().Field.Dim; g.MinDim == 0 {
		g.MinDim, g.Rows = 3, 0
	}
	if g.MaxDim = g.MinDim; g.MaxDim > maxDrawnDim {
		return Section{}, nil
	}
	problems := evaluate.Random(g, searchedProblems)
	outcomes := []string{"on the exact path", "solved by a detour", "not solved"}
	chosen := []int{-1, -1, -1}
	options := evaluate.Options{Decoding: r.Decoding, Threads: r.Threads, Each: func(i int, walks []evaluate.Walk) {
		outcome := slices.Index([]bool{walks[0].PathMatch, walks[0].Solved, true}, true)
		if chosen[outcome] < 0 && walks[1].Steps >= min(g.MinDim, 3) {
			chosen[outcome] = i
		}
	}}
	if _, err := evaluate.Run(ctx, func() surface.Policy { return r.Model }, problems, options); err != nil {
		return Section{}, err
	}

	section := Section{Title: "The exact and the learned path", Text: fmt.Sprintf(
		"The first walk of each outcome, without rescue, among %d fresh problems (%s) whose exact path takes at least %d steps.",
		searchedProblems, study.Describe(g), min(g.MinDim, 3))}
	if g.MinDim > 3 {
		section.Text += " Each solid is the polytope's projection into three dimensions, so a path on the surface may run through its inside."
	}
	var scenes []chart.Scene
	for outcome, i := range chosen {
		if i < 0 {
			continue
		}
		problem, err := problems.Get(ctx, i)
		if err != nil {
			return section, err
		}
		scene, err := stage(ctx, problem.Instance, surface.Walker{Policy: r.Model, Decoding: r.Decoding})
		if err != nil {
			return section, err
		}
		scene.Title = fmt.Sprintf("Problem %d: %s", i, outcomes[outcome])
		scenes = append(scenes, scene)
	}
	if scenes != nil {
		section.Figure = &chart.Figure{Scenes: scenes}
	}
	return section, nil
}

// stage walks the problem exactly and with the learned walker, and projects all into three dimensions.
func stage(ctx context.Context, in *lp.Instance, learned surface.Walker) (chart.Scene, error) {
	exact := surface.Walker{Policy: new(alfamove.Exact)}
	var walks [2][][]float64
	for i, walker := range []surface.Walker{exact, learned} {
		walker.Visit = func(at *surface.Point, _ *surface.Advice) error {
			walks[i] = append(walks[i], slices.Clone(at.U))
			return nil
		}
		if _, err := walker.Walk(ctx, &in.Polytope, in.Start); err != nil {
			return chart.Scene{}, err
		}
	}
	view := viewOf(in, walks[0][len(walks[0])-1], walks[1][len(walks[1])/2])
	scene := chart.Scene{Up: "objective", Paths: []chart.Path{{Name: "exact", Style: chart.Hue(4)}, {Name: study.Network, Style: styleOf(study.Network)}}}
	for i, walk := range walks {
		for _, u := range walk {
			scene.Paths[i].Points = append(scene.Paths[i].Points, view.project(u))
		}
	}

	var failure error
	scene.Solid = chart.Hull(func(towards r3.Vec) r3.Vec {
		p := lp.Polytope{A: in.A, B: in.B, C: view.lift(towards)}
		end, err := exact.Walk(ctx, &p, in.Start)
		if err != nil {
			failure = err
			return r3.Vec{}
		}
		corner := view.project(end.End)
		if path := scene.Paths[0].Points; in.Dim() == 2 && towards.X < 0 {
			corner.X = -0.2 * r3.Norm(r3.Sub(path[0], path[len(path)-1])) // a polygon is drawn as a slab
		}
		return corner
	})
	return scene, failure
}

// view holds orthonormal axes for Z, Y and X. In the plane, the last one is zero.
type view [3][]float64

// viewOf has the objective as Z, and the given points in the space that it spans from the start.
func viewOf(in *lp.Instance, points ...[]float64) (v view) {
	var basis vec.Basis
	basis.Reset(in.Dim())
	add := func(direction []float64) {
		if basis.Len() < min(in.Dim(), len(v)) && vec.Normalize(direction) > 0 {
			basis.Add(basis.Len(), direction)
		}
	}
	add(slices.Clone(in.C))
	for _, u := range points {
		u = slices.Clone(u)
		vec.AddScaled(u, -1, in.Start)
		add(u)
	}
	for i := range in.Rows() {
		add(slices.Clone(in.Row(i)))
	}
	for i := range v {
		if v[i] = make([]float64, in.Dim()); i < basis.Len() {
			copy(v[i], basis.Axis(i))
		}
	}
	return v
}

func (v view) project(u []float64) r3.Vec {
	return r3.Vec{Z: vec.Dot(v[0], u), Y: vec.Dot(v[1], u), X: vec.Dot(v[2], u)}
}

func (v view) lift(p r3.Vec) []float64 {
	u := make([]float64, len(v[0]))
	for i, weight := range []float64{p.Z, p.Y, p.X} {
		vec.AddScaled(u, weight, v[i])
	}
	return u
}
