package lp

import (
	"fmt"
	"math"
	"slices"
)

// NumberKind says what a [Number] is to its column or row.
type NumberKind uint8

// The numbers that can differ between problems with one matrix.
const (
	Cost NumberKind = iota
	LowerBound
	UpperBound
	LowerSide
	UpperSide
	// BothSides is the right-hand side of an equality.
	BothSides
)

var numberKinds = [...]string{"cost", "lower", "upper", "lower_side", "upper_side", "rhs"}

// String returns what stands before the colon in a table's heading.
func (k NumberKind) String() string {
	if int(k) >= len(numberKinds) {
		return fmt.Sprintf("NumberKind(%d)", k)
	}
	return numberKinds[k]
}

// OfRow reports whether a number of this kind belongs to a row, and not to a column.
func (k NumberKind) OfRow() bool { return k >= LowerSide }

// Allows reports whether a number of this kind can be v: any finite value, or the infinity that
// leaves out a bound or a side.
func (k NumberKind) Allows(v float64) bool {
	switch k {
	case LowerBound, LowerSide:
		return v < math.Inf(1)
	case UpperBound, UpperSide:
		return v > math.Inf(-1)
	}
	return finite(v)
}

// Number names a cost, a bound or a side of a problem.
type Number struct {
	Kind NumberKind
	// Index is that of its column or row.
	Index int
}

// HasNumber reports whether n is one of p's numbers. The other methods need it to be.
func (p *Problem) HasNumber(n Number) bool {
	if n.Kind.OfRow() {
		return n.Kind <= BothSides && uint(n.Index) < uint(len(p.Rows))
	}
	return uint(n.Index) < uint(len(p.Columns))
}

// NumberName returns n's heading in a table, such as cost:x1.
func (p *Problem) NumberName(n Number) string {
	if n.Kind.OfRow() {
		return n.Kind.String() + ":" + p.RowName(n.Index)
	}
	return n.Kind.String() + ":" + p.ColumnName(n.Index)
}

// Number returns the value of n.
func (p *Problem) Number(n Number) float64 { return *p.place(n) }

// SetNumbers gives each of the numbers the value in the same place of values.
func (p *Problem) SetNumbers(numbers []Number, values []float64) {
	for i, n := range numbers {
		*p.place(n) = values[i]
		if n.Kind == BothSides {
			p.Rows[n.Index].Lower = values[i]
		}
	}
}

func (p *Problem) place(n Number) *float64 {
	switch n.Kind {
	case Cost:
		return &p.Columns[n.Index].Cost
	case LowerBound:
		return &p.Columns[n.Index].Lower
	case UpperBound:
		return &p.Columns[n.Index].Upper
	case LowerSide:
		return &p.Rows[n.Index].Lower
	}
	return &p.Rows[n.Index].Upper
}

// Clone returns a copy of p whose numbers can be set. It shares the rows' Terms and the Start with p.
func (p *Problem) Clone() *Problem {
	q := *p
	q.Columns, q.Rows = slices.Clone(p.Columns), slices.Clone(p.Rows)
	return &q
}
