package certify

import (
	"math"
	"slices"

	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/pkg/lp"
)

// One correction leaves a point right to its last bits if it was off by no more than maxCorrection of its size.
const maxCorrection = 1e-9

// Prove gives Optimal if the vertex of d sides, near x, is the optimum and has no ties, and else Undecided.
// factors is the QR factorisation of their unit normals aZ. The result's vectors are
// valid until the next call.
func (s *Space) Prove(x []float64, sides []Side, factors *vec.Basis) Result {
	if s.d == 0 || len(sides) != s.d || factors.Len() != s.d || !(s.beta <= maxAlpha) || !s.adopt(sides, factors) {
		return Result{}
	}
	s.x, s.step = append(s.x[:0], x...), vec.Resize(s.step, s.n)
	s.findResiduals()
	dualMiss, ok := s.encloseMultipliers()
	if !ok {
		return Result{}
	}

	// With the exact residuals r of x and t of y, the optimum is ⟨c,x⟩ + ⟨y,r⟩ + ⟨t,x* − x⟩.
	objective, costTerms, weightedTerms, doubt := vec.SumOf(s.Offset), 0.0, 0.0, 0.0
	for j := range s.Columns {
		objective.AddProduct(s.Columns[j].Cost, s.x[j])
		costTerms += math.Abs(s.Columns[j].Cost * s.x[j])
	}
	for i, side := range s.basis {
		y, g := math.Abs(s.y[i]), s.profiles[side.Constraint].gamma
		objective.AddProduct(s.y[i], s.residuals[i])
		weightedTerms += float64(y * s.rowTerms[i])
		doubt += float64(y * (float64(gamma(0)*math.Abs(s.residuals[i])) + float64(g*g*s.rowTerms[i]) + underflow))
	}
	moved, ok := s.correct()
	if !ok {
		return Result{}
	}
	radius, ok := s.encloseVertex(moved)
	g := gamma(2 * s.n)
	doubt += float64(dualMiss*(radius+moved)) + float64(g*g*(costTerms+weightedTerms+math.Abs(s.Offset))) + underflow
	value := objective.Value()
	if !ok || value*0 != 0 || !(2*doubt <= objectiveRelTol*math.Abs(value)) || !(sumRelErr*weightedTerms <= roundedObjectiveRelTol*costTerms) {
		return Result{}
	}
	rows := len(s.Rows)
	return Result{Status: Optimal, Exact: true, X: s.x, Objective: value, Duals: s.multipliers[:rows:rows], Reduced: s.multipliers[rows:]}
}

// findResiduals puts x on the basis's bounds, and finds by how much it misses the basis's rows.
func (s *Space) findResiduals() {
	s.residuals, s.rowTerms = vec.Resize(s.residuals, s.n), vec.Resize(s.rowTerms, s.n)
	s.holdBounds()
	x, longest := s.x, vec.MaxAbs(s.x)
	// The dense rows' sums begin at −limit, and so end as the residuals' negatives.
	s.rowSums.Reset(wholeLanes(len(s.denseRows)))
	for place, i := range s.denseRows {
		limit := s.limit(s.basis[i])
		s.rowSums.Set(place, vec.SumOf(-limit))
		s.rowTerms[i] = math.Abs(limit) + float64(s.profiles[s.basis[i].Constraint].size*longest)
	}
	if len(s.denseRows) > 0 {
		s.rowSums.Combine(x, s.transposed)
	}
	place := 0
	for i, side := range s.basis {
		if place < len(s.denseRows) && s.denseRows[place] == i {
			s.residuals[i] = -s.rowSums.Value(place)
			place++
			continue
		}
		limit := s.limit(side)
		sum, terms := vec.SumOf(limit), math.Abs(limit)
		for _, t := range s.terms(side.Constraint) {
			v := x[t.Column]
			sum.AddProduct(-t.Value, v)
			terms += math.Abs(t.Value * v)
		}
		s.residuals[i], s.rowTerms[i] = sum.Value(), terms
	}
}

func (s *Space) holdBounds() {
	for _, side := range s.basis {
		if j := side.Constraint - len(s.Rows); j >= 0 {
			s.x[j] = s.limit(side) + 0
		}
	}
}

