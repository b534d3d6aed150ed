package certify

import (
	"math/rand/v2"
	"testing"

	"github.com/surfmove/surfmove/pkg/lp"
)

// equations has n free variables and n equalities. Each row has a large diagonal, and ones in the columns that others gives.
func equations(n int, others func(row int) []int) *lp.Problem {
	p := &lp.Problem{}
	for i := range n {
		row := lp.Row{Lower: 1, Upper: 1, Terms: []lp.Term{{Column: i, Value: float64(n)}}}
		for _, j := range others(i) {
			if j != i {
				row.Terms = append(row.Terms, lp.Term{Column: j, Value: 1})
			}
		}
		p.Rows, p.Columns = append(p.Rows, row), append(p.Columns, lp.Column{Cost: 1, Lower: -inf, Upper: inf})
	}
	return p
}

func TestAProofGivesUpAtTheLimitOfFill(t *testing.T) {
	const n = denseRows + 20
	rng := rand.New(rand.NewPCG(1, 2))
	p := equations(n, func(int) []int { return rng.Perm(n)[:4] })
	if got := new(Checker).Prove(t.Context(), p, Guess{X: make(v, n)}); got.Status != Optimal {
		t.Fatalf("within the limit, the status is %v", got.Status)
	}

	defer func(usual int) { maxFill = usual }(maxFill)
	maxFill = 1000
	whole := (&constraints{Problem: p}).appendEqualities(nil) // is taken for the basis as it is
	for _, binding := range [][]Side{nil, whole} {
		guess := Guess{X: make(v, n), Binding: binding, Independent: binding != nil, Spent: func(pivots int) bool { return pivots > 0 }}
		if got := new(Checker).Prove(t.Context(), p, guess); got.Status != Undecided || got.Pivots > 0 {
			t.Errorf("past the limit, the status is %v after %d pivots", got.Status, got.Pivots)
		}
	}
}

func TestABasisPastTheDenseLimitsIsNotInverted(t *testing.T) {
	const n = lp.MaxColumns + 1
	band := make([]int, 2*denseFill*lp.MaxColumns)
	for j := range band {
		band[j] = j
	}
	var c Checker
	c.use(equations(n, func(row int) []int { return band[:min(row, len(band))] }))
	if c.enclosure.prove(t.Context(), &c.constraints, &Guess{X: make(v, n)}) || len(c.enclosure.rows) != n || c.enclosure.b != nil {
		t.Errorf("%d rows became a matrix of %d entries", len(c.enclosure.rows), len(c.enclosure.b))
	}
}
