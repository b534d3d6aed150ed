package surface_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/surfmove/surfmove/internal/control"
	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/surface"
)

// square is 0 ≤ x, y ≤ 1 with the objective x + 2y.
func square() *lp.Polytope {
	return &lp.Polytope{A: []float64{1, 0, 0, 1, -1, 0, 0, -1}, B: []float64{1, 1, 0, 0}, C: []float64{1, 2}}
}

func towards(d ...float64) surface.Policy {
	return surface.PolicyFunc(func(_ *surface.Point, advice *surface.Advice) error {
		copy(advice.Direction, d)
		return nil
	})
}

func Example() {
	// This policy always points along the objective, and leaves the rest to the decoding.
	uphill := surface.PolicyFunc(func(at *surface.Point, advice *surface.Advice) error {
		copy(advice.Direction, at.Frame.E())
		return nil
	})
	walker := surface.Walker{Policy: uphill, Visit: func(at *surface.Point, _ *surface.Advice) error {
		fmt.Printf("%.1f on rows %v\n", at.U, at.Active)
		return nil
	}}
	result, _ := walker.Walk(context.Background(), square(), []float64{0, 0})
	fmt.Println(result.Stop)
	// Output:
	// [0.0 0.0] on rows [2 3]
	// [0.5 1.0] on rows [1]
	// [1.0 1.0] on rows [0 1]
	// zero_direction
}

func ExampleWalker_Step() {
	var walker surface.Walker
	err := walker.Begin(square(), []float64{0, 0})
	for err == nil && walker.Result().Stop == "" {
		at, advice := walker.Here()
		fmt.Printf("%.1f\n", at.U)
		copy(advice.Direction, at.Frame.E())
		err = walker.Step()
	}
	fmt.Println(walker.Result().Stop, err)
	fmt.Println(walker.Step())
	// Output:
	// [0.0 0.0]
	// [0.5 1.0]
	// [1.0 1.0]
	// zero_direction <nil>
	// no walk is under way
}

func TestStops(t *testing.T) {
	open := &lp.Polytope{A: []float64{0, 1}, B: []float64{1}, C: []float64{1, 2}}
	for _, c := range []struct {
		want   surface.Stop
		p      *lp.Polytope
		walker surface.Walker
	}{
		{surface.Optimal, square(), surface.Walker{Policy: &alfamove.Exact{}}},
		{surface.Unbounded, open, surface.Walker{Policy: &alfamove.Exact{}}},
		{surface.StepLimit, square(), surface.Walker{Policy: &alfamove.Exact{}, MaxSteps: 1}},
		{surface.Blocked, square(), surface.Walker{Policy: towards(0, 1), Decoding: surface.Raw}},
		{surface.NoAscent, square(), surface.Walker{Policy: towards(1, -1), Decoding: surface.Raw}},
		{surface.ZeroDirection, square(), surface.Walker{Policy: towards(0, 0), Decoding: surface.Raw}},
	} {
		if result, err := c.walker.Walk(t.Context(), c.p, []float64{0, 0}); err != nil || result.Stop != c.want {
			t.Errorf("got %q and %v, want %q", result.Stop, err, c.want)
		}
	}
}

func TestLiftPutsADirectionOnTheFace(t *testing.T) {
	walker := surface.Walker{Policy: towards(1, 0.3), Decoding: surface.Lift}
	result, err := walker.Walk(t.Context(), square(), []float64{0.2, 1})
	if err != nil || result.Steps != 1 || !floats.EqualApprox(result.End, []float64{1, 1}, 1e-12) {
		t.Errorf("got %+v and %v, want one step to the corner", result, err)
	}
}

func TestLiftDoesNotMagnifyTheRoundingOnANearVerticalRow(t *testing.T) {
	// The edge of the first two rows runs along (1, 0, 1), and the third row ends it.
	const tilt = 1e-6
	p := &lp.Polytope{A: []float64{-math.Sqrt(0.5), 0, math.Sqrt(0.5), -tilt, 1, tilt, 1, 0, 0}, B: []float64{0, 0, 1}, C: []float64{0, 0, 1}}
	walker := surface.Walker{Policy: towards(1, 1e-13, 1), Decoding: surface.Lift, MaxSteps: 1}
	result, err := walker.Walk(t.Context(), p, make([]float64, 3))
	if at, _ := walker.Here(); err != nil || !slices.Equal(at.Active, []int{0, 1, 2}) {
		t.Errorf("the step ends at %v, on the rows %v; the error is %v", result.End, at.Active, err)
	}
}