// correct moves x by its residuals, and bounds how far.
func (s *Space) correct() (moved float64, ok bool) {
	s.solve(s.step, s.residuals)
	moved = vec.MaxAbs(s.step)
	s.addCorrection(s.x, s.step)
	s.holdBounds()
	return 3 * moved, moved <= maxCorrection*vec.MaxAbs(s.x)
}

// addCorrection leaves zero where no more is left than the correction's own error.
func (s *Space) addCorrection(v, step []float64) {
	noise := (s.alpha + s.beta) * vec.MaxAbs(step)
	for i, by := range step {
		v[i] += by
		if math.Abs(v[i]) <= noise {
			v[i] = 0
		}
	}
}

// encloseVertex reports whether the exact vertex x* meets every constraint, and bounds ‖x* − x‖∞.
//
// With the residuals r of the equalities, x* − x = P*r + Z*v, where Mv = t holds what P*r leaves of the
// sides' residuals. So v = Wᵀ(I + G)⁻¹t, and a row's value moves by at most gain·‖r‖∞ + slope·‖v‖₂.
func (s *Space) encloseVertex(moved float64) (radius float64, ok bool) {
	s.findHeights()
	var r, v, sumOfT, sumOfEdges float64
	for i, side := range s.basis {
		f := &s.profiles[side.Constraint]
		miss := math.Abs(s.limit(side)-s.heights[side.Constraint]) + float64(f.gamma*(s.rowTerms[i]+float64(f.size*moved))) + underflow
		if i < s.k {
			r = max(r, miss/f.size)
			continue
		}
		t := math.Abs(s.scales[i-s.k]) * (miss + float64(f.gain*r))
		v, sumOfT, sumOfEdges = v+float64(t*s.edgeLengths[i-s.k]), sumOfT+float64(t), sumOfEdges+s.edgeLengths[i-s.k]
	}
	r, v = roundUp*r, roundUp*(v+float64(s.alpha*sumOfT*sumOfEdges))

	longest := vec.MaxAbs(s.x)
	profiles, heights := s.profiles, s.heights
	for i := range s.Rows {
		row, reach := &s.Rows[i], profiles[i].reach(r, v, longest)
		if !(row.Lower < heights[i]-reach && heights[i]+reach < row.Upper) && !s.inBasis[i] && !s.repeatsASide(row) {
			return 0, false
		}
	}
	for j, x := range s.x {
		column, reach := &s.Columns[j], profiles[len(s.Rows)+j].reach(r, v, longest)
		if !(column.Lower < x-reach && x+reach < column.Upper) && !s.inBasis[len(s.Rows)+j] {
			return 0, false
		}
	}
	return float64(s.mostGain*r) + float64(s.mostSlope*v), true
}

// reach bounds how far the row's value at x* is from the one computed at x, whose largest entry is given.
func (f *profile) reach(r, v, longest float64) float64 {
	return float64(f.gain*r) + float64(f.slope*v) + float64(f.gamma*f.size*longest) + underflow
}

// findHeights multiplies every constraint with x.
func (s *Space) findHeights() {
	s.heights = vec.Resize(s.heights, s.count())
	copy(s.heights[len(s.Rows):], s.x)
	if len(s.dense) > 0 {
		s.slack = vec.Zeros(s.slack, s.stride)
		copy(s.slack, s.x)
		vec.Dots(s.heights[:len(s.Rows)], s.dense, s.slack)
		return
	}
	for i := range s.Rows {
		s.heights[i] = plainDot(s.Rows[i].Terms, s.x)
	}
}

// repeatsASide reports whether a binding row is the same as this one, as with two parallel lines of a grid.
func (s *Space) repeatsASide(row *lp.Row) bool {
	return slices.ContainsFunc(s.sides, func(side Side) bool {
		lower, upper := s.limits(side.Constraint)
		return lower == row.Lower && upper == row.Upper && slices.Equal(s.terms(side.Constraint), row.Terms)
	})
}

func plainDot(row []lp.Term, x []float64) (sum float64) {
	for _, t := range row {
		sum += float64(t.Value * x[t.Column])
	}
	return sum
}
