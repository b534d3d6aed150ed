package surface_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/surfmove/surfmove/internal/control"
	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/surface"
)

var mosaic = field.Spec{Kind: field.Mosaic, Density: 3, Floor: true}

// byHeight ranks rows by ⟨aᵢ,e⟩, which is the last coordinate of a normal in the frame.
func byHeight(scores, normals []float64) error {
	n := len(normals) / len(scores)
	for i := range scores {
		scores[i] = normals[i*n+n-1]
	}
	return nil
}

func ExampleNewImagePolicy() {
	spec := field.Spec{Kind: field.Mosaic, Density: 3, Floor: true}
	policy, _ := surface.NewImagePolicy(spec, 8, surface.RankerFunc(byHeight))
	walker := surface.Walker{Policy: policy}
	result, _ := walker.Walk(context.Background(), square(), []float64{0, 0})
	fmt.Printf("%.1f after %d steps and %d looks\n", result.End, result.Steps, result.Looks)
	// Output: [1.0 1.0] after 2 steps and 2 looks
}

func imagePolicy(t *testing.T, spec field.Spec, looks int, r surface.Ranker) surface.Policy {
	t.Helper()
	policy, err := surface.NewImagePolicy(spec, looks, r)
	if err != nil {
		t.Fatal(err)
	}
	return policy
}

func ask(t *testing.T, policy surface.Policy, at *surface.Point) surface.Advice {
	t.Helper()
	advice := surface.Advice{Direction: make([]float64, len(at.U)), Scores: make([]float64, len(at.Active))}
	if err := policy.Advise(at, &advice); err != nil {
		t.Fatal(err)
	}
	return advice
}

// alongExactPaths visits the points of the exact walks of some problems.
func alongExactPaths(t *testing.T, family lp.Family, dim int, visit func(at *surface.Point)) {
	t.Helper()
	walker := surface.Walker{Policy: &alfamove.Exact{}, Visit: func(at *surface.Point, _ *surface.Advice) error {
		visit(at)
		return nil
	}}
	for i := range 20 {
		in, err := lp.Generator{Families: []lp.Family{family}, MinDim: dim, MaxDim: dim}.Instance(i)
		if err == nil {
			_, err = walker.Walk(t.Context(), &in.Polytope, in.Start)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
}

func TestARowThatNoTileShowsDoesNotChangeTheAnswer(t *testing.T) {
	const n = 12
	for _, looks := range []int{0, 2} {
		var seen []float64
		policy := imagePolicy(t, mosaic, looks, surface.RankerFunc(func(scores, normals []float64) error {
			seen = slices.Clone(normals)
			return (&control.FISTA{Iterations: 8}).Rank(scores, normals)
		}))
		hidden, decisive := 0, 0
		alongExactPaths(t, lp.Sphere, n, func(at *surface.Point) {
			before := ask(t, policy, at)
			shown := slices.Collect(slices.Chunk(seen, n))
			// Each hidden row becomes a copy of the first shown one, which adds nothing to any tile.
			changed := &surface.Point{U: at.U, View: field.View{Frame: at.Frame, Slack: at.Slack, Active: at.Active}}
			changed.Polytope = &lp.Polytope{A: slices.Clone(at.Polytope.A), B: at.Polytope.B, C: at.Polytope.C}
			isShown := func(i int) bool {
				normal := make([]float64, n)
				at.Frame.To(normal, at.Polytope.Row(i))
				return slices.ContainsFunc(shown, func(a []float64) bool { return floats.Distance(a, normal, 2) < 1e-6 })
			}
			for _, i := range at.Active {
				if !isShown(i) {
					copy(changed.Polytope.Row(i), at.Polytope.Row(at.Active[slices.IndexFunc(at.Active, isShown)]))
					hidden++
					if floats.Dot(at.Polytope.Row(i), before.Direction) > 1e-3 {
						decisive++
					}
				}
			}
			after := ask(t, policy, changed)
			if !slices.Equal(after.Direction, before.Direction) || after.Ranked || after.Looks != before.Looks {
				t.Fatalf("with %d looks the answer %+v became %+v", looks, before, after)
			}
			if before.Looks > looks || before.Pixels != (2*(n-1)+before.Looks)*2*n {
				t.Fatalf("%d pixels and %d of %d looks", before.Pixels, before.Looks, looks)
			}
		})
		if decisive == 0 {
			t.Errorf("with %d looks none of %d hidden rows mattered, so nothing was tested", looks, hidden)
		}
	}
}

func TestRoundingInTheImageCostsARankerNothing(t *testing.T) {
	// At these corners many rows depend on each other, which float32 alone would hide.
	fista := &control.FISTA{Iterations: 16}
	policy := imagePolicy(t, field.Spec{Kind: field.Facets}, 0, fista)
	points, differ := 0, 0
	alongExactPaths(t, lp.Degenerate, 20, func(at *surface.Point) {
		advice := ask(t, policy, at)
		decoded := surface.FirstFace(at, advice.Scores)
		points++
		if !advice.Ranked || floats.Distance(decoded, advice.Direction, 2) > 1e-5 {
			differ++
		}
	})
	if differ > 0 {
		t.Errorf("at %d of %d points the image's first face is not the polytope's", differ, points)
	}
}

func TestAMosaicOfAnyDimensionWalksALine(t *testing.T) {
	walker := surface.Walker{Policy: imagePolicy(t, mosaic, 1, surface.RankerFunc(byHeight))}
	result, err := walker.Walk(t.Context(), &lp.Polytope{A: []float64{1, -1}, B: []float64{3, 2}, C: []float64{-5}}, []float64{3})
	if err != nil || result.End[0] != -2 {
		t.Errorf("%+v, %v", result, err)
	}
}

func TestNaNIsNeverARanking(t *testing.T) {
	spoil := func(scores, _ []float64) error {
		scores[len(scores)-1] = math.NaN()
		return nil
	}
	for name, policy := range map[string]surface.Policy{
		"scores": surface.PolicyFunc(func(_ *surface.Point, advice *surface.Advice) error {
			advice.Ranked = true
			return spoil(advice.Scores, nil)
		}),
		"direction": towards(math.NaN(), 1),
		"infinity":  towards(math.Inf(1), math.Inf(-1)),
		"mosaic":    imagePolicy(t, mosaic, 0, surface.RankerFunc(spoil)),
		"facets":    imagePolicy(t, field.Spec{Kind: field.Facets}, 0, surface.RankerFunc(spoil)),
	} {
		for _, decoding := range surface.Decodings() {
			walker := surface.Walker{Policy: policy, Decoding: decoding, Rescue: &alfamove.Exact{}}
			if _, err := walker.Walk(t.Context(), square(), []float64{0, 0}); err == nil || !strings.Contains(err.Error(), "at step 0") {
				t.Errorf("%s with %s: %v", name, decoding, err)
			}
		}
	}
}

func TestBadImagePolicies(t *testing.T) {
	for want, c := range map[string]struct {
		spec  field.Spec
		looks int
	}{
		"does not tell rows apart": {field.Spec{Kind: field.Star, Density: 3}, 0},
		"tiles of a mosaic":        {field.Spec{Kind: field.Facets}, 1},
		"0 or more":                {mosaic, -1},
		"must be odd":              {field.Spec{Kind: field.Mosaic, Density: 4}, 0},
		"unknown field":            {field.Spec{}, 0},
	} {
		if _, err := surface.NewImagePolicy(c.spec, c.looks, surface.RankerFunc(byHeight)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