func TestErrors(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := (&surface.Walker{Policy: towards()}).Walk(cancelled, square(), []float64{0, 0}); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled walk gave %v", err)
	}
	for want, c := range map[string]struct {
		walker surface.Walker
		start  []float64
	}{
		"no policy":        {surface.Walker{}, []float64{0, 0}},
		"not feasible":     {surface.Walker{Policy: towards()}, []float64{2, 0}},
		"1 coordinates":    {surface.Walker{Policy: towards()}, []float64{0}},
		"must be finite":   {surface.Walker{Policy: towards()}, []float64{0, math.Inf(1)}},
		"is not finite":    {surface.Walker{Policy: towards(math.NaN())}, []float64{0, 0}},
		"unknown decoding": {surface.Walker{Policy: towards(), Decoding: "round"}, []float64{0, 0}},
	} {
		if _, err := c.walker.Walk(t.Context(), square(), c.start); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func drawInstance(t *rapid.T) *lp.Instance {
	in, err := lp.Generator{Families: lp.Families(), MinDim: 2, MaxDim: 12}.Instance(rapid.IntRange(0, 1e6).Draw(t, "i"))
	if err != nil {
		t.Fatal(err)
	}
	return in
}

func path(t *rapid.T, walker surface.Walker, in *lp.Instance) (points [][]float64, result surface.Result) {
	walker.Visit = func(at *surface.Point, _ *surface.Advice) error {
		points = append(points, slices.Clone(at.U))
		return nil
	}
	result, err := walker.Walk(context.Background(), &in.Polytope, in.Start)
	if err != nil {
		t.Fatal(err)
	}
	return points, result
}

func TestFacesRecoversTheExactPathFromItsDirections(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		in, err := lp.Generator{Families: []lp.Family{lp.Sphere}, MinDim: 2, MaxDim: 30}.Instance(rapid.IntRange(0, 1e6).Draw(t, "i"))
		if err != nil {
			t.Fatal(err)
		}
		var exact alfamove.Exact
		decoded := surface.PolicyFunc(func(at *surface.Point, advice *surface.Advice) error {
			err := exact.Advise(at, advice)
			advice.Literal, advice.Optimal = false, false
			return err
		})
		want, _ := path(t, surface.Walker{Policy: &exact}, in)
		got, _ := path(t, surface.Walker{Policy: decoded}, in)
		if !slices.EqualFunc(got, want, func(x, y []float64) bool { return floats.EqualApprox(x, y, 1e-8) }) {
			t.Fatalf("the paths differ, with %d and %d points", len(got), len(want))
		}
	})
}

func TestAnyPolicyStaysFeasibleAndARescueEndsOptimal(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		in := drawInstance(t)
		points, result := path(t, surface.Walker{
			Policy:   rapid.SampledFrom([]surface.Policy{control.Random{}, control.Greedy{}, &control.FISTA{Iterations: 3}}).Draw(t, "policy"),
			Decoding: rapid.SampledFrom([]surface.Decoding{surface.Faces, surface.Lift, surface.Raw}).Draw(t, "decoding"),
			Rescue:   &alfamove.Exact{},
		}, in)
		for step, u := range points {
			tolerance := 1e-8 * (1 + floats.Norm(u, 2))
			for i, b := range in.B {
				if floats.Dot(in.Row(i), u) > b+tolerance {
					t.Fatalf("point %d violates row %d", step, i)
				}
			}
			if step > 0 && in.Objective(u) < in.Objective(points[step-1])-tolerance {
				t.Fatalf("step %d descends", step)
			}
		}
		_, best := path(t, surface.Walker{Policy: &alfamove.Exact{}}, in)
		if got, want := in.Objective(result.End), in.Objective(best.End); result.Stop != surface.Optimal || math.Abs(got-want) > 1e-7*(1+math.Abs(want)) {
			t.Fatalf("%s at %v, want the optimum %v", result.Stop, got, want)
		}
	})
}

func TestOnlyStepsCountAsRescues(t *testing.T) {
	for want, policy := range map[int]surface.Policy{0: control.Greedy{}, 2: towards(0, 0)} {
		walker := surface.Walker{Policy: policy, Rescue: &alfamove.Exact{}}
		if want > 0 {
			walker.Decoding = surface.Raw
		}
		if result, err := walker.Walk(t.Context(), square(), []float64{0, 0}); err != nil || result.Rescues != want || result.Stop != surface.Optimal {
			t.Errorf("got %+v and %v, want %d rescues", result, err, want)
		}
	}
}
