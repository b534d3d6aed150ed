package evaluate

import (
	"context"
	"encoding/json"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"

	"github.com/surfmove/surfmove/internal/control"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/surface"
)

func sphere(dim int) lp.Generator {
	return lp.Generator{Families: []lp.Family{lp.Sphere}, MinDim: dim, MaxDim: dim}
}

func greedy() surface.Policy { return control.Greedy{} }

func constant(direction ...float64) func() surface.Policy {
	return func() surface.Policy {
		return surface.PolicyFunc(func(_ *surface.Point, advice *surface.Advice) error {
			advice.Direction, advice.Literal = slices.Clone(direction), true
			return nil
		})
	}
}

// square maximises 3x + 4y on x ≤ 4, y ≤ 4. The exact path from the origin is (0,0), (3,4), (4,4).
func square(optimum *float64, start ...float64) Problems {
	in := &lp.Instance{Polytope: lp.Polytope{A: []float64{1, 0, 0, 1}, B: []float64{4, 4}, C: []float64{3, 4}}, Start: start}
	return Problems{1, func(context.Context, int) (Problem, error) { return Problem{in, optimum}, nil }}
}

func mustRun(t *testing.T, policy func() surface.Policy, problems Problems, o Options) *Result {
	t.Helper()
	result, err := Run(t.Context(), policy, problems, o)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := json.Marshal(result); err != nil {
		t.Fatal(err)
	}
	return result
}

var ignoreTiming = cmpopts.IgnoreFields(Figures{}, "MicrosPerStep")

func TestFiguresOfAWalkWorkedOutOnPaper(t *testing.T) {
	// Along x the walk ends at (4,0), where f = 12 of 28, and the exact path is 3.2 away.
	want := Figures{
		SolvedCI: [2]float64{0, 0.79345}, GapMedian: 16.0 / 28, GapP99: 16.0 / 28, GapMax: 16.0 / 28,
		PathDeviation: 3.2 / 6, StepsRatio: 0.5, CosineMean: 0.8, CosineByActive: map[int]float64{0: 0.6, 1: 1},
		Stops: map[surface.Stop]int{surface.Blocked: 1},
	}
	got := mustRun(t, constant(2, 0), square(nil, 0, 0), Options{}).Policies["network"]
	if diff := cmp.Diff(want, got, ignoreTiming, cmpopts.EquateApprox(0, 1e-5)); diff != "" {
		t.Error(diff)
	}

	got = mustRun(t, constant(2, 0), square(nil, 0, 0), Options{Rescue: true}).Policies["network"]
	if got.Solved != 0 || got.Rescues != 1 || got.GapMax != 0 || *got.Rescued != (Rescued{Walks: 1, Solved: 1}) {
		t.Errorf("with rescue: %+v, %+v", got, got.Rescued)
	}
}

func TestAGivenOptimumJudgesTheExactWalkToo(t *testing.T) {
	for _, optimum := range []float64{20, 35} {
		if f := mustRun(t, greedy, square(&optimum, 0, 0), Options{}).Policies["exact"]; f.Solved != 0 || f.GapMax < 0.1 {
			t.Errorf("ending at 28 counts as reaching %v: %+v", optimum, f)
		}
	}
}

func TestAnOptimalStartIsSolved(t *testing.T) {
	for name, f := range mustRun(t, constant(0, 0), square(nil, 4, 4), Options{FISTA: 4}).Policies {
		if f.Solved != 1 || f.PathMatch != 1 || f.StepsRatio != 1 {
			t.Errorf("%s: %+v", name, f)
		}
	}
}

