package certify

import (
	"math"
	"math/bits"

	"github.com/surfmove/surfmove/pkg/lp"
)

// In float64, 0.1 + 0.2 is not 0.3, so rows that agree on paper may conflict, and a level ray may
// rise. This file says how much of a quantity the rounding of the data can explain.

const (
	// roundedRelErr allows a rounded number two roundings: its reading, and one operation before.
	roundedRelErr = 2 * unitRoundoff
	// A fraction whose mantissa ends in exactZeros zero bits, such as 0.375, was not rounded.
	exactZeros = 20
	// Nor was a multiple of 1/exactDenominator, however large.
	exactDenominator = 1024
	// A fraction of cutDigits digits or more was probably cut off by the program that wrote it, if at least
	// cutDecimals of them follow the point. An amount in cents or a time in milliseconds was not.
	cutDigits, cutDecimals = 12, 7
	// Whatever rounding explains, a limit moves by no more than maxLimitShift times its row's unit,
	// and the costs by no more than maxCostShift times the largest of them.
	maxLimitShift = 1e-7
	maxCostShift  = 1e-9
	// No larger value of a variable is printed as zero.
	maxTidyShift = 1e-11
	// Only a pivot below suspectRelTol of the largest in its row or column is tested for being rounding.
	suspectRelTol = 1e-9
)

// rowUnit is the size against which a row's violation is small: the value nearest 1 in the range of
// its coefficients. The largest would not do, since one big-M would then excuse a real conflict.
func rowUnit(row []lp.Term) float64 {
	least := math.Inf(1)
	for _, t := range row {
		if t.Value != 0 {
			least = min(least, math.Abs(t.Value))
		}
	}
	return min(largest(row), max(least, 1))
}

// uncertainty gives how far a number of the data may be from what its author meant. It is nil where
// the data is read as it was meant.
type uncertainty func(v float64) float64

// binaryRounding is the uncertainty of a number that float64 may not have held exactly.
func binaryRounding(v float64) float64 {
	if scaled := v * exactDenominator; scaled == math.Trunc(scaled) || bits.TrailingZeros64(math.Float64bits(v)) >= exactZeros {
		return 0
	}
	return roundedRelErr * math.Abs(v)
}

// decimalRounding adds half a unit in the last digit of a number such as 0.333333333333. The last
// digit of one such as 1000.00000001 is meant.
func decimalRounding(v float64) float64 {
	binary := binaryRounding(v)
	if binary == 0 {
		return 0
	}
	var buffer [32]byte
	if digits, power := digitsOf(buffer[:], v); looksCut(digits, power) {
		return binary + float64(math.Pow10(power)/2)
	}
	return binary
}

// allowances returns the uncertainty of the coefficients and limits, their uncertainty in a conflict
// that no pivot mends, and that of the costs.
func (r reading) allowances() (rows, conflicts, costs uncertainty) {
	switch {
	case r.wide:
		return r.dataError, r.dataError, binaryRounding
	case !r.decimal:
		return binaryRounding, decimalRounding, binaryRounding
	case r.longCosts:
		return nil, nil, binaryRounding
	}
	return nil, nil, nil
}

// ofRow returns the uncertainty of ⟨row,v⟩.
func (u uncertainty) ofRow(row []lp.Term, v []scaled) (sum scaled) {
	if u == nil {
		return sum
	}
	for _, t := range row {
		if v[t.Column].fraction != 0 {
			sum = sum.plus(v[t.Column].by(u(t.Value)))
		}
	}
	return sum
}

// ofLimit returns the uncertainty of a limit.
func (u uncertainty) ofLimit(v float64) scaled { return scaled{fraction: 1}.by(u(v)) }

// rateNoise returns the uncertainty of ⟨row,edge⟩, where row = Σ wᵢaᵢ over the basis B and the edge
// solves B·edge = eₖ. To first order, changes δ of the data change it by ⟨δrow,edge⟩ − wᵀ·δB·edge.
func (s *simplex[T]) rateNoise(row []lp.Term, w []T, edge []scaled) scaled {
	return s.rowError.ofRow(row, edge).plus(s.edgeNoise(s.rowError, w, edge))
}

// edgeNoise returns the uncertainty of the members' rates, added up with the weights w.
func (s *simplex[T]) edgeNoise(u uncertainty, w []T, edge []scaled) (sum scaled) {
	for i, weight := range w {
		if u != nil && !weight.isZero() {
			sum = sum.plus(sizeOf(weight).times(u.ofRow(s.terms(s.basis[i].constraint), edge)))
		}
	}
	return sum
}

// slopeNoise is rateNoise for the objective.
func (s *simplex[T]) slopeNoise(objective []lp.Term, edge []scaled) scaled {
	return s.costError.ofRow(objective, edge).plus(s.edgeNoise(s.rowError, s.y, edge))
}

// isRounding reports whether the data's rounding explains a side's excess at the vertex.
func (s *simplex[T]) isRounding(u uncertainty, v violation[T], w []T) bool {
	return u != nil && sizeOf(v.excess).atMost(s.vertexNoise(u, s.terms(v.side.Constraint), w).plus(u.ofLimit(s.limit(v.side))))
}

// vertexNoise is rateNoise for the vertex in place of an edge, where the basis's limits count too.
func (s *simplex[T]) vertexNoise(u uncertainty, row []lp.Term, w []T) scaled {
	x := sizesOf(s.x)
	sum := u.ofRow(row, x)
	for i, weight := range w {
		if b := s.basis[i]; !weight.isZero() && b.sign != 0 {
			sum = sum.plus(sizeOf(weight).times(u.ofRow(s.terms(b.constraint), x).plus(u.ofLimit(b.value.float()))))
		}
	}
	return sum
}

// tidy zeroes the tiny entries of v that rounding explains, so that a certificate which allows for
// rounding also passes a check of each sum against its own terms.
func tidy(v []float64, unit, noise func(i int) float64) {
	most := 0.0
	for i, entry := range v {
		most = max(most, math.Abs(entry)*unit(i))
	}
	for i, entry := range v {
		if size := math.Abs(entry); size != 0 && size*unit(i) <= suspectRelTol*most && size <= noise(i) {
			v[i] = 0
		}
	}
}

func unitOne(int) float64 { return 1 }
