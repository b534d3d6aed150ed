package control

import (
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/surface"
)

func TestFISTAConvergesToTheExactDirection(t *testing.T) {
	fista := &FISTA{Iterations: 3000}
	walker := surface.Walker{Policy: &alfamove.Exact{}, Visit: func(at *surface.Point, exact *surface.Advice) error {
		advice := surface.Advice{Direction: make([]float64, len(at.U)), Scores: make([]float64, len(at.Active))}
		err := fista.Advise(at, &advice)
		if miss := floats.Distance(advice.Direction, exact.Direction, 2); miss > 2e-3 {
			t.Errorf("step %d: off by %g", at.Step, miss)
		}
		return err
	}}
	for i := range 30 {
		in, err := lp.Generator{Families: []lp.Family{lp.Sphere, lp.Degenerate}, MinDim: 2, MaxDim: 8}.Instance(i)
		if err != nil {
			t.Fatal(err)
		}
		if _, err := walker.Walk(t.Context(), &in.Polytope, in.Start); err != nil {
			t.Fatal(err)
		}
	}
}
