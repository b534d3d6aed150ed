package sparsewalk

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/internal/solver/certify"
	"github.com/surfmove/surfmove/internal/solver/sparse"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/surface"
)

// assignment matches n workers with n tasks. Its vertices are very degenerate, and one of its
// equalities depends on the others.
func assignment(rng *rand.Rand, n int) *lp.Problem {
	p := &lp.Problem{Rows: make([]lp.Row, 2*n)}
	for j := range n * n {
		p.Columns = append(p.Columns, lp.Column{Cost: float64(rng.IntN(20)), Upper: math.Inf(1)})
		for _, i := range []int{j / n, n + j%n} {
			p.Rows[i] = lp.Row{Lower: 1, Upper: 1, Terms: append(p.Rows[i].Terms, lp.Term{Column: j, Value: 1})}
		}
	}
	return p
}

// checkProjection checks the conditions that make d the projection of e onto the active sides' cone.
func checkProjection(t *testing.T, w *Walker) {
	t.Helper()
	const tolerance = 1e-9
	d, multipliers := w.Label()
	rest, rates, values := append([]float64{}, w.e...), make([]float64, w.constraints()), make([]float64, w.constraints())
	vec.AddScaled(rest, -1, d)
	copy(rates, d)
	copy(values, w.values[:w.n])
	for i := range w.rows.Lines() {
		rates[w.n+i], values[w.n+i] = sparse.Dot(w.rows.Line(i), rates), sparse.Dot(w.rows.Line(i), values)
	}
	for k, rate := range rates {
		lambda, below, above := multipliers[w.side(k, 0).Constraint], values[k]-w.lower[k], w.upper[k]-values[k]
		if k < w.n {
			rest[k] -= lambda
		} else {
			sparse.AddScaled(rest, -lambda, w.rows.Line(k-w.n))
		}
		switch {
		case min(below, above) < -tolerance:
			t.Fatalf("constraint %d is violated", k)
		case below < 1e-12 && rate < -tolerance || above < 1e-12 && rate > tolerance:
			t.Fatalf("d leaves constraint %d at the rate %v", k, rate)
		case lambda < -tolerance && below > tolerance || lambda > tolerance && above > tolerance || math.Abs(lambda*rate) > tolerance:
			t.Fatalf("constraint %d has the multiplier %v, but does not bind", k, lambda)
		}
	}
	if vec.MaxAbs(rest) > tolerance {
		t.Fatalf("d + Σλa misses e by %v", vec.MaxAbs(rest))
	}
}

func TestEveryStepIsTheProjectionAndTheEndIsOptimal(t *testing.T) {
	for name, upset := range map[string]func(*Walker){
		"as it is":          func(*Walker) {},
		"with precautions":  func(w *Walker) { w.factored = w.takeMoreCare() && w.factor(t.Context()) == nil },
		"begun again often": func(w *Walker) { w.factored = false },
	} {
		for n := 2; n <= 14; n++ {
			p := assignment(rand.New(rand.NewPCG(5, uint64(n))), n)
			w := New(p, Balanced)
			if _, err := w.FindStart(t.Context(), nil); err != nil {
				t.Fatal(err)
			}
			if x := w.X(); math.Abs(vec.Norm(x)-1) > 1e-9 {
				t.Errorf("the start is %v, but 1/%d everywhere is nearer to the origin", x, n)
			}
			_, stop, err := w.Walk(t.Context(), 1000, func() error {
				checkProjection(t, w)
				if w.length > 0 {
					upset(w)
				}
				return nil
			})
			proof := new(certify.Checker).Prove(t.Context(), p, w.Guess())
			if err != nil || stop != surface.Optimal || proof.Status != certify.Optimal || math.Abs(proof.Objective-p.Objective(w.X())) > 1e-8 {
				t.Errorf("%s, n=%d: %s (%v) at %v, and the proof gives %+v", name, n, stop, err, p.Objective(w.X()), proof)
			}
		}
	}
}

// Small assignments take the crash, and from n = 6 on they are wide.
func TestACornerIsFeasibleAndSparseAndIgnoresTheCosts(t *testing.T) {
	for n := 3; n <= 14; n++ {
		var starts [2][]float64
		for seed := range starts {
			p := assignment(rand.New(rand.NewPCG(uint64(seed), uint64(n))), n)
			w := New(p, Balanced)
			if _, err := w.FindCorner(t.Context()); err != nil || w.Conflict() || !certify.Feasible(p, w.X()).OK() {
				t.Fatalf("n=%d: got %v at %v", n, err, w.X())
			}
			starts[seed] = w.X()
			if moved := n*n - vec.CountAtMost(w.X(), 1e-9); n >= 6 && moved > 2*n {
				t.Errorf("n=%d: %d variables have left their bounds", n, moved)
			}
			_, stop, err := w.Walk(t.Context(), 1000, func() error {
				checkProjection(t, w)
				return nil
			})
			if err != nil || stop != surface.Optimal {
				t.Errorf("n=%d: %s (%v)", n, stop, err)
			}
		}
		if !slices.Equal(starts[0], starts[1]) {
			t.Errorf("n=%d: other costs give another start", n)
		}
	}
}

func TestDependentSidesDoNotStopTheWalk(t *testing.T) {
	p := assignment(rand.New(rand.NewPCG(6, 0)), 2)
	w := New(p, Own)
	w.StandAt(t.Context(), []float64{0.5, 0.5, 0.5, 0.5}, []certify.Side{{Constraint: 0}, {Constraint: 1}, {Constraint: 2}, {Constraint: 3}})
	_, stop, err := w.Walk(t.Context(), 10, nil)
	if want := min(p.Objective([]float64{1, 0, 0, 1}), p.Objective([]float64{0, 1, 1, 0})); err != nil || math.Abs(p.Objective(w.X())-want) > 1e-9 {
		t.Errorf("%s (%v) at %v, want the objective %v", stop, err, w.X(), want)
	}
}

func TestAConflictIsNamed(t *testing.T) {
	p := assignment(rand.New(rand.NewPCG(7, 0)), 8)
	p.Rows[0].Lower, p.Rows[0].Upper = 2, 2
	w := New(p, Own)
	_, err := w.FindStart(t.Context(), nil)
	if proof := new(certify.Checker).Prove(t.Context(), p, w.Guess()); err != nil || !w.Guess().Conflict || proof.Status != certify.Infeasible || proof.Pivots > 0 {
		t.Errorf("got %v, and the proof gives %+v", err, proof)
	}
}

func TestAStepThatOverflowsIsNotTaken(t *testing.T) {
	w := New(&lp.Problem{Maximize: true, Columns: []lp.Column{{Cost: 1, Upper: math.MaxFloat64}, {Cost: 1, Upper: math.Inf(1)}}}, Own)
	w.StandAt(t.Context(), []float64{1, 1}, nil)
	if steps, stop, err := w.Walk(t.Context(), 10, nil); math.IsInf(w.X()[1], 0) || stop != surface.Unbounded || err != nil {
		t.Errorf("%s (%v) after %d steps, at %v", stop, err, steps, w.X())
	}
}
