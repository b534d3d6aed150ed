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
	if s.d == 0 || len(sides) != s.d || factors.Len() != s.d || !(s.beta <= maxAlpha) || !s.adopt(sides, factors) || !s.readNumbers() {
		return Result{}
	}
	s.x = append(s.x[:0], x...)
	s.findResiduals()
	dualMiss, ok := s.encloseMultipliers()
	if !ok {
		return Result{}
	}

	// With the exact residuals r of x and t of y, the optimum is ⟨c,x⟩ + ⟨y,r⟩ + ⟨t,x* − x⟩.
	objective, costTerms := vec.SumOf(s.Offset), 0.0
	for j, cost := range s.costs {
		if cost != 0 {
			objective.AddProduct(cost, s.x[j])
			costTerms += math.Abs(cost * s.x[j])
		}
	}
	objective.AddProduct(1, vec.Dot(s.y, s.residuals))
	duals, weightedTerms := absoluteSums(s.y, s.rowTerms)
	_, weightedMisses := absoluteSums(s.y, s.residuals)
	rowGamma := vec.MaxAbs(s.gammas)
	doubt := float64(gamma(s.n)*weightedMisses) + float64(rowGamma*rowGamma*weightedTerms) + float64(duals*underflow)
	moved, ok := s.correct()
	if !ok {
		return Result{}
	}
	radius, ok := s.encloseVertex(moved)
	g := gamma(2 * s.n)
	doubt += float64(dualMiss*(radius+moved)) + float64(g*g*(costTerms+weightedTerms+math.Abs(s.Offset))) + underflow
	value := objective.Value()
	if !ok || !s.liesOnBasis(moved) || value*0 != 0 || !(2*doubt <= objectiveRelTol*math.Abs(value)) || !(sumRelErr*weightedTerms <= roundedObjectiveRelTol*costTerms) {
		return Result{}
	}
	rows := len(s.Rows)
	return Result{Status: Optimal, Exact: true, X: s.x, Objective: value, Duals: s.multipliers[:rows:rows], Reduced: s.multipliers[rows:]}
}

// readNumbers takes the costs and the basis's limits, and reports whether the equalities still are such.
func (s *Space) readNumbers() bool {
	p, costs, held, fixed := s.Problem, s.costs, s.held, s.fixed
	for j := range p.Columns {
		costs[j] = p.Columns[j].Cost
	}
	for i, side := range s.basis {
		lower, upper := Limits(p, side.Constraint)
		held[i], fixed[i] = upper, lower == upper
		if side.Sign < 0 {
			held[i] = lower
		}
	}
	return !slices.Contains(fixed[:s.k], false)
}

// findResiduals puts x on the basis's bounds, and finds by how much it misses the basis's rows.
func (s *Space) findResiduals() {
	s.holdBounds()
	x, rowTerms := s.x, s.rowTerms
	s.rowSums.Begin(s.k, s.held[:s.k])
	s.rowSums.AddSliced(&s.equalityRows, x, rowTerms)
	s.rowSums.Values(s.residuals[:s.k])
	for i, limit := range s.held[:s.k] {
		rowTerms[i] += math.Abs(limit)
	}

	if len(s.denseRows) > 0 {
		// These sums begin at −limit, and so end as the residuals' negatives.
		s.rowSums.Reset(vec.Padded(len(s.denseRows)))
		longest := vec.MaxAbs(x)
		for place, i := range s.denseRows {
			s.rowSums.Set(place, vec.SumOf(-s.held[i]))
			rowTerms[i] = math.Abs(s.held[i]) + float64(s.sizes[i]*longest)
		}
		s.rowSums.Combine(x, s.transposed)
	}
	for i, place := s.k, 0; i < s.n; i++ {
		if place < len(s.denseRows) && s.denseRows[place] == i {
			s.residuals[i] = -s.rowSums.Value(place)
			place++
			continue
		}
		sum, terms := vec.SumOf(s.held[i]), math.Abs(s.held[i])
		for _, t := range s.terms(s.basis[i].Constraint) {
			v := x[t.Column]
			sum.AddProduct(-t.Value, v)
			terms += math.Abs(t.Value * v)
		}
		s.residuals[i], rowTerms[i] = sum.Value(), terms
	}
}

func (s *Space) holdBounds() {
	for _, i := range s.bounds {
		s.x[s.basis[i].Constraint-len(s.Rows)] = s.held[i] + 0
	}
}

