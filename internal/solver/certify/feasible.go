package certify

import (
	"fmt"
	"math"
	"math/big"

	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/pkg/lp"
)

const (
	// unitRoundoff is the relative error of one float64 operation.
	unitRoundoff = 0x1p-53
	// underflow covers whatever a sum loses to products too small for a float64.
	underflow = 1e-290
	// A variable below leastNormal has lost digits, or all of them.
	leastNormal = 0x1p-1022
	// A point that comes with no verdict may violate a row by feasibleRelTol of its terms...
	feasibleRelTol = 1e-9
	// ...but by no more than a move of feasibleDistance in one variable would mend.
	feasibleDistance = 1e-7
)

// Violation is a constraint that a point does not meet. The zero value means none.
type Violation struct {
	found      bool
	constraint int
	amount     float64
	exponent   int // of a power of two by which the amount is multiplied
}

// OK reports whether nothing is violated.
func (v Violation) OK() bool { return !v.found }

// Describe words the violation with the problem's names.
func (v Violation) Describe(p *lp.Problem) string {
	switch {
	case !v.found:
		return "nothing is violated"
	case v.constraint < len(p.Rows):
		return fmt.Sprintf("row %q is violated by %s", p.RowName(v.constraint), v.size())
	}
	return fmt.Sprintf("a bound of column %q is violated by %s", p.ColumnName(v.constraint-len(p.Rows)), v.size())
}

func (v Violation) size() string {
	if v.exponent == 0 {
		return fmt.Sprintf("%.3g", v.amount)
	}
	return new(big.Float).SetMantExp(big.NewFloat(v.amount), v.exponent).Text('g', 3)
}

// Feasible checks that x meets every bound exactly, and every row within its tolerance or within
// the rounding of x and of the coefficients. No verdict rests on it.
func Feasible(p *lp.Problem, x []float64) Violation {
	for j, column := range p.Columns {
		if !(column.Lower <= x[j] && x[j] <= column.Upper) || math.IsInf(x[j], 0) {
			return Violation{true, len(p.Rows) + j, max(column.Lower-x[j], x[j]-column.Upper), 0}
		}
	}
	for i := range p.Rows {
		row := &p.Rows[i]
		activity, terms := dot(row.Terms, x)
		doubt := float64(gamma(len(row.Terms)) * terms)
		if row.Lower <= activity-doubt && activity+doubt <= row.Upper {
			continue
		}
		limit, sign := row.Upper, 1.0
		if row.Lower-activity > activity-row.Upper {
			limit, sign = row.Lower, -1
		}
		excess := -sign * residual(row.Terms, limit, x)
		rounded := float64(unitRoundoff * terms)
		for _, t := range row.Terms {
			rounded += float64(binaryRounding(t.Value) * math.Abs(x[t.Column]))
		}
		if !(excess <= max(rounded, min(feasibleRelTol*terms, feasibleDistance*largest(row.Terms)), leastNormal*largest(row.Terms))) {
			return Violation{true, i, excess, 0}
		}
	}
	return Violation{}
}

// liesOn reports whether x gives a row the value limit, to feasibleRelTol of its terms. An enclosure bounds
// all variables' errors alike, which may leave no digit of one that is far smaller than the others.
func liesOn(row []lp.Term, limit float64, x []float64) bool {
	sum, terms := dot(row, x)
	return math.Abs(sum-limit) <= feasibleRelTol*terms
}

// gamma bounds the relative error of a sum of n products, twice over, so that it also covers the
// rounding of the bounds that are computed from it.
func gamma(n int) float64 { return float64(2 * unitRoundoff * float64(n+4)) }

// dot returns Σ aⱼxⱼ and Σ |aⱼxⱼ|.
func dot(row []lp.Term, x []float64) (sum, terms float64) {
	for _, t := range row {
		product := float64(t.Value * x[t.Column])
		sum += product
		terms += math.Abs(product)
	}
	return sum, terms
}

// residual returns limit − Σ aⱼxⱼ as a compensated sum.
func residual(row []lp.Term, limit float64, x []float64) float64 {
	sum := vec.SumOf(limit)
	for _, t := range row {
		sum.AddProduct(-t.Value, x[t.Column])
	}
	return sum.Value()
}

// largest returns the greatest |aⱼ|.
func largest(row []lp.Term) (size float64) {
	for _, t := range row {
		if a := math.Abs(t.Value); a > size {
			size = a
		}
	}
	return size
}
