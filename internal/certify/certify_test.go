package certify

import (
	"math"
	"strings"
	"testing"

	"github.com/surfmove/surfmove/pkg/lp"
)

type v = []float64

var inf = math.Inf(1)

// problem maximises over x ≥ 0, subject to rows of the form coefficients…, upper side.
func problem(costs v, rows ...v) *lp.Problem {
	p := &lp.Problem{Maximize: true}
	for _, cost := range costs {
		p.Columns = append(p.Columns, lp.Column{Cost: cost, Upper: inf})
	}
	for i, values := range rows {
		p.Rows = append(p.Rows, lp.Row{Lower: -inf, Upper: values[len(costs)]})
		for j := range costs {
			p.Rows[i].Terms = append(p.Rows[i].Terms, lp.Term{Column: j, Value: values[j]})
		}
	}
	return p
}

func TestTrueCertificatesPassAndFalseOnesFail(t *testing.T) {
	var c Checker
	bounded := problem(v{3, 5}, v{1e-10, 2e-10, 14e-10}, v{3, 1, 17})
	empty := problem(v{0, 0}, v{1, -1, 0}, v{-1, 1, -1})
	open := problem(v{1, 0, 0}, v{1, -1, 0, 0})
	thin := problem(v{0, 0, 1}, v{1, -1, 1, 0}, v{-1, 1, 0, 0}, v{0, 0, -1, -1})
	optimal := func(x, y v) string { return c.Optimal(bounded, x, y, make(v, 2)).Describe(bounded) }
	infeasible := func(p *lp.Problem, y, near v) string {
		flaw, _ := c.Infeasible(p, y, near)
		return flaw.Describe(p)
	}
	ray := func(p *lp.Problem, ray v) string { return c.Ray(p, ray, v{1, 1, 1}).Describe(p) }

	for i, row := range [][2]string{
		{optimal(v{4, 5}, v{2.4e10, 0.2}), "nothing"},
		{optimal(v{0, 17}, v{0, 5}), `row "r1" is violated`},
		{optimal(v{-1e-20, 5}, v{2.4e10, 0.2}), "a bound"},
		{optimal(v{4, math.NaN()}, v{2.4e10, 0.2}), "a bound"},
		{optimal(v{4, 4.999999}, v{2.4e10, 0.2}), "duality gap"},
		{optimal(v{0, 7}, v{2.5e10, 0}), "reduced cost"},
		{optimal(v{4, 5}, v{6e10, -1}), "multiplier"},
		{optimal(v{4, 5}, v{inf, 0.2}), "duality gap"},
		{infeasible(empty, v{1, 1}, v{0, 0}), "nothing"},
		{infeasible(empty, v{1, 2}, v{0, 0}), "wrong sign"},
		{infeasible(empty, v{-1, -1}, v{0, 0}), "wrong sign"},
		{infeasible(empty, v{0, 0}, v{0, 0}), "within rounding"},
		{infeasible(thin, v{1, 1, 1e-17}, v{1, 1, 0}), "within rounding"},
		{ray(open, v{1, 1, 0}), "nothing"},
		{ray(open, v{1, 0.999999, 0}), `row "r1"`},
		{ray(open, v{1, 1, -1}), "a bound"},
		{ray(open, v{0, 1, 0}), "within rounding"},
		{ray(thin, v{1, 1, 1e-17}), "within rounding"},
	} {
		if !strings.Contains(row[0], row[1]) {
			t.Errorf("case %d: %s, want %q", i, row[0], row[1])
		}
	}
}
