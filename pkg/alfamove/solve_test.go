package alfamove

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/surfmove/surfmove/internal/control"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/surface"
)

var inf = math.Inf(1)

// dense builds a maximisation over x ≥ 0 from rows of the form lower, coefficients…, upper.
func dense(costs []float64, rows ...[]float64) *lp.Problem {
	p := &lp.Problem{Maximize: true}
	for _, cost := range costs {
		p.Columns = append(p.Columns, lp.Column{Cost: cost, Upper: inf})
	}
	for _, values := range rows {
		row := lp.Row{Lower: values[0], Upper: values[len(values)-1]}
		for j := range costs {
			row.Terms = append(row.Terms, lp.Term{Column: j, Value: values[1+j]})
		}
		p.Rows = append(p.Rows, row)
	}
	return p
}

func TestAwkwardProblems(t *testing.T) {
	type r = []float64
	for name, c := range map[string]struct {
		p    *lp.Problem
		want verdict
	}{
		"nothing at all":               {dense(nil), verdict{Optimal, 0}},
		"no columns, a false row":      {dense(nil, r{1, 2}), verdict{status: Infeasible}},
		"no rows":                      {dense(r{1}), verdict{status: Unbounded}},
		"crossed sides":                {dense(r{1}, r{2, 1, 1}), verdict{status: Infeasible}},
		"a tiny cost on a free ray":    {dense(r{1, 1e-15}, r{-inf, 1, 0, 1}), verdict{status: Unbounded}},
		"a tiny cost on a long edge":   {dense(r{1, 1e-15}, r{-inf, 1, 0, 1}, r{-inf, 0, 1, 1e15}), verdict{Optimal, 2}},
		"a tiny coefficient ends it":   {dense(r{0, 1}, r{-inf, 1, 1e-14, 1}), verdict{Optimal, 1e14}},
		"nearly parallel rows meet":    {dense(r{1, 0}, r{-inf, 1, -1, 1}, r{-inf, -1, 1 + 0x1p-30, 0}), verdict{Optimal, 0x1p30 + 1}},
		"a conflict far from zero":     {dense(r{0, -1}, r{-inf, 1, -1, 0}, r{1, 1, -1, inf}, r{1e10, 1, 0, inf}), verdict{status: Infeasible}},
		"rounded decimals":             {dense(r{1}, r{1, 3, 1}, r{0.333333333333, 1, 0.333333333333}), verdict{Optimal, 1.0 / 3}},
		"huge and tiny rows":           {dense(r{1, 1}, r{-inf, 1e200, 0, 2e200}, r{-inf, 0, 1e-200, 3e-200}), verdict{Optimal, 5}},
		"a huge objective":             {dense(r{1e200, 1e200}, r{-inf, 1, 2, 2}), verdict{Optimal, 2e200}},
		"a bound that stands for none": {dense(r{1, 1}, r{-1e30, 1, 2, 2}, r{-1e300, 1, 0, 1e300}), verdict{Optimal, 2}},
	} {
		c.p.Name = name
		checkSolve(t, c.p, c.want)
	}
}

// These were once called infeasible, on the strength of a multiplier of rounding size.
func TestRoundingIsNoFarkasVector(t *testing.T) {
	for i, want := range map[uint64]float64{8097: 112.25, 9230: 6, 11706: 11} {
		rng := rand.New(rand.NewPCG(99, i))
		checkSolve(t, disguise(rng, integerProblem(rng, 7), 9, 0), verdict{Optimal, want})
	}
}

func TestAPolicyGetsNoCreditForRescues(t *testing.T) {
	in := instance(t, lp.Sphere, 20, 0)
	p := in.Problem()
	p.Start = in.Start
	best := must(Solve(t.Context(), p, Options{}))
	alone := must(Solve(t.Context(), p, Options{Policy: control.Random{}, NoRescue: true}))
	if alone.Status != Stopped || alone.Rescues != 0 || alone.Objective >= best.Objective || alone.Duals != nil {
		t.Errorf("alone: %s at %v with %d rescues", alone.Status, alone.Objective, alone.Rescues)
	}
	rescued := must(Solve(t.Context(), p, Options{Policy: control.Random{}, KeepPath: true}))
	if rescued.Status != Optimal || rescued.Rescues == 0 || len(rescued.Path) != rescued.Steps+1 || !slices.Equal(rescued.Path[0], in.Start) {
		t.Errorf("rescued: %s with %d rescues, %d steps and %d points", rescued.Status, rescued.Rescues, rescued.Steps, len(rescued.Path))
	}
	liar := surface.PolicyFunc(func(_ *surface.Point, advice *surface.Advice) error {
		advice.Optimal = true
		return nil
	})
	if lied := must(Solve(t.Context(), p, Options{Policy: liar, NoRescue: true})); lied.Status != Stopped {
		t.Errorf("a policy's word was taken for a proof: %s", lied.Status)
	}
}

func TestLimitsGiveNoVerdict(t *testing.T) {
	p := instance(t, lp.Sphere, 10, 0).Problem()
	if s := must(Solve(t.Context(), p, Options{MaxSteps: 2})); s.Status != StepLimit || s.Steps != 2 {
		t.Errorf("%s after %d steps", s.Status, s.Steps)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Solve(ctx, p, Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled solve gave %v", err)
	}
	if _, err := Solve(t.Context(), &lp.Problem{Columns: make([]lp.Column, lp.MaxSparseColumns+1)}, Options{}); !errors.Is(err, lp.ErrTooLarge) {
		t.Errorf("too many columns gave %v", err)
	}
}

func TestDrawnStartsLeadToTheCertifiedOptimum(t *testing.T) {
	walker, distinct := surface.Walker{Policy: &Exact{}}, 0
	for i := range 400 {
		prepared, err := Prepare(t.Context(), integerProblem(rand.New(rand.NewPCG(3, uint64(i))), 10))
		if err != nil {
			continue
		}
		want := prepared.Solution.Objective
		for _, in := range []*lp.Instance{&prepared.Instance, must(prepared.Draw(1, i, 0))} {
			result := must(walker.Walk(t.Context(), &in.Polytope, in.Start))
			if got := prepared.Objective(result.End); math.Abs(got-want)+math.Abs(in.Objective(result.End)-prepared.Optimum) > 1e-8*(1+math.Abs(want)) {
				t.Fatalf("problem %d: %s at %v, want %v", i, result.Stop, got, want)
			}
			if !slices.Equal(in.Start, prepared.Start) {
				distinct++
			}
		}
	}
	if distinct < 150 {
		t.Errorf("only %d drawn starts were new", distinct)
	}
}
