package control

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/surface"
)

func TestApexIsFeasibleButNotTheSteepest(t *testing.T) {
	var apex Apex
	var cosines []float64
	walker := surface.Walker{Policy: &alfamove.Exact{}, Visit: func(at *surface.Point, exact *surface.Advice) error {
		if exact.Optimal {
			return nil
		}
		d, lambda := apex.At(at)
		rebuilt := slices.Clone(at.Frame.E())
		for a, i := range at.Active {
			floats.AddScaled(rebuilt, -lambda[a], at.Polytope.Row(i))
			if rate := floats.Dot(at.Polytope.Row(i), d); rate > 1e-4 || lambda[a] < 0 {
				t.Errorf("row %d has the rate %g and the multiplier %g", i, rate, lambda[a])
			}
		}
		if !floats.EqualApprox(rebuilt, d, 1e-8) {
			t.Errorf("the multipliers give %v, not %v", rebuilt, d)
		}
		cosines = append(cosines, floats.Dot(d, exact.Direction)/floats.Norm(d, 2)/floats.Norm(exact.Direction, 2))
		return nil
	}}
	for i := range 100 {
		in, err := lp.Generator{Families: []lp.Family{lp.Sphere}, MinDim: 4, MaxDim: 4}.Instance(i)
		if err == nil {
			_, err = walker.Walk(t.Context(), &in.Polytope, in.Start)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if mean := floats.Sum(cosines) / float64(len(cosines)); !(mean > 0.85 && mean < 0.97) {
		t.Errorf("the mean cosine with the exact direction is %v", mean)
	}
}
