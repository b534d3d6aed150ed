// Package nntest holds the data and the checks that the tests of every architecture share.
package nntest

import (
	"context"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/surfmove/surfmove/internal/nn"
	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/dataset"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/surface"
)

// Random returns a seeded source.
func Random() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }

// Gaussians returns n standard normal values.
func Gaussians(rng *rand.Rand, n int) []float32 {
	x := make([]float32, n)
	for i := range x {
		x[i] = float32(rng.NormFloat64())
	}
	return x
}

// NoiseExamples returns random images with random unit directions.
func NoiseExamples(rng *rand.Rand, count, pixels, dim int) []nn.Example {
	examples := make([]nn.Example, count)
	for i := range examples {
		direction := unitVector(rng, dim)
		examples[i].Pair = dataset.Pair{Image: Gaussians(rng, pixels), Direction: direction, Dim: int32(dim)}
	}
	return examples
}

func unitVector(rng *rand.Rand, dim int) []float32 {
	x := Gaussians(rng, dim)
	norm := float32(vec.Norm(Widen(x)))
	for j := range x {
		x[j] /= norm
	}
	return x
}

// WithRows returns copies of the examples with 0 to 4 random rows, all with positive multipliers.
func WithRows(rng *rand.Rand, examples []nn.Example) []nn.Example {
	examples = slices.Clone(examples)
	for i := range examples {
		e := &examples[i]
		e.Active = int32(i % 5)
		for range e.Active {
			e.Rows, e.Multipliers = append(e.Rows, unitVector(rng, int(e.Dim))...), append(e.Multipliers, 1)
		}
	}
	return examples
}

// VisitExactWalks calls visit at the points that are not optimal on the exact
// walks of some sphere problems that no test trains on.
func VisitExactWalks(dim, problems int, visit func(at *surface.Point, exact []float64) error) error {
	generator := lp.Generator{Families: []lp.Family{lp.Sphere}, MinDim: dim, MaxDim: dim, Seed: 99}
	walker := surface.Walker{Policy: new(alfamove.Exact), Visit: func(at *surface.Point, advice *surface.Advice) error {
		if advice.Optimal {
			return nil
		}
		exact := slices.Clone(advice.Direction)
		vec.Normalize(exact)
		return visit(at, exact)
	}}
	for i := range problems {
		problem, err := generator.Instance(i)
		if err != nil {
			return err
		}
		if _, err := walker.Walk(context.Background(), &problem.Polytope, problem.Start); err != nil {
			return err
		}
	}
	return nil
}

// WantError fails the test unless err says want.
func WantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("the error is %v, want one with %q", err, want)
	}
}

// Family returns a generator of one family.
func Family(f lp.Family, minDim, maxDim int) lp.Generator {
	return lp.Generator{Families: []lp.Family{f}, MinDim: minDim, MaxDim: maxDim, Seed: 7}
}

// Examples returns the first count points of the generator's exact walks that arch learns from, and
// that keep, unless it is nil, accepts.
func Examples(t testing.TB, arch nn.Architecture, spec field.Spec, generator lp.Generator, count int, keep func(*nn.Example) bool) []nn.Example {
	t.Helper()
	examples, err := nn.SampleExamples(arch, dataset.Settings{Generator: generator, Field: spec}, count, keep)
	if err != nil {
		t.Fatal(err)
	}
	return examples
}

// A Network is an architecture with random weights.
type Network struct {
	Info    nn.Info
	Arch    nn.Architecture
	Weights nn.Weights
}

// New returns the network that info describes. Its weights are gain times the usual ones.
func New(t testing.TB, info nn.Info, gain float32) Network {
	t.Helper()
	arch, l, err := nn.Design(&info)
	if err != nil {
		t.Fatal(err)
	}
	w := l.Random(Random())
	for i := range w.Buf.Floats() {
		w.Buf.Floats()[i] *= gain
	}
	return Network{info, arch, w}
}

// Model returns n as a model.
func (n Network) Model(t testing.TB) *nn.Model {
	t.Helper()
	m, err := nn.NewModel(n.Info, n.Arch, n.Weights)
	if err != nil {
		t.Fatal(err)
	}
	return m
}
