package evaluate

import (
	"context"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/surfmove/surfmove/pkg/field"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/surface"
)

var mosaic = field.Spec{Kind: field.Mosaic, Density: 3, Floor: true}

func TestVisibleWithLooksFollowsTheExactPath(t *testing.T) {
	cases := map[string]Problems{
		"n=50":                      Random(sphere(50), 2),
		"thin wedges of steep rows": Random(lp.Generator{Families: []lp.Family{lp.Scaled}, MinDim: 20, MaxDim: 20}, 150),
	}
	for _, family := range []lp.Family{lp.Sphere, lp.Degenerate, lp.Parallel, lp.Scaled, lp.Sparse, lp.Balanced} {
		problems := Random(lp.Generator{Families: []lp.Family{family}, MinDim: 10, MaxDim: 20}, 40)
		cases[string(family)] = problems
		// A bound on a variable without a cost is a vertical row.
		cases[string(family)+" with zero costs"] = Problems{20, func(ctx context.Context, i int) (Problem, error) {
			p, err := problems.Get(ctx, i)
			clear(p.C[:p.Dim()/2])
			return p, err
		}}
	}
	for name, problems := range cases {
		f := mustRun(t, nil, problems, Options{Name: "visible", Field: mosaic, Looks: 128}).Policies["visible"]
		if f.Solved != 1 || f.CosineMean < 1-1e-4 || f.LooksPerStep < 1 {
			t.Errorf("%s: solved %v with the cosine %v and %v looks", name, f.Solved, f.CosineMean, f.LooksPerStep)
		}
	}
}

func TestControlsSeeNoMoreThanTheField(t *testing.T) {
	const problems = 400
	for _, c := range []struct {
		control string
		spec    field.Spec
		looks   int
		solved  float64 // from an independent implementation, in NumPy
	}{
		{"visible", field.Spec{Kind: field.Cross, Dim: 10, Density: 3}, 0, 0.54},
		{"visible", field.Spec{Kind: field.Star, Dim: 10, Density: 57}, 0, 0.84},
		{"visible", field.Spec{Kind: field.Star, Dim: 10, Density: 57, Floor: true}, 0, 0.99},
		{"visible", mosaic, 0, 0.59},
		{"fista", mosaic, 0, 0.59},
		{"fista", mosaic, 32, 0.90},
	} {
		f := mustRun(t, nil, Random(sphere(10), problems), Options{Name: c.control, Field: c.spec, Looks: c.looks}).Policies[c.control]
		if math.Abs(f.Solved-c.solved) > 0.08 {
			t.Errorf("%s on %v with %d looks solves %v, want about %v", c.control, c.spec, c.looks, f.Solved, c.solved)
		}
	}
}

func TestWhichControlsWalk(t *testing.T) {
	for want, o := range map[string]Options{
		"":                    {Field: field.Spec{Kind: field.Facets}},
		"visible":             {Field: mosaic},
		"visible peak":        {Field: field.Spec{Kind: field.Cube, Dim: 2, Density: 3, Radius: 1}},
		"visible peak planes": {Field: field.Spec{Kind: field.Cube, Dim: 2, Density: 3}},
		"fista untrained":     {FISTA: 2, Untrained: greedy},
		"fista apex":          {With: []string{"apex", "fista", "apex", "exact"}},
	} {
		var names []string
		o.AllDecodings, o.Each = true, func(_ int, walks []Walk) {
			for _, w := range walks {
				names = append(names, w.Policy)
			}
		}
		mustRun(t, greedy, square(nil, 0, 0), o)
		if !slices.Equal(names, strings.Fields("network exact paper random greedy "+want)) {
			t.Errorf("got %v, want the usual ones and %q", names, want)
		}
	}
	for name, want := range map[string]string{"best": "choose from exact, paper", "visible": "needs the field", "untrained": "needs a network"} {
		if _, err := Run(t.Context(), greedy, square(nil, 0, 0), Options{With: []string{name}}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", name, err, want)
		}
	}
}

func TestAllDecodingsEqualSeparateRuns(t *testing.T) {
	problems, want := Random(sphere(3), 50), map[surface.Decoding]Figures{}
	for _, decoding := range surface.Decodings() {
		want[decoding] = mustRun(t, greedy, problems, Options{Decoding: decoding}).Policies["network"]
	}
	got := mustRun(t, greedy, problems, Options{Decoding: surface.Lift, AllDecodings: true})
	if diff := cmp.Diff(want, got.Decodings, ignoreTiming) + cmp.Diff(want[surface.Lift], got.Policies["network"], ignoreTiming); diff != "" {
		t.Error(diff)
	}
	if want[surface.Faces].Solved <= want[surface.Raw].Solved {
		t.Errorf("the decodings do not differ: %v", slices.Collect(maps.Values(want)))
	}
}

func TestAHugeOffsetDoesNotHideAGap(t *testing.T) {
	// The objective is x + y, with x held at the offset and y free to rise by 8.
	for _, offset := range []float64{0, 1.7e9, 1.7e12, 1.7e15} {
		in := &lp.Instance{Polytope: lp.Polytope{A: []float64{1, 0, 0, 1}, B: []float64{offset, 8}, C: []float64{1, 1}}, Start: []float64{offset, 0}}
		optimum := offset + 8
		result := mustRun(t, constant(0, 0), Problems{1, func(context.Context, int) (Problem, error) { return Problem{in, &optimum}, nil }}, Options{})
		if idle, exact := result.Policies["network"], result.Policies["exact"]; idle.GapMax != 1 || exact.Solved != 1 {
			t.Errorf("at %g, staying put has the gap %v, and the exact walk %v", offset, idle.GapMax, exact.GapMax)
		}
	}
}
