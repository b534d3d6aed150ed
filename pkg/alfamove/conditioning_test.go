package alfamove_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/pkg/alfamove"
	"github.com/surfmove/surfmove/pkg/lp"
)

// chained returns a problem with the given optimum, or an infeasible one, in the variables z of
// xⱼ = zⱼ − q·zⱼ₋₁. Its data are small whole numbers, but its bases have a condition of about qⁿ.
func chained(rng *rand.Rand, n int, q float64, feasible bool) (p *lp.Problem, optimum float64) {
	p = &lp.Problem{Maximize: true}
	x, costs := make([]float64, n), make([]float64, n)
	for j := range x {
		x[j] = float64(rng.IntN(11) - 5)
	}
	substitute := func(a []float64) (terms []lp.Term) {
		for j, value := range a {
			if j+1 < n {
				value -= q * a[j+1]
			}
			if value != 0 {
				terms = append(terms, lp.Term{Column: j, Value: value})
			}
		}
		return terms
	}
	// The costs are a positive combination of the rows that hold at x, so x is optimal.
	for i := range 3 * n {
		a, slack := make([]float64, n), float64(rng.IntN(4)*min(i/n, 1))
		for j := range a {
			a[j] = float64(rng.IntN(9) - 4)
		}
		if i < n {
			vec.AddScaled(costs, float64(rng.IntN(3)), a)
		}
		p.Rows = append(p.Rows, lp.Row{Terms: substitute(a), Lower: math.Inf(-1), Upper: vec.Dot(a, x) + slack})
	}
	optimum, p.Columns = vec.Dot(costs, x), slices.Repeat([]lp.Column{{Lower: math.Inf(-1), Upper: math.Inf(1)}}, n)
	for _, t := range substitute(costs) {
		p.Columns[t.Column].Cost = t.Value
	}
	if !feasible {
		p.Rows = append(p.Rows, lp.Row{Terms: substitute(costs), Lower: optimum + 1, Upper: math.Inf(1)})
	}
	return p, optimum
}

func TestIllConditionedWholeNumbersGetNoWrongVerdict(t *testing.T) {
	const problems = 90
	rng, undecided := rand.New(rand.NewPCG(3, 4)), 0
	for i := range problems {
		feasible, want := i%3 > 0, alfamove.Optimal
		if !feasible {
			want = alfamove.Infeasible
		}
		p, optimum := chained(rng, 5+rng.IntN(8), math.Pow10(3+rng.IntN(3)), feasible)
		s, err := alfamove.Solve(t.Context(), p, alfamove.Options{})
		switch {
		case err != nil:
			t.Fatal(err)
		case s.Status != alfamove.Optimal && s.Status != alfamove.Infeasible && s.Status != alfamove.Unbounded:
			undecided++
		case s.Status != want || feasible && math.Abs(s.Objective-optimum) > 1e-9:
			t.Errorf("problem %d is %s at %g, want %s at %g", i, s.Status, s.Objective, want, optimum)
		}
	}
	if undecided > problems/20 {
		t.Errorf("%d of %d problems have no verdict", undecided, problems)
	}
}

func TestRoundingExcusesNoConflictThatIsMeant(t *testing.T) {
	inf := math.Inf(1)
	for _, c := range []struct{ least, most, bigM float64 }{
		{1700000000.124, 1700000000.123, 1e6}, {1234567890.13, 1234567890.12, 1e6}, {170000000000.2, 170000000000.1, 1e7}, {1000.00000002, 1000.00000001, 1},
	} {
		p := &lp.Problem{
			Columns: []lp.Column{{Cost: 1, Upper: inf}, {Upper: inf}},
			Rows: []lp.Row{
				{Terms: []lp.Term{{Column: 0, Value: 1}}, Lower: c.least, Upper: inf},
				{Terms: []lp.Term{{Column: 0, Value: 1}, {Column: 1, Value: c.bigM}}, Lower: -inf, Upper: c.most},
			},
		}
		if s, err := alfamove.Solve(t.Context(), p, alfamove.Options{}); err != nil || s.Status != alfamove.Infeasible {
			t.Errorf("%+v gives %+v and %v", c, s, err)
		}
	}
}
