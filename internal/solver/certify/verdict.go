package certify

import (
	"math"
	"slices"

	"github.com/surfmove/surfmove/internal/numeric/vec"
)

const (
	// A conflict is narrow below narrowRelTol of its greatest term, or of its row's unit.
	narrowRelTol = 1e-6
	// The entries of a ray or a Farkas vector lie within 2^±maxExponent, which leaves room to check their sums.
	maxExponent = 900
)

// directionOf rounds a vector whose length does not matter. If an entry is out of range, it puts the
// greatest and the least equally far from 1, and notes it if they are still out of range.
func (s *simplex[T]) directionOf(v []T) (rounded []float64, rescaled bool) {
	least, most := math.MaxInt, math.MinInt
	for _, a := range v {
		if value, _, exponent := a.parts(); !a.isZero() {
			_, more := math.Frexp(value)
			least, most = min(least, exponent+more), max(most, exponent+more)
		}
	}
	if least >= -maxExponent/2 && most <= maxExponent/2 {
		return floats(v), false
	}
	if most-least > 2*maxExponent {
		s.result.Doubt = OutOfRange
	}
	rounded = make([]float64, len(v))
	for i, a := range v {
		value, _, exponent := a.parts()
		rounded[i] = math.Ldexp(value, exponent-(least+most)/2) + 0
	}
	return rounded, true
}

// refute gives the verdict Infeasible. The members that are left out have weights of rounding size.
func (s *simplex[T]) refute(v violation[T], w []T, leftOut []candidate[T]) {
	r, side := &s.result, v.side
	r.Status, r.Conflict, r.Exact = Infeasible, false, len(leftOut) == 0 && len(s.shifted) == 0
	s.audit(v.excess, s.auditVertex()*largest(s.terms(side.Constraint)))
	s.auditWeights(w, largest(s.terms(side.Constraint)))
	if s.relErr > 0 && s.isRounding(s.dataError, v, w) {
		r.Doubt = Fragile
	}
	s.noteNarrow(v, w)

	all := make([]T, s.count()) // only the rows' weights are given, and the bounds' follow from them
	all[side.Constraint] = s.one.from(side.Sign)
	for i, b := range s.basis {
		all[b.constraint] = times(-int(side.Sign), w[i])
	}
	var zero T
	for _, c := range leftOut {
		all[s.basis[c.index].constraint] = zero
	}
	if !r.Exact {
		weights := floats(w)
		tidy(weights, s.rowSize, func(i int) float64 { return s.rateNoise(s.terms(side.Constraint), w, sizesOf(s.edge(i, 1))).float() })
		for i, b := range s.basis {
			if weights[i] != w[i].float() {
				all[b.constraint] = zero
			}
		}
	}
	r.Farkas, _ = s.directionOf(all[:len(s.Rows)])
}

func (s *simplex[T]) noteNarrow(v violation[T], w []T) {
	size := max(rowUnit(s.terms(v.side.Constraint)), math.Abs(s.limit(v.side)))
	for i, b := range s.basis {
		if !w[i].isZero() {
			size = max(size, math.Abs(mul(w[i], b.value).float()))
		}
	}
	if v.excess.float() < narrowRelTol*size {
		amount, _, exponent := v.excess.parts()
		s.result.Narrow = Violation{true, v.side.Constraint, finiteOrZero(amount), exponent}
	}
}

// escape gives the verdict Unbounded. Unless the ray is exact, some of its rates are rounding.
func (s *simplex[T]) escape(edge []T, exact bool) {
	s.conclude(Unbounded)
	ray, rescaled := s.directionOf(edge)
	if !exact && !rescaled {
		sizes := sizesOf(edge)
		tidy(ray, unitOne, func(j int) float64 { return s.rateNoise(nil, s.express(len(s.Rows)+j), sizes).float() })
	}
	longest := vec.MaxAbs(ray)
	for j, v := range ray {
		if !rescaled {
			ray[j] = v / longest
		}
		if !math.IsInf(s.limit(Side{len(s.Rows) + j, v}), 0) {
			ray[j] = 0
		}
	}
	s.result.Ray, s.result.Exact, s.result.Level = ray, s.result.Exact && exact, false
}

// conclude gives a status that comes with the point.
func (s *simplex[T]) conclude(status Status) {
	r := &s.result
	r.Status, r.X = status, slices.Clone(s.point)
	if len(s.shifted) > 0 {
		tidy(r.X, unitOne, func(j int) float64 {
			return min(s.vertexNoise(s.rowError, nil, s.express(len(s.Rows)+j)).float(), maxTidyShift)
		})
	}
	objective := s.offset
	for j, column := range s.Columns {
		r.X[j] = min(max(r.X[j], column.Lower), column.Upper) + 0
		value := s.x[j]
		if len(s.shifted) > 0 && (s.point[j] < column.Lower || s.point[j] > column.Upper) { // an excused bound still holds in the answer
			value = s.read(finiteOrZero(r.X[j]))
		}
		objective = objective.subMul(s.readCost(-column.Cost), value)
	}
	r.Objective = objective.float() + 0
	costSize := largest(s.objective())
	s.audit(objective, costSize*s.auditVertex())
	if status != Point {
		s.auditWeights(s.y, costSize)
	}
	if status == Optimal {
		s.giveDuals()
		s.weighOptimum()
	}
	if slices.ContainsFunc(slices.Concat(r.X, r.Duals, r.Reduced, []float64{r.Objective}), func(v float64) bool { return math.IsNaN(v * 0) }) {
		r.Doubt = OutOfRange
	}
}

func (s *simplex[T]) giveDuals() {
	all, y := make([]float64, s.count()), floats(s.y)
	if s.result.Level {
		tidy(y, s.rowSize, func(i int) float64 { return s.slopeNoise(s.objective(), sizesOf(s.edge(i, 1))).float() })
	}
	for i, b := range s.basis {
		all[b.constraint] = float64(Sense(s.Problem)*y[i]) + 0
	}
	s.result.Duals, s.result.Reduced = all[:len(s.Rows):len(s.Rows)], all[len(s.Rows):]
}