func TestThreadsChangeOnlyTimings(t *testing.T) {
	problems, next := Random(sphere(5), 1200), 0
	one := mustRun(t, greedy, problems, Options{Threads: 1, FISTA: 8})
	two := mustRun(t, greedy, problems, Options{Threads: 2, FISTA: 8, Each: func(i int, _ []Walk) {
		if i != next {
			t.Fatalf("problem %d came in place of %d", i, next)
		}
		next++
	}})
	if diff := cmp.Diff(one, two, ignoreTiming); diff != "" || next != problems.Count {
		t.Errorf("after %d problems: %s", next, diff)
	}
	if diff := cmp.Diff(one.Policies["greedy"], one.Policies["network"], ignoreTiming); diff != "" {
		t.Errorf("the same policy got other figures as a control: %s", diff)
	}
	exact, random := one.Policies["exact"], one.Policies["random"]
	if exact.Solved != 1 || exact.PathMatch != 1 || exact.PathDeviation != 0 || exact.CosineMean < 1-1e-12 || random.Solved > 0.9 {
		t.Errorf("exact: %+v\nrandom: %+v", exact, random)
	}
}

func TestProblemsAreNotThoseOfADataset(t *testing.T) {
	seen, _ := sphere(3).Instance(0)
	fresh, err := Random(sphere(3), 1).Get(t.Context(), 0)
	if err != nil || slices.Equal(seen.C, fresh.C) {
		t.Errorf("the evaluation repeats a training problem (error: %v)", err)
	}
}

func TestErrors(t *testing.T) {
	leftOut := Problems{2, func(context.Context, int) (Problem, error) { return Problem{}, nil }}
	unbounded := Problems{1, func(context.Context, int) (Problem, error) {
		return Problem{Instance: &lp.Instance{Polytope: lp.Polytope{C: []float64{1, 0}}, Start: []float64{0, 0}}}, nil
	}}
	for want, c := range map[string]struct {
		policy   func() surface.Policy
		problems Problems
		options  Options
	}{
		"no policy":                     {nil, square(nil, 0, 0), Options{}},
		"no problems":                   {greedy, leftOut, Options{}},
		"belongs to a control":          {greedy, square(nil, 0, 0), Options{Name: "exact"}},
		"unknown decoding":              {greedy, square(nil, 0, 0), Options{Decoding: "best"}},
		"problem 0: network: at step 0": {constant(math.NaN(), 0), square(nil, 0, 0), Options{}},
		"of 2 coordinates":              {constant(1), square(nil, 0, 0), Options{}},
		"not feasible":                  {greedy, square(nil, 5, 0), Options{}},
		"too small":                     {greedy, Random(sphere(1), 1), Options{}},
		"unbounded":                     {greedy, unbounded, Options{}},
	} {
		if _, err := Run(t.Context(), c.policy, c.problems, c.options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Run(ctx, greedy, Random(sphere(3), 9), Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled run gave %v", err)
	}
}

func TestGapPercentiles(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		gaps := rapid.SliceOfN(rapid.Float64Range(1e-20, 1), 1, 300).Draw(t, "gaps")
		var sum tally
		for _, gap := range gaps {
			sum.add(&Walk{Gap: gap})
		}
		slices.Sort(gaps)
		for _, percent := range []int{50, 99, 100} {
			want := gaps[int(math.Ceil(float64(percent*len(gaps))/100))-1]
			if got := sum.gaps.Percentile(percent); got < want || got > 1.001*want {
				t.Fatalf("percentile %d is %v, want %v", percent, got, want)
			}
		}
	})
}

func TestDeviationEqualsTheFullSearch(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		points := rapid.SliceOfN(rapid.SliceOfN(rapid.Map(rapid.IntRange(-9, 9), func(i int) float64 { return float64(i) }), 3, 3), 2, 12)
		exact, walk := points.Draw(t, "exact"), points.Draw(t, "walk")
		p := &path{dim: 3}
		for _, u := range exact {
			p.add(u)
		}
		f, want := pathComparer{path: p}, 0.0
		for _, u := range walk {
			f.visit(u)
			least := math.Inf(1)
			for s := range len(exact) - 1 {
				least = min(least, distanceToSegment(u, exact[s], exact[s+1]))
			}
			want = max(want, least)
		}
		if p.length > 0 && math.Abs(f.deviation()*p.length-want) > 1e-12 {
			t.Fatalf("the deviation is %v, want %v", f.deviation()*p.length, want)
		}
	})
}
