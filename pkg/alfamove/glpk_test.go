package alfamove

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/surfmove/surfmove/internal/dev/glpk"
	"github.com/surfmove/surfmove/internal/dev/testenv"
	"github.com/surfmove/surfmove/pkg/lp"
	"github.com/surfmove/surfmove/pkg/surface"
)

func needGLPK(t *testing.T) {
	t.Helper()
	if err := glpk.Load(); err != nil {
		testenv.Missing(t, "the GLPK library: "+err.Error())
	}
}

func TestExactWalksEndAtGLPKsOptimum(t *testing.T) {
	needGLPK(t)
	walker := surface.Walker{Policy: &Exact{}}
	for _, family := range lp.Families() {
		for n := 2; n <= 50; n++ {
			for i := range 2 {
				in := instance(t, family, n, i)
				result, err := walker.Walk(t.Context(), &in.Polytope, in.Start)
				want := glpk.Solve(in.Problem(), glpk.Settings{Prepare: true})
				if err != nil || result.Stop != surface.Optimal || math.Abs(in.Objective(result.End)-want.Objective) > 1e-8*(1+math.Abs(want.Objective)) {
					t.Errorf("%s, n=%d, problem %d: %s at %.15g (%v), want %+v", family, n, i, result.Stop, in.Objective(result.End), err, want)
				}
			}
		}
	}
}

// integerProblem has every kind of row and bound. Most rows pass through one integer point, or near
// it, which makes the problem degenerate and, now and then, infeasible.
func integerProblem(rng *rand.Rand, size int) *lp.Problem {
	small := func(limit int) float64 { return float64(rng.IntN(2*limit+1) - limit) }
	miss := []float64{0, 0, 0, 0.2}[rng.IntN(4)]
	limits := func(at float64) (lower, upper float64) {
		if rng.Float64() < miss {
			at += small(3)
		}
		lower, upper = at-max(0, small(3)), at+max(0, small(3))
		switch rng.IntN(8) {
		case 0, 1, 2:
			return lower, math.Inf(1)
		case 3, 4, 5:
			return math.Inf(-1), upper
		}
		return lower, upper
	}
	p := &lp.Problem{Maximize: rng.IntN(2) == 0, Offset: small(5)}
	point := make([]float64, 1+rng.IntN(size))
	costs := []int{0, 1, 5, 5, 5, 5}[rng.IntN(6)]
	for j := range point {
		point[j] = small(3)
		column := lp.Column{Cost: small(costs), Lower: math.Inf(-1), Upper: math.Inf(1)}
		if rng.IntN(4) > 0 {
			column.Lower, column.Upper = limits(point[j])
		}
		p.Columns = append(p.Columns, column)
	}
	fill := min(0.3+0.7*rng.Float64(), 5/float64(len(point)))
	for i := range 1 + rng.IntN(2*size) {
		var row lp.Row
		for j := range point {
			if v := small(4); v != 0 && rng.Float64() < fill {
				row.Terms = append(row.Terms, lp.Term{Column: j, Value: v})
			}
		}
		if i > 0 && rng.IntN(8) == 0 {
			row.Terms = slices.Clone(p.Rows[rng.IntN(i)].Terms)
		}
		at := 0.0
		for _, term := range row.Terms {
			at += term.Value * point[term.Column]
		}
		row.Lower, row.Upper = limits(at)
		p.Rows = append(p.Rows, row)
	}
	return p
}

// disguise shuffles the rows, and scales rows and columns by up to the given powers of ten.
func disguise(rng *rand.Rand, p *lp.Problem, rowDecades, columnDecades float64) *lp.Problem {
	factor := func(decades float64) float64 { return math.Pow(10, decades*(2*rng.Float64()-1)) }
	q := &lp.Problem{Name: p.Name + " in disguise", Maximize: p.Maximize, Offset: p.Offset}
	scales := make([]float64, len(p.Columns))
	for j, c := range p.Columns {
		scales[j] = factor(columnDecades)
		q.Columns = append(q.Columns, lp.Column{Cost: c.Cost * scales[j], Lower: c.Lower / scales[j], Upper: c.Upper / scales[j]})
	}
	for _, i := range rng.Perm(len(p.Rows)) {
		scale := factor(rowDecades)
		row := lp.Row{Lower: p.Rows[i].Lower * scale, Upper: p.Rows[i].Upper * scale}
		if rng.IntN(2) == 0 {
			scale, row.Lower, row.Upper = -scale, -row.Upper, -row.Lower
		}
		for _, term := range p.Rows[i].Terms {
			row.Terms = append(row.Terms, lp.Term{Column: term.Column, Value: term.Value * scale * scales[term.Column]})
		}
		q.Rows = append(q.Rows, row)
	}
	return q
}

func TestVerdictsAgreeWithGLPK(t *testing.T) {
	needGLPK(t)
	seen := map[Status]int{}
	for i := range 5200 {
		rng, size := rand.New(rand.NewPCG(7, uint64(i))), 7
		if i >= 5000 {
			size = 40
		}
		p := integerProblem(rng, size)
		p.Name = fmt.Sprint("problem ", i)
		answer := glpk.Solve(p, glpk.Settings{Method: glpk.Rational})
		want := verdict{Status(answer.Status), answer.Objective}
		seen[want.status]++
		checkSolve(t, p, want)
		checkSolve(t, disguise(rng, p, 9, 0), want)
		checkSolve(t, disguise(rng, p, 3, 3), want)
	}
	if min(seen[Optimal], seen[Infeasible], seen[Unbounded]) < 300 {
		t.Errorf("the verdicts are too one-sided to tell: %v", seen)
	}
	t.Log(seen)
}