// correct moves x by its residuals, and bounds how far.
func (s *Space) correct() (moved float64, ok bool) {
	s.solve(s.step, s.residuals)
	moved = vec.MaxAbs(s.step)
	noise := s.correctionErr() * moved
	for j, by := range s.step {
		s.x[j] += by
		if math.Abs(s.x[j]) <= noise {
			s.x[j] = 0
		}
	}
	s.holdBounds()
	return 3 * moved, moved <= maxCorrection*vec.MaxAbs(s.x)
}

// correctionErr estimates a correction's own relative error. An entry that is left no larger is taken for zero.
func (s *Space) correctionErr() float64 { return min(maxAlpha, s.beta+gamma(s.d)/s.sigma) }

// encloseVertex reports whether the exact vertex x* meets every constraint, and bounds ‖x* − x‖∞.
//
// With the residuals r of the equalities, x* − x = P*r + Z*v, where Mv = t holds what P*r leaves of the
// sides' residuals. So ‖v‖₂ ≤ ‖t‖₂/σ, and a row's value moves by at most gain·‖r‖∞ + slope·‖v‖₂.
func (s *Space) encloseVertex(moved float64) (radius float64, ok bool) {
	s.Heights(s.heights, s.x)
	miss := func(i int) float64 {
		return math.Abs(s.held[i]-s.heights[s.basis[i].Constraint]) + float64(s.gammas[i]*(s.rowTerms[i]+float64(s.sizes[i]*moved))) + underflow
	}
	r, squares := 0.0, underflow
	for i, size := range s.sizes[:s.k] {
		if m := miss(i); !(m <= r*size) {
			r = max(r, m/size) // which keeps a NaN
		}
	}
	for i, side := range s.sides {
		t := math.Abs(s.scales[i]) * (miss(s.k+i) + float64(s.profiles[side.Constraint].gain*r))
		squares += float64(t * t)
	}
	r, v := roundUp*r, roundUp*math.Sqrt(squares)/s.sigma

	longest, rows, columns := vec.MaxAbs(s.x), s.Rows, s.Columns
	profiles, heights, inBasis := s.profiles[:len(rows)], s.heights[:len(rows)], s.inBasis[:len(rows)]
	for i := range rows {
		if inBasis[i] {
			continue
		}
		row, reach := &rows[i], profiles[i].reach(r, v, longest)
		if !(row.Lower < heights[i]-reach && heights[i]+reach < row.Upper) && !s.repeatsASide(row) {
			return 0, false
		}
	}
	// The bound for all columns is enough for most.
	radius = float64(s.mostGain*r) + float64(s.mostSlope*v)
	far := radius + float64(gamma(5)*longest) + underflow
	for j, x := range s.x[:len(columns)] {
		column := &columns[j]
		if column.Lower < x-far && x+far < column.Upper || s.inBasis[len(rows)+j] {
			continue
		}
		if reach := s.profiles[len(rows)+j].reach(r, v, longest); !(column.Lower < x-reach && x+reach < column.Upper) {
			return 0, false
		}
	}
	return radius, true
}

// liesOnBasis reports whether x, as it is given out, meets the basis's rows. It needs their heights.
func (s *Space) liesOnBasis(moved float64) bool {
	heights, dense := s.heights, s.denseRows
	held, rowTerms, sizes := s.held[:len(s.basis)], s.rowTerms[:len(s.basis)], s.sizes[:len(s.basis)]
	for i, side := range s.basis {
		leastTerms := rowTerms[i] - float64(sizes[i]*moved)
		if len(dense) > 0 && dense[0] == i { // its terms are only bounded from above
			leastTerms, dense = math.Abs(held[i]), dense[1:]
		}
		miss := math.Abs(held[i] - heights[side.Constraint])
		if miss > feasibleRelTol*leastTerms && miss > 0 && !liesOn(s.terms(side.Constraint), held[i], s.x) {
			return false
		}
	}
	return true
}

// reach bounds how far the row's value at x* is from the one computed at x, whose largest entry is given.
func (f *profile) reach(r, v, longest float64) float64 {
	return float64(f.gain*r) + float64(f.slope*v) + float64(f.gamma*f.size*longest) + underflow
}

// repeatsASide reports whether a binding row is the same as this one, as with two parallel lines of a grid.
func (s *Space) repeatsASide(row *lp.Row) bool {
	return slices.ContainsFunc(s.sides, func(side Side) bool {
		lower, upper := s.limits(side.Constraint)
		return lower == row.Lower && upper == row.Upper && slices.Equal(s.terms(side.Constraint), row.Terms)
	})
}
