package alfamove

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/surfmove/surfmove/internal/dev/testenv"
	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/internal/solver/certify"
	"github.com/surfmove/surfmove/internal/solver/sparsewalk"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/surface"
)

var netlibColumns = flag.Int("netlib", 1100, "the most columns of a Netlib problem to solve; 20000 takes all")

// solveSparseOnly has no dense walk to fall back on.
func solveSparseOnly(t *testing.T, p *lp.Problem, options Options) *Solution {
	t.Helper()
	s := solver{workspace: &workspace{}, Solution: &Solution{}, p: p, options: options, from: p.Start}
	if whole := (system{Problem: p}); !whole.refuteCrossed(s.Solution) {
		must(0, s.solveSparse(t.Context()))
	}
	return s.Solution
}

// The integer problems have equalities, repeated rows, fixed columns and degenerate vertices.
func TestSparseAndDenseWalksTakeTheSamePath(t *testing.T) {
	steps := 0
	for i := range 1500 {
		p := integerProblem(rand.New(rand.NewPCG(21, uint64(i))), 5+i%40)
		first := must(solve(t.Context(), p, Options{KeepPath: true}, false))
		if first.Status != Optimal {
			continue
		}
		p.Start = first.Path[0]
		dense, sparse := must(solve(t.Context(), p, Options{KeepPath: true}, false)), solveSparseOnly(t, p, Options{KeepPath: true})
		// Where two sides are reached at once, rounding may add a step of no length. Pivots add a last point.
		same := func(x, y []float64) bool { return floats.EqualApprox(x, y, 1e-7) }
		want, got := slices.CompactFunc(dense.Path[:dense.Steps+1], same), slices.CompactFunc(sparse.Path[:sparse.Steps+1], same)
		if !slices.EqualFunc(got, want, same) {
			t.Errorf("problem %d: the paths differ, with %d and %d points", i, len(got), len(want))
		}
		steps += len(want) - 1
	}
	if steps < 2000 {
		t.Errorf("%d steps are too few to tell", steps)
	}
}

func TestSparseAndDenseWalksGiveTheSameLabels(t *testing.T) {
	for _, family := range lp.Families() {
		for _, n := range []int{3, 10, 40} {
			in := instance(t, family, n, 0)
			w := sparsewalk.New(in.Problem(), sparsewalk.Own)
			w.StandAt(t.Context(), in.Start, nil)
			var directions, multipliers [][]float64
			_, _, err := w.Walk(t.Context(), 1000, func() error {
				d, lambda := w.Label()
				directions, multipliers = append(directions, d), append(multipliers, lambda)
				return nil
			})
			must(0, err)
			must((&Labeller{}).Walk(t.Context(), in, func(at *surface.Point, label *Label) error {
				got, lambda := make([]float64, n), multipliers[at.Step]
				at.Frame.To(got, directions[at.Step])
				vec.Normalize(got)
				if !floats.EqualApprox(got, label.Direction, 1e-7) {
					t.Errorf("%s, n=%d, step %d: the direction is %v, want %v", family, n, at.Step, got, label.Direction)
				}
				// Multipliers are unique only where the active rows are independent.
				unique := independent(at)
				for place, i := range at.Active {
					if unique && math.Abs(lambda[i]-label.Multipliers[place]) > 1e-7*(1+lambda[i]) {
						t.Errorf("%s, n=%d, step %d: row %d has the multiplier %v, want %v", family, n, at.Step, i, lambda[i], label.Multipliers[place])
					}
				}
				return nil
			}))
		}
	}
}

func independent(at *surface.Point) bool {
	var basis vec.Basis
	basis.Reset(len(at.U))
	return len(at.Active) <= len(at.U) && !slices.ContainsFunc(at.Active, func(i int) bool { return !basis.Add(i, at.Polytope.Row(i)) })
}

func TestSparseVerdictsAreTheDenseOnes(t *testing.T) {
	seen, pivots, count := map[Status]int{}, 0, 900
	for i := range count {
		rng := rand.New(rand.NewPCG(22, uint64(i)))
		p := integerProblem(rng, []int{7, 7, 7, 12, 12, 60}[i%6])
		if i%6 == 5 && len(p.Columns) <= 24 {
			continue // so many rows take long in rational arithmetic
		}
		p.Name = fmt.Sprint("problem ", i)
		want := must(solve(t.Context(), p, Options{}, false))
		seen[want.Status]++
		for _, q := range []*lp.Problem{p, disguise(rng, p, 3, 3)} {
			got := solveSparseOnly(t, q, Options{})
			if got.Status != want.Status || want.Status == Optimal && math.Abs(got.Objective-want.Objective) > 1e-9*(1+math.Abs(want.Objective)) {
				t.Errorf("%s: %s at %v (%s), want %s at %v", q.Name, got.Status, got.Objective, got.Reason, want.Status, want.Objective)
			}
			if len(got.Warnings) == 0 { // where rounded rows conflict, x must miss one of them
				checkCertificate(t, q, got)
			}
			if q == p && got.Status == Optimal {
				pivots += got.Pivots
			}
		}
	}
	if min(seen[Optimal], seen[Infeasible], seen[Unbounded]) < 50 {
		t.Errorf("the verdicts are too one-sided to tell: %v", seen)
	}
	if pivots > count/20 {
		t.Errorf("the proofs took %d pivots, so it is not the walk that finds the optima", pivots)
	}
}

