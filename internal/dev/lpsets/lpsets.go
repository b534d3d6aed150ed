// Package lpsets writes LPs that are solved again and again with other numbers, for tests and
// benchmarks. Each is written as its users write it, with equalities.
package lpsets

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/surfmove/surfmove/pkg/lp"
)

// Set is one LP, with a way to draw its numbers.
type Set struct {
	Base *lp.Problem
	draw func(p *lp.Problem, rng *rand.Rand)
}

// Instance returns the instance of this number. It shares its terms with Base.
func (s Set) Instance(number int) *lp.Problem {
	p := *s.Base
	p.Columns, p.Rows = slices.Clone(p.Columns), slices.Clone(p.Rows)
	s.draw(&p, rand.New(rand.NewPCG(1, uint64(number))))
	return &p
}

var inf = math.Inf(1)

func uniform(rng *rand.Rand, low, high float64) float64 {
	return low + float64((high-low)*rng.Float64())
}

func addColumn(p *lp.Problem, name string, cost, lower, upper float64) int {
	p.Columns = append(p.Columns, lp.Column{Name: name, Cost: cost, Lower: lower, Upper: upper})
	return len(p.Columns) - 1
}

// addTerm keeps one term for each column.
func addTerm(row *lp.Row, column int, value float64) {
	at := slices.IndexFunc(row.Terms, func(t lp.Term) bool { return t.Column == column })
	if at < 0 {
		row.Terms = append(row.Terms, lp.Term{Column: column, Value: value})
	} else {
		row.Terms[at].Value += value
	}
}
