package lp

import (
	"errors"
	"fmt"
	"math"

	"github.com/dustin/go-humanize/english"
)

// These limit a dense polytope, whose memory grows as rows × columns. Images, labels, networks and
// tracking need one.
const (
	// MaxColumns is the most variables that it may have.
	MaxColumns = 4000
	// MaxRows is the most constraints that it may have, bounds not counted.
	MaxRows = 100_000
	// MaxCells is the largest product of rows and columns.
	MaxCells = 40_000_000
)

// A problem past those limits can still be read and solved within these.
const (
	// MaxNonzeros is the most coefficients that its rows may have together.
	MaxNonzeros = 5_000_000
	// MaxSparseColumns is the most variables that it may have.
	MaxSparseColumns = 200_000
	// MaxSparseRows is the most constraints that it may have, bounds not counted.
	MaxSparseRows = 200_000
)

// ErrTooLarge reports a problem past the limits of CheckSize or CheckSparseSize.
var ErrTooLarge = errors.New("too large")

// Problem is a linear program as its author wrote it:
//
//	minimise (or maximise)  Offset + Σ Columns[j].Cost·x[j]
//	subject to              Rows[i].Lower ≤ Σ Value·x[Column] ≤ Rows[i].Upper
//	                        Columns[j].Lower ≤ x[j] ≤ Columns[j].Upper
//
// A side that is absent is ±Inf.
type Problem struct {
	Name     string
	Maximize bool
	Offset   float64
	Columns  []Column
	Rows     []Row
	// Start is a point to walk from, with a value for each column, or nil.
	Start []float64
}

// Column is a variable, with its objective coefficient and its bounds.
type Column struct {
	Name         string
	Cost         float64
	Lower, Upper float64
}

// Row is a constraint. Terms that name the same column add up.
type Row struct {
	Name         string
	Lower, Upper float64
	Terms        []Term
}

// Term is one coefficient of a row.
type Term struct {
	Column int
	Value  float64
}

// CheckSize returns an error that wraps ErrTooLarge if a dense polytope of this shape is past the limits.
func CheckSize(rows, columns int) error {
	switch {
	case columns > MaxColumns:
		return fmt.Errorf("%w for this dense method: %d variables, and the limit is %d", ErrTooLarge, columns, MaxColumns)
	case rows > MaxRows:
		return fmt.Errorf("%w for this dense method: %d rows, and the limit is %d", ErrTooLarge, rows, MaxRows)
	case rows*columns > MaxCells:
		return fmt.Errorf("%w for this dense method: %d rows × %d variables, and the limit of that product is %d",
			ErrTooLarge, rows, columns, MaxCells)
	}
	return nil
}

// CheckSparseSize returns an error that wraps ErrTooLarge if a problem is too large to be read and
// solved. One that passes CheckSize may have any number of nonzeros.
func CheckSparseSize(rows, columns, nonzeros int) error {
	switch {
	case columns > MaxSparseColumns:
		return fmt.Errorf("%w: %d variables, and the limit is %d", ErrTooLarge, columns, MaxSparseColumns)
	case rows > MaxSparseRows:
		return fmt.Errorf("%w: %d rows, and the limit is %d", ErrTooLarge, rows, MaxSparseRows)
	case nonzeros > MaxNonzeros && CheckSize(rows, columns) != nil:
		return fmt.Errorf("%w: %d nonzeros in %d rows × %d variables, and the limit is %d nonzeros",
			ErrTooLarge, nonzeros, rows, columns, MaxNonzeros)
	}
	return nil
}

// Nonzeros returns the number of terms in all rows.
func (p *Problem) Nonzeros() (count int) {
	for _, row := range p.Rows {
		count += len(row.Terms)
	}
	return count
}

// Validate reports the first thing that makes p meaningless or too large. Sides that cross are
// no error: they make the problem infeasible.
func (p *Problem) Validate() error {
	if err := CheckSparseSize(len(p.Rows), len(p.Columns), p.Nonzeros()); err != nil {
		return err
	}
	if !finite(p.Offset) {
		return fmt.Errorf("the objective's constant is %v", p.Offset)
	}
	for j, c := range p.Columns {
		if !finite(c.Cost) {
			return fmt.Errorf("column %q has the cost %v", p.ColumnName(j), c.Cost)
		}
		if !validSides(c.Lower, c.Upper) {
			return fmt.Errorf("column %q has the bounds [%v, %v]", p.ColumnName(j), c.Lower, c.Upper)
		}
	}
	for i, r := range p.Rows {
		if !validSides(r.Lower, r.Upper) {
			return fmt.Errorf("row %q has the sides [%v, %v]", p.RowName(i), r.Lower, r.Upper)
		}
		switch at := firstInvalid(r.Terms, len(p.Columns)); {
		case at < 0:
		case r.Terms[at].Column < 0 || r.Terms[at].Column >= len(p.Columns):
			return fmt.Errorf("row %q uses column index %d, but the problem has %s", p.RowName(i), r.Terms[at].Column, english.Plural(len(p.Columns), "column", ""))
		default:
			return fmt.Errorf("row %q has the coefficient %v for column %q", p.RowName(i), r.Terms[at].Value, p.ColumnName(r.Terms[at].Column))
		}
	}
	if p.Start != nil && len(p.Start) != len(p.Columns) {
		return fmt.Errorf("the start point has %s for %s", english.Plural(len(p.Start), "value", ""), english.Plural(len(p.Columns), "column", ""))
	}
	for j, v := range p.Start {
		if !finite(v) {
			return fmt.Errorf("the start point is %v at column %q", v, p.ColumnName(j))
		}
	}
	return nil
}

// firstInvalid returns the place of a term that has no column or is not finite, or −1.
func firstInvalid(terms []Term, columns int) int {
	const exponent = 0x7ff << 52 // all ones in an infinity or a NaN
	for at := range terms {
		if t := &terms[at]; uint(t.Column) >= uint(columns) || math.Float64bits(t.Value)&exponent == exponent {
			return at
		}
	}
	return -1
}

// ColumnName returns the name of column j, or x1, x2, … if it has none.
func (p *Problem) ColumnName(j int) string {
	if name := p.Columns[j].Name; name != "" {
		return name
	}
	return fmt.Sprintf("x%d", j+1)
}

// RowName returns the name of row i, or r1, r2, … if it has none.
func (p *Problem) RowName(i int) string {
	if name := p.Rows[i].Name; name != "" {
		return name
	}
	return fmt.Sprintf("r%d", i+1)
}

// Objective returns the objective's value at x, its constant included.
func (p *Problem) Objective(x []float64) float64 {
	sum := p.Offset
	for j, c := range p.Columns {
		sum += float64(c.Cost * x[j])
	}
	return sum
}

func finite(v float64) bool { return v*0 == 0 }

func validSides(lower, upper float64) bool {
	return lower < math.Inf(1) && upper > math.Inf(-1) // false for NaN too
}
