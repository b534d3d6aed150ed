package evaluate

import (
	"context"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/surface"
)

func TestWhatPeakAndPlanesSolve(t *testing.T) {
	for _, c := range []struct {
		spec field.Spec
		peak float64 // from an independent implementation, in NumPy; 0 where that had other points
		lead float64 // of planes, at least
	}{
		{field.Spec{Kind: field.Cube, Dim: 4, Density: 5}, 0.965, 0},
		{field.Spec{Kind: field.Cube, Dim: 6, Density: 3}, 0.821, 0.05},
		{field.Spec{Kind: field.Cross, Dim: 10, Density: 5}, 0.316, 0},
		{field.Spec{Kind: field.Star, Dim: 6, Density: 17, Floor: true}, 0, 0.1},
	} {
		solved := mustRun(t, nil, Random(sphere(c.spec.Dim), 500), Options{Name: "peak", Field: c.spec}).Policies
		peak, planes := solved["peak"].Solved, solved["planes"].Solved
		if c.peak > 0 && math.Abs(peak-c.peak) > 0.05 || planes < peak+c.lead {
			t.Errorf("on %v peak solves %v and planes %v, want %v and a lead of %v", c.spec, peak, planes, c.peak, c.lead)
		}
	}
}

func TestARowThatOwnsNoPixelDoesNotChangePeakOrPlanes(t *testing.T) {
	const n = 8
	o := &Options{Field: field.Spec{Kind: field.Star, Dim: n, Density: 5, Floor: true}}
	f, err := field.New(o.Field)
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"peak", "planes"} {
		control, _ := FindControl(name)
		newPolicy, err := control.New(o)
		if err != nil {
			t.Fatal(err)
		}
		ask := func(at *surface.Point) []float64 {
			advice := surface.Advice{Direction: make([]float64, n), Scores: make([]float64, len(at.Active))}
			if err := newPolicy().Advise(at, &advice); err != nil || advice.Ranked {
				t.Fatalf("%s: %+v, %v", name, advice, err)
			}
			return advice.Direction
		}
		decisive := 0
		walker := surface.Walker{Policy: new(alfamove.Exact), Visit: func(at *surface.Point, exact *surface.Advice) error {
			before := ask(at)
			shown, err := f.AppendVisible(nil, &at.View)
			for _, i := range at.Active {
				if !slices.Contains(shown, i) && !exact.Optimal && vec.Dot(at.Polytope.Row(i), exact.Direction) > -1e-9 {
					decisive++ // the exact direction stays on it
				}
			}
			fewer := &surface.Point{U: at.U, View: field.View{Polytope: at.Polytope, Frame: at.Frame, Slack: at.Slack, Active: shown}}
			if after := ask(fewer); !slices.Equal(after, before) {
				t.Fatalf("%s: without the hidden rows the answer %v became %v", name, before, after)
			}
			return err
		}}
		for i := range 30 {
			in, err := sphere(n).Instance(i)
			if err == nil {
				_, err = walker.Walk(t.Context(), &in.Polytope, in.Start)
			}
			if err != nil {
				t.Fatal(err)
			}
		}
		if decisive == 0 {
			t.Errorf("%s: no hidden row mattered, so nothing was tested", name)
		}
	}
}

func TestPeakAndPlanesWalkALineAndAPolygon(t *testing.T) {
	line := Problems{1, func(context.Context, int) (Problem, error) {
		return Problem{Instance: &lp.Instance{Polytope: lp.Polytope{A: []float64{1, -1}, B: []float64{3, 2}, C: []float64{-5}}, Start: []float64{3}}}, nil
	}}
	for _, kind := range []field.Kind{field.Cube, field.Cross, field.Star} {
		for _, problems := range []Problems{line, Random(sphere(2), 50)} {
			solved := mustRun(t, nil, problems, Options{Name: "peak", Field: field.Spec{Kind: kind, Density: 3, Floor: true}}).Policies
			if solved["peak"].Solved != 1 || solved["planes"].Solved != 1 {
				t.Errorf("on a %s peak solves %v and planes %v", kind, solved["peak"].Solved, solved["planes"].Solved)
			}
		}
	}
}

func TestPlanesSaysWhatItCannotRead(t *testing.T) {
	for want, spec := range map[string]field.Spec{"plain biases": mosaic, "radius 0, not 0.5": {Kind: field.Cube, Density: 3, Radius: 0.5}} {
		_, err := Run(t.Context(), greedy, square(nil, 0, 0), Options{Field: spec, With: []string{"planes"}})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
