package certify

import (
	"context"
	"math"
	"math/rand/v2"
)

// Where numbers were computed or cut off, their true values are not known, and rows that are dependent
// on paper may all stand in one basis. Its vertex and its certificate are then made of rounding. This
// file finds such a basis, and such an optimum.

const (
	// A basis is singular within the data's error if that error can change its inverse by singularRelTol.
	singularRelTol = 1e-3
	// An optimum that the data's error can move by sensitiveRelTol of its terms is looked for again with
	// wide allowances. If it then still moves by fragileRelTol, it is no answer.
	sensitiveRelTol = 1e-6
	fragileRelTol   = 1e-3
	// The terms may vanish, so a move of harmlessShift passes too, or less where all costs are below 1.
	harmlessShift = 1e-9
)

// dataError is the uncertainty of data that was computed or cut off.
func (r reading) dataError(v float64) float64 {
	if binaryRounding(v) == 0 {
		return 0
	}
	return r.relErr * math.Abs(v)
}

// nearDependence looks for weights w and a direction e that the basis B nearly annihilates, by one step
// of inverse iteration. To first order, a change δB changes wᵀBe by wᵀ·δB·e. If the data's error can make
// that count, it returns the member with the greatest part in it, and the column that moves most.
func (s *simplex[T]) nearDependence() (member, column int, found bool) {
	if s.relErr == 0 {
		return 0, 0, false
	}
	n, rng := len(s.basis), rand.New(rand.NewPCG(1, 1))
	g, h := make([]T, n), make([]T, n)
	for i := range n {
		g[i], h[i] = s.one.from((1+float64(rng.Float64()))/2*s.rowSize(i)), s.one.from(1+float64(rng.Float64()))
	}
	w := s.factors.solveTransposed(h)
	var product T
	for i := range n {
		product = product.subMul(w[i], g[i])
	}
	if !(relativeError(product) <= sharpRelTol) {
		s.blur(product)
		return 0, 0, false
	}
	e, columns := sizesOf(s.factors.solve(g)), make([]scaled, n)
	var noise, most scaled
	for i, b := range s.basis {
		weight := sizeOf(w[i])
		part := weight.times(uncertainty(s.dataError).ofRow(s.terms(b.constraint), e))
		noise = noise.plus(part)
		if !part.atMost(most) {
			member, most = i, part
		}
		for _, t := range s.terms(b.constraint) {
			columns[t.Column] = columns[t.Column].plus(weight.times(e[t.Column]).by(math.Abs(t.Value)))
		}
	}
	for j, size := range columns {
		if !s.inBasis[len(s.Rows)+j] && (!size.atMost(columns[column]) || s.inBasis[len(s.Rows)+column]) {
			column = j
		}
	}
	return member, column, sizeOf(product).by(singularRelTol).atMost(noise)
}

// separate replaces members that depend on the others, within the data's error, by columns held at x.
// It reports whether the basis is then regular.
func (s *simplex[T]) separate(ctx context.Context, x []float64) bool {
	for range len(s.basis) + 1 {
		k, column, found := s.nearDependence()
		if !found {
			return !s.blurred
		}
		if !s.wide {
			break
		}
		s.seat(k, s.memberOf(Side{Constraint: len(s.Rows) + column}, x))
		s.x = nil
		if !s.refactor(ctx) {
			break
		}
	}
	s.result.Doubt = Fragile
	return false
}

// weighOptimum notes how far the data's error can move the objective, to first order.
func (s *simplex[T]) weighOptimum() {
	if s.relErr == 0 {
		return
	}
	_, terms := dot(s.objective(), s.point)
	shift, costSize := s.vertexNoise(s.dataError, nil, s.y).float(), largest(s.objective())
	switch {
	case !(shift > max(sensitiveRelTol*terms, harmlessShift*min(1, costSize))):
	case s.wide && shift <= fragileRelTol*terms:
		s.result.Sensitivity = shift
	default:
		s.result.Doubt = Fragile
	}
}

// weighRay notes it if the data's error explains the rise along the edge of member k.
func (s *simplex[T]) weighRay(k int, edge []scaled) {
	if s.relErr > 0 && sizeOf(s.y[k]).atMost(s.edgeNoise(s.dataError, s.y, edge)) {
		s.result.Doubt = Fragile
	}
}

// shiftBlame returns the member that a side should replace, or −1, where rounding explains the side's
// excess but it is too large to excuse. That is the member of the greatest weight, whose own excess is then the least.
func (s *simplex[T]) shiftBlame(side Side, w []T) int {
	heaviest, most := -1, scaled{fraction: 2}.by(rowUnit(s.terms(side.Constraint)))
	for i, b := range s.basis {
		weight := sizeOf(w[i]).by(rowUnit(s.terms(b.constraint)))
		if !weight.atMost(most) && s.isEquality(b.constraint) {
			heaviest, most = i, weight
		}
	}
	return heaviest
}