func TestSparseWalkSolvesTheFiles(t *testing.T) {
	check := func(t *testing.T, p *lp.Problem, want verdict) {
		if len(p.Columns) > *netlibColumns {
			t.Skip("raise -netlib to solve it")
		}
		got := solveSparseOnly(t, p, Options{})
		if got.Status != want.status || want.status == Optimal && math.Abs(got.Objective-want.objective) > 1e-9*max(1, math.Abs(want.objective)) {
			t.Errorf("%s at %.15g (%s), want %s at %.15g", got.Status, got.Objective, got.Reason, want.status, want.objective)
		}
		checkCertificate(t, p, got)
		if got.Status == Optimal && prefersSparse(p) {
			if 20*got.Pivots > got.Steps {
				t.Errorf("%d pivots followed %d steps, so it is not the walk that finds the optimum", got.Pivots, got.Steps)
			}
			p.Start = got.X
			if again := solveSparseOnly(t, p, Options{}); again.Status != Optimal || again.StartSteps+again.Steps > 0 {
				t.Errorf("from the optimum, it is %s after %d + %d steps", again.Status, again.StartSteps, again.Steps)
			}
		}
	}
	eachFile(t, filepath.Join("..", "lp", "testdata", "cases"), check)
	eachFile(t, testenv.Shared(t, "lp", "set"), check)
	eachFile(t, testenv.Shared(t, "lp", "netlib"), check)
}

// chain maximises Σx with xⱼ + xⱼ₊₁ ≤ 1 and x ≥ 0. For an even n its optimum is n/2.
func chain(n int) *lp.Problem {
	p := &lp.Problem{Maximize: true, Columns: slices.Repeat([]lp.Column{{Cost: 1, Upper: math.Inf(1)}}, n)}
	for j := range n - 1 {
		p.Rows = append(p.Rows, lp.Row{Lower: math.Inf(-1), Upper: 1, Terms: []lp.Term{{Column: j, Value: 1}, {Column: j + 1, Value: 1}}})
	}
	return p
}

func TestOnlyTheExactSolveGoesPastTheDenseLimits(t *testing.T) {
	p := chain(lp.MaxColumns + 2)
	checkSolve(t, p, verdict{Optimal, lp.MaxColumns/2 + 1})
	_, withPolicy := Solve(t.Context(), p, Options{Policy: &Exact{}})
	_, prepared := Prepare(t.Context(), p)
	_, tracked := NewTracker(p, Options{})
	for _, err := range []error{withPolicy, prepared, tracked} {
		if !errors.Is(err, lp.ErrTooLarge) || !strings.Contains(err.Error(), "only solve without a model") {
			t.Errorf("got %v, want a refusal that says what works", err)
		}
	}
}

func TestSparseWalkKeepsToItsOptions(t *testing.T) {
	p := chain(200)
	for j := range p.Columns {
		p.Columns[j].Cost += float64(j) / 100
	}
	p.Start = slices.Repeat([]float64{0.25}, 200)
	got := must(Solve(t.Context(), p, Options{MaxSteps: 5, KeepPath: true}))
	if got.Status != StepLimit || got.Steps != 5 || got.Pivots != 0 || len(got.Path) != 6 || !slices.Equal(got.Path[0], p.Start) ||
		!slices.Equal(got.Path[5], got.X) || !certify.Feasible(p, got.X).OK() {
		t.Errorf("%s after %d steps and %d pivots, with %d points", got.Status, got.Steps, got.Pivots, len(got.Path))
	}

	p.Start[0] = 1.25 // the nearest feasible point shares the excess of 0.5
	got = must(Solve(t.Context(), p, Options{KeepPath: true}))
	if len(got.Warnings) != 1 || got.StartSteps != 1 || !floats.EqualApprox(got.Path[0][:3], []float64{1, 0, 0.25}, 1e-12) {
		t.Errorf("began at %v after %d steps, with the warnings %q", got.Path[0][:3], got.StartSteps, got.Warnings)
	}

	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Solve(cancelled, p, Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled solve gave %v", err)
	}
}

func TestAnInterruptedSolveCountsItsSteps(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var exact Exact
	got, err := Solve(ctx, instance(t, lp.Sphere, 10, 0).Problem(), Options{Policy: surface.PolicyFunc(func(at *surface.Point, advice *surface.Advice) error {
		if at.Step == 2 {
			cancel()
		}
		return exact.Advise(at, advice)
	})})
	if !errors.Is(err, context.Canceled) || got.Status != "" || got.Steps != 3 {
		t.Errorf("got %+v and %v, want 3 steps and no status", got, err)
	}
}
