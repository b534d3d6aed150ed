package certify

import (
	"slices"

	"github.com/surfmove/surfmove/internal/numeric/vec"
)

const (
	// roundUp covers a division by 1 − maxAlpha, and the rounding of a bound that is a sum of positive terms.
	roundUp = 1.001
	// Up to smallOrder, a dense matrix is cheap whatever its rows are.
	smallOrder = 64
)

// vertex is d sides of a Space. Their rows aZ*, each times its scale, make a matrix M.
type vertex struct {
	sides   []Side
	known   bool
	scales  []float64
	factors *vec.Basis // of M, nearly. No bound rests on them.
	regularity

	// basis lists the equalities and then the sides, and the next three lines follow its order.
	basis                        []Side
	sizes, spreads, gammas       []float64 // from the profiles
	held, residuals, rowTerms, y []float64 // held is each one's limit
	fixed                        []bool    // its limits are equal

	inBasis           []bool    // for each constraint
	bounds, denseRows []int     // places in basis
	transposed        []float64 // n × denseRows, up to a multiple of vec.Lanes

	x, costs, step, heights, multipliers, slack []float64
	rowSums, columnSums                         vec.Sums
}

// beginBasis lists the equalities, which every vertex shares.
func (s *Space) beginBasis() {
	s.sides, s.basis, s.bounds = s.sides[:0], s.basis[:0], s.bounds[:0]
	s.inBasis, s.fixed = vec.Zeros(s.inBasis, s.count()), vec.Resize(s.fixed, s.n)
	for _, v := range [...]*[]float64{&s.sizes, &s.spreads, &s.gammas, &s.held, &s.residuals, &s.rowTerms, &s.y, &s.costs, &s.step, &s.slack} {
		*v = vec.Resize(*v, s.n)
	}
	s.heights, s.scales = vec.Resize(s.heights, s.count()), vec.Resize(s.scales, s.d)
	s.known, s.kept = false, vec.Zeros(s.kept, s.count())
	s.extendBasis(s.equalities)
}

func (s *Space) extendBasis(sides []Side) {
	for _, side := range sides {
		i, f := len(s.basis), &s.profiles[side.Constraint]
		s.basis, s.inBasis[side.Constraint] = append(s.basis, side), true
		s.sizes[i], s.spreads[i], s.gammas[i] = f.size, f.spread, f.gamma
		if side.Constraint >= len(s.Rows) {
			s.bounds = append(s.bounds, i)
		}
	}
}

// replaceSides keeps the equalities of the basis.
func (s *Space) replaceSides(sides []Side) {
	for _, side := range s.sides {
		s.inBasis[side.Constraint] = false
	}
	kept, _ := slices.BinarySearch(s.bounds, s.k)
	s.sides, s.basis, s.bounds = append(s.sides[:0], sides...), s.basis[:s.k], s.bounds[:kept]
	s.extendBasis(sides)
}

// Forget drops what is known of the last vertex, so that no bit of the next proof depends on it.
func (s *Space) Forget() { s.known = false }

// adopt takes the sides with a factorisation of their unit normals, and reports whether they make a vertex.
func (s *Space) adopt(sides []Side, factors *vec.Basis) bool {
	s.factors = factors
	if s.known && slices.Equal(sides, s.sides) {
		return s.sigma > 0
	}
	d, bounds := s.d, 0
	for _, side := range sides {
		if side.Constraint >= len(s.Rows) {
			bounds++
		}
	}
	if d > denseRows || d > smallOrder+2*(s.n-bounds) {
		return false // a Checker leaves the bounds out of its matrix, and can factor a sparse one
	}
	s.replaceSides(sides)
	s.known, s.sigma = true, s.leastSingularValue()
	s.transposeDenseRows()
	return s.sigma > 0
}

// isDense reports whether a constraint is taken from the dense matrix in compensated sums.
func (s *Space) isDense(constraint int) bool {
	return constraint < len(s.Rows) && len(s.dense) > 0 && vec.Lanes*len(s.Rows[constraint].Terms) >= s.n && !s.profiles[constraint].merged
}

func (s *Space) transposeDenseRows() {
	s.denseRows = s.denseRows[:0]
	for i, side := range s.sides {
		if s.isDense(side.Constraint) {
			s.denseRows = append(s.denseRows, s.k+i)
		}
	}
	width := vec.Padded(len(s.denseRows))
	s.transposed = vec.Zeros(s.transposed, s.n*width)
	for place, i := range s.denseRows {
		for j, a := range s.dense[s.basis[i].Constraint*s.stride:][:s.n] {
			s.transposed[j*width+place] = a
		}
	}
}

// normal returns aZ, which is valid until the next call.
func (s *Space) normal(constraint int) []float64 {
	switch {
	case s.k > 0:
		return s.normals[constraint*s.d:][:s.d]
	case len(s.dense) > 0 && constraint < len(s.Rows):
		return s.dense[constraint*s.stride:][:s.n]
	}
	clear(s.work)
	for _, t := range s.terms(constraint) {
		s.work[t.Column] += t.Value
	}
	return s.work
}

// solve sets x so that the basis's rows have about the products r with it. No bound rests on it.
func (s *Space) solve(x, r []float64) {
	t, v := s.work[:s.d], s.product[:s.d]
	clear(x)
	if s.k > 0 {
		s.raise(x, r[:s.k])
	}
	for i, side := range s.sides {
		t[i] = r[s.k+i]
		if s.k > 0 {
			t[i] -= plainDot(s.terms(side.Constraint), x)
		}
		t[i] *= s.scales[i]
	}
	if s.k == 0 {
		s.factors.Shift(x, t)
		return
	}
	clear(v)
	s.factors.Shift(v, t)
	vec.Dots(s.work, s.z, v)
	vec.AddScaled(x, 1, s.work)
}

// solveTransposed sets y so that the basis's rows, with these weights, add up to about c. It overwrites c.
func (s *Space) solveTransposed(y, c []float64) {
	projected := c
	if s.k > 0 {
		projected = vec.Zeros(s.work, s.d)
		vec.CombineFew(projected, c, s.z)
	}
	s.factors.Split(projected, y[s.k:], s.product)
	s.factors.Multipliers(y[s.k:])
	for i, scale := range s.scales {
		y[s.k+i] *= scale
	}
	if s.k == 0 {
		return
	}
	for i, side := range s.sides {
		for _, t := range s.terms(side.Constraint) {
			c[t.Column] -= float64(t.Value * y[s.k+i])
		}
	}
	s.lower(y[:s.k], c)
}
