package alfamove

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"sync"
	"testing"

	"github.com/surfmove/surfmove/internal/solver/certify"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/surface"
)

// countdown is a context that ends once it has been asked so many times.
type countdown struct {
	context.Context
	left int
}

func (c *countdown) Err() error {
	c.left--
	if c.left < 0 {
		return context.Canceled
	}
	return nil
}

// asks returns how often the work asks whether its context has ended.
func asks(t *testing.T, work func(context.Context)) int {
	ctx := &countdown{t.Context(), math.MaxInt}
	work(ctx)
	return math.MaxInt - ctx.left
}

// withEqualities is a sphere problem whose first k rows are equalities through its centre.
func withEqualities(t *testing.T, n, k int) *lp.Problem {
	p := instance(t, lp.Sphere, n, 0).Problem()
	for i := range k {
		p.Rows[i].Lower, p.Rows[i].Upper = 0, 0
	}
	return p
}

// Each of these pieces takes O(n²), and the whole takes minutes on a large problem.
func TestDenseWorkHeedsItsContextAtEveryRow(t *testing.T) {
	const n, k = 12, 5
	p := withEqualities(t, n, k)
	got := asks(t, func(ctx context.Context) { must(reduce(ctx, p, ownUnits(p), lp.Polytope{})) })
	if want := k + n + (len(p.Rows) - k); got < want {
		t.Errorf("the reduction asks %d times, want %d: for each equality, axis and inequality", got, want)
	}

	s := must(Solve(t.Context(), p, Options{}))
	guess := certify.Guess{X: s.X}
	for i, dual := range s.Duals {
		if dual != 0 {
			guess.Binding = append(guess.Binding, side{Constraint: i, Sign: 1})
		}
	}
	var checker certify.Checker
	prove := func(ctx context.Context) { checker.Prove(ctx, p, guess) }
	if got := asks(t, prove); got < 2*n {
		t.Errorf("the proof asks %d times, want %d: for each row of the inverse and of its check", got, 2*n)
	}
	checker.Reset()
	if got := asks(t, prove); got < 2*n {
		t.Errorf("after a Reset the proof asks %d times, so it has kept its inverse", got)
	}
}

func TestASolveCutShortAnywhereLeavesNoTrace(t *testing.T) {
	p := withEqualities(t, 12, 5)
	var want *Solution
	for left := range asks(t, func(ctx context.Context) { want = must(Solve(ctx, p, Options{})) }) {
		if s, err := Solve(&countdown{t.Context(), left}, p, Options{}); !errors.Is(err, context.Canceled) || s.Status != "" {
			t.Fatalf("cut at %d, the solve gave %q and %v", left, s.Status, err)
		}
		if got := must(Solve(t.Context(), p, Options{})); !reflect.DeepEqual(got, want) {
			t.Fatalf("after a cut at %d, the next solve gave %+v, want %+v", left, got, want)
		}
	}
}

func TestALaterSolveLeavesASolutionAlone(t *testing.T) {
	for i := range 20 {
		p := instance(t, lp.Sphere, 6, i).Problem()
		p.Columns[0].Lower, p.Columns[0].Upper = 0, 0 // which has a reduced cost
		s := must(Solve(t.Context(), p, Options{}))
		before := slices.Concat(s.X, s.Duals, s.ReducedCosts)
		must(Solve(t.Context(), instance(t, lp.Sphere, 6, i+1).Problem(), Options{}))
		if !slices.Equal(before, slices.Concat(s.X, s.Duals, s.ReducedCosts)) {
			t.Fatalf("solution %d has changed", i)
		}
	}
}

func TestALaterSolveLeavesAPolicysPolytopeAlone(t *testing.T) {
	for i := range 20 {
		var exact Exact
		var seen *lp.Polytope
		policy := surface.PolicyFunc(func(at *surface.Point, advice *surface.Advice) error {
			seen = at.Polytope
			return exact.Advise(at, advice)
		})
		must(Solve(t.Context(), instance(t, lp.Sphere, 6, i).Problem(), Options{Policy: policy}))
		before := slices.Concat(seen.A, seen.B, seen.C)
		must(Solve(t.Context(), instance(t, lp.Sphere, 6, i+1).Problem(), Options{}))
		if !slices.Equal(before, slices.Concat(seen.A, seen.B, seen.C)) {
			t.Fatalf("polytope %d has changed", i)
		}
	}
}

// mixedProblem has any family, size and verdict, and may have equalities.
func mixedProblem(t *testing.T, i int) *lp.Problem {
	families := lp.Families()
	p := instance(t, families[i%len(families)], 2+i*5%11, i).Problem()
	switch i % 5 {
	case 1:
		p.Rows[0].Lower = p.Rows[0].Upper
	case 2:
		p.Rows = p.Rows[:1]
	case 3:
		p.Rows = append(p.Rows, lp.Row{Terms: p.Rows[0].Terms, Lower: p.Rows[0].Upper + 1, Upper: math.Inf(1)})
	case 4:
		p.Start = nil
	}
	return p
}

func TestASolutionDoesNotDependOnEarlierOrConcurrentSolves(t *testing.T) {
	var problems []*lp.Problem
	var want []*Solution
	options := func(i int) Options { return Options{KeepPath: true, MaxSteps: i % 3} }
	for i := range 70 {
		workspaces = sync.Pool{New: workspaces.New}
		problems = append(problems, mixedProblem(t, i))
		want = append(want, must(Solve(t.Context(), problems[i], options(i))))
	}
	var group sync.WaitGroup
	for seed := range uint64(4) {
		group.Go(func() {
			for _, i := range rand.New(rand.NewPCG(seed, 0)).Perm(len(problems)) {
				if got, err := Solve(t.Context(), problems[i], options(i)); err != nil || !reflect.DeepEqual(got, want[i]) {
					t.Errorf("problem %d gave %+v and %v, and in new memory %+v", i, got, err, want[i])
				}
			}
		})
	}
	group.Wait()
}
