package dataset

import (
	"fmt"

	"github.com/dustin/go-humanize/english"

	"github.com/surfmove/surfmove/pkg/lp"
)

// Matrix describes the LP whose instances a dataset of the field whole shows.
type Matrix struct {
	// Name is that of the LP's file, for messages.
	Name string `json:"name"`
	// Digest is [lp.Problem.MatrixDigest].
	Digest  string `json:"digest"`
	Rows    int    `json:"rows"`
	Columns int    `json:"columns"`
	// Numbers are those that vary, in the order of an image.
	Numbers []lp.Number `json:"numbers"`
}

// WholeInfinity bounds the values in an image of the field whole. It stands for an absent bound or side.
const WholeInfinity = 1e20

// WholePixel returns a number's value as such an image holds it.
func WholePixel(value float64) float32 {
	switch {
	case value > WholeInfinity:
		return WholeInfinity
	case value < -WholeInfinity:
		return -WholeInfinity
	}
	return float32(value)
}

// String names the LP, with its size and digest.
func (m Matrix) String() string {
	return fmt.Sprintf("%q (%s, %s, matrix %s)", m.Name, english.Plural(m.Rows, "row", ""), english.Plural(m.Columns, "column", ""), m.Digest)
}

// Check returns an error, which begins with m's name, unless p has this matrix.
func (m Matrix) Check(p *lp.Problem) error {
	if digest := p.MatrixDigest(); digest != m.Digest || len(p.Rows) != m.Rows || len(p.Columns) != m.Columns {
		return fmt.Errorf("%v, and this LP has another matrix (%s, %s, matrix %s): only costs, bounds and sides may differ, and rows and columns must keep their order",
			m, english.Plural(len(p.Rows), "row", ""), english.Plural(len(p.Columns), "column", ""), digest)
	}
	return nil
}

// Places returns where each of the numbers stands in an image. The error names one that does not vary.
func (m Matrix) Places(numbers []lp.Number) ([]int, error) {
	placeOf, places := make(map[lp.Number]int, len(m.Numbers)), make([]int, len(numbers))
	for place, n := range m.Numbers {
		placeOf[n] = place
	}
	for i, n := range numbers {
		place, varies := placeOf[n]
		if !varies {
			owner := "column"
			if n.Kind.OfRow() {
				owner = "row"
			}
			return nil, fmt.Errorf("%q of %s %d (counted from 0) does not vary", n.Kind, owner, n.Index)
		}
		places[i] = place
	}
	return places, nil
}

// Has reports whether the LP has the number n.
func (m Matrix) Has(n lp.Number) bool {
	if n.Kind.OfRow() {
		return uint(n.Index) < uint(m.Rows)
	}
	return uint(n.Index) < uint(m.Columns)
}

// Sides returns how many bounds and sides the LP could have. They are numbered as in a tracker.
func (m Matrix) Sides() int { return 2 * (m.Columns + m.Rows) }

// Limit returns the bound or the side that has a number below Sides.
func (m Matrix) Limit(side int) lp.Number {
	if side < 2*m.Columns {
		return lp.Number{Kind: [...]lp.NumberKind{lp.UpperBound, lp.LowerBound}[side%2], Index: side / 2}
	}
	return lp.Number{Kind: [...]lp.NumberKind{lp.UpperSide, lp.LowerSide}[side%2], Index: side/2 - m.Columns}
}

// Side is the inverse of Limit.
func (m Matrix) Side(limit lp.Number) int {
	side := 2 * limit.Index
	if limit.Kind.OfRow() {
		side += 2 * m.Columns
	}
	if limit.Kind == lp.LowerBound || limit.Kind == lp.LowerSide {
		side++
	}
	return side
}
