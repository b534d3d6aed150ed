package alfamove

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/surfmove/surfmove/internal/dev/enumerate"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/surface"
)

// randomCone returns k rows through the origin. Small integers make dependent, repeated and
// opposite rows common.
func randomCone(rng *rand.Rand, n, k int, integer bool) *lp.Instance {
	draw := func() []float64 {
		x := make([]float64, n)
		for floats.Norm(x, 1) == 0 {
			for j := range x {
				x[j] = rng.NormFloat64()
				if integer {
					x[j] = float64(rng.IntN(3) - 1)
				}
			}
		}
		return x
	}
	in := &lp.Instance{Polytope: lp.Polytope{C: draw()}, Start: make([]float64, n)}
	for range k {
		if err := in.AddRow(draw(), 0); err != nil {
			panic(err)
		}
	}
	return in
}

// checkLabel compares a label with the enumeration, and its multipliers with their definition.
func checkLabel(t *testing.T, at *surface.Point, label *Label) {
	t.Helper()
	var rows [][]float64
	rebuilt := slices.Clone(at.Frame.E())
	for a, i := range at.Active {
		rows = append(rows, at.Polytope.Row(i))
		floats.AddScaled(rebuilt, -label.Multipliers[a], at.Polytope.Row(i))
	}
	want := enumerate.Direction(at.Frame.E(), rows)
	got := make([]float64, len(want))
	at.Frame.From(got, label.Direction)
	floats.Scale(label.Direction[len(got)-1], got)
	if floats.Distance(got, want, 2) > 1e-9 || label.Optimal != (floats.Norm(want, 2) == 0) {
		t.Fatalf("direction %v (optimal: %v), but the enumeration gives %v", got, label.Optimal, want)
	}
	if floats.Distance(rebuilt, want, 2) > 1e-9 || slices.ContainsFunc(label.Multipliers, math.Signbit) {
		t.Fatalf("the multipliers %v do not give the direction", label.Multipliers)
	}
}

func TestDirectionEqualsEnumeration(t *testing.T) {
	var labeller Labeller
	points, degenerate := 0, 0
	check := func(at *surface.Point, label *Label) error {
		if len(at.Active) <= 9 {
			checkLabel(t, at, label)
			points++
			if len(at.Active) > len(at.U) {
				degenerate++
			}
		}
		return nil
	}
	rng := rand.New(rand.NewPCG(1, 2))
	walks := lp.Generator{Families: lp.Families(), MinDim: 2, MaxDim: 6, Seed: 3}
	for i := range 6000 {
		if _, err := labeller.Walk(t.Context(), randomCone(rng, 2+rng.IntN(5), rng.IntN(9), i%2 == 0), check); err != nil {
			t.Fatal(err)
		}
	}
	for i := range 1200 {
		in, err := walks.Instance(i)
		if err != nil {
			t.Fatal(err)
		}
		if result, err := labeller.Walk(t.Context(), in, check); err != nil || result.Stop != surface.Optimal {
			t.Fatalf("problem %d: %v, %v", i, result.Stop, err)
		}
	}
	if points < 10_000 || degenerate < 2000 {
		t.Errorf("only %d points were compared, %d of them degenerate", points, degenerate)
	}
	t.Logf("%d points, %d with more active rows than dimensions", points, degenerate)
}
