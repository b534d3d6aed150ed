package certify

import (
	"math"
	"slices"

	"github.com/surfmove/surfmove/internal/numeric/vec"
)

const (
	// roundUp covers a division by 1 − maxAlpha, and the rounding of a bound that is a sum of positive terms.
	roundUp = 1.001
	// Up to smallOrder, a dense inverse is cheap whatever its rows are.
	smallOrder = 64
)

// vertex is d sides of a Space. Their rows aZ*, each times its scale, make a matrix M. The edges W
// are nearly its inverse: MWᵀ = I + G with ‖G‖₂ ≤ alpha, which below 1 proves M regular.
type vertex struct {
	sides        []Side
	known        bool
	scales       []float64
	edges        []float64 // d × d
	edgeLengths  []float64
	alpha, omega float64 // omega bounds ‖W‖₂

	// basis lists the equalities and then the sides, and the next three follow its order.
	basis                  []Side
	residuals, rowTerms, y []float64
	inBasis                []bool // for each constraint

	x, step, heights, multipliers, slack []float64
	columnSums                           vec.Sums
}

// Forget drops what is known of the last vertex, so that no bit of the next proof depends on it.
func (s *Space) Forget() { s.known = false }

// adopt takes the inverse from a factorisation of the sides' unit normals, and reports whether it will do.
func (s *Space) adopt(sides []Side, factors *vec.Basis) bool {
	if s.known && slices.Equal(sides, s.sides) {
		return s.alpha <= maxAlpha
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
	s.sides, s.known, s.edges = append(s.sides[:0], sides...), true, factors.Inverse(s.edges)
	s.basis, s.inBasis = append(append(s.basis[:0], s.equalities...), sides...), vec.Zeros(s.inBasis, s.count())
	for _, side := range s.basis {
		s.inBasis[side.Constraint] = true
	}
	s.scales, s.edgeLengths, s.omega = vec.Resize(s.scales, d), vec.Resize(s.edgeLengths, d), length(s.edges)
	product, squares := s.product[:d], underflow
	for i, side := range sides {
		normal := s.normal(side.Constraint)
		s.scales[i], s.edgeLengths[i] = side.Sign/length(normal), length(s.edges[i*d:][:d])
		if j := side.Constraint - len(s.Rows); j >= 0 && s.k == 0 {
			for l := range product {
				product[l] = s.edges[l*d+j]
			}
		} else {
			vec.Dots(product, s.edges, normal)
		}
		vec.Scale(product, s.scales[i])
		product[i]--
		miss := length(product) + float64(math.Abs(s.scales[i])*s.profiles[side.Constraint].blur*s.omega) + gamma(0)
		squares += float64(miss * miss)
	}
	s.alpha = roundUp * math.Sqrt(squares)
	return s.alpha <= maxAlpha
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
		vec.Dots(x, s.lift, r[:s.k])
	}
	for i, side := range s.sides {
		t[i] = r[s.k+i]
		if s.k > 0 {
			t[i] -= plainDot(s.terms(side.Constraint), x)
		}
		t[i] *= s.scales[i]
	}
	if s.k == 0 {
		vec.Combine(x, t, s.edges)
		return
	}
	clear(v)
	vec.Combine(v, t, s.edges)
	vec.Dots(s.work, s.z, v)
	vec.AddScaled(x, 1, s.work)
}

// solveTransposed sets y so that the basis's rows, with these weights, add up to about c. It overwrites c.
func (s *Space) solveTransposed(y, c []float64) {
	projected := c
	if s.k > 0 {
		projected = vec.Zeros(s.work, s.d)
		vec.Combine(projected, c, s.z)
	}
	vec.Dots(y[s.k:], s.edges, projected)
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
	clear(y[:s.k])
	vec.Combine(y[:s.k], c, s.lift)
}
