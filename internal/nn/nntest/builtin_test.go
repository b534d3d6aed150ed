package nntest_test

import (
	"slices"
	"testing"

	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/internal/nn/nntest"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/net"
	"github.com/surfmove/surfmove/pkg/surface"
)

func TestTheBuiltinModelsRankAlikeInONNXRuntime(t *testing.T) {
	facets, err := field.New(field.Spec{Kind: field.Facets})
	if err != nil {
		t.Fatal(err)
	}
	for name, load := range map[string]func() (*net.Model, error){"facet": net.Builtin, "graph": net.BuiltinGraph} {
		t.Run(name, func(t *testing.T) {
			model, err := load()
			if err != nil {
				t.Fatal(err)
			}
			const dim = 8
			// Points with as many rows share a batch, since the reference evaluator's time goes by the call.
			var cases []nntest.ONNXCase
			points := 0
			err = nntest.VisitExactWalks(dim, 3, func(at *surface.Point, exact []float64) error {
				// At an optimum a network divides by a direction that is only rounding.
				if len(at.Active) == 0 || !slices.ContainsFunc(exact, func(v float64) bool { return v != 0 }) {
					return nil
				}
				image, err := facets.AppendImage(nil, &at.View)
				if err != nil {
					return err
				}
				advice := surface.Advice{Direction: make([]float64, dim), Scores: make([]float64, len(at.Active))}
				err = model.Advise(at, &advice)
				i := slices.IndexFunc(cases, func(c nntest.ONNXCase) bool { return c.Dims[1] == len(at.Active) })
				if i < 0 {
					i, cases = len(cases), append(cases, nntest.ONNXCase{Dims: []int{0, len(at.Active), dim}})
				}
				c := &cases[i]
				c.Dims[0], c.Data, c.Scores = c.Dims[0]+1, append(c.Data, image...), append(c.Scores, advice.Scores...)
				points++
				return err
			})
			if err != nil || points < 2*dim {
				t.Fatalf("%d points: %v", points, err)
			}
			nntest.MatchONNX(t, (*nn.Model)(model), cases)
		})
	}
}
