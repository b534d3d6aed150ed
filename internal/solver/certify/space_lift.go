package certify

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/pkg/lp"
)

const (
	// An operation of the sparse factors costs about as much as denseOperations of a dense product.
	denseOperations = 8
	// Their solution may be maxLiftGrowth times as long as the shortest, whose digits it then costs.
	maxLiftGrowth = 1e3
)

// sparseLift solves sparse equalities for some of their columns, where that is faster than a product
// with P. No bound rests on it.
type sparseLift struct {
	pivots     []elimination[rough] // empty if P is used
	operations []operation
	values     []float64 // for each equality
}

// operation is v[to] −= by·v[from].
type operation struct {
	to, from, depth int32
	by              float64
}

// factorEqualities keeps sparse factors if they are quick, and on a trial about as accurate as P.
func (s *Space) factorEqualities(ctx context.Context) {
	rows, l, terms := make([][]lp.Term, s.k), &s.sparseLift, 0
	for i, e := range s.equalities {
		rows[i] = s.terms(e.Constraint)
		terms += len(rows[i])
	}
	if denseOperations*terms > s.n*s.k {
		return
	}
	factors := factor(ctx, from[rough], rows, s.k, s.n, 0)
	if len(factors.steps) < s.k || denseOperations*factors.entries() > s.n*s.k {
		return
	}
	l.list(factors.steps, s.n)
	trial, rng := make([]float64, s.k), rand.New(rand.NewPCG(1, 1))
	for i, size := range s.sizesOfE {
		trial[i] = size * (float64(rng.Float64()) - 0.5)
	}
	vec.Dots(s.work, s.lift, trial)
	s.raise(s.product, trial)
	if !(vec.Norm(s.product) <= maxLiftGrowth*vec.Norm(s.work)) {
		l.pivots = nil
	}
}

// list writes both triangular solves as one list, in an order in which neighbours seldom wait for each other.
func (l *sparseLift) list(steps []elimination[rough], n int) {
	l.pivots, l.operations, l.values = steps, l.operations[:0], make([]float64, len(steps))
	written, read := make([]int32, len(steps)), make([]int32, len(steps))
	add := func(to, from int, by rough) {
		depth := 1 + max(written[to], read[to], written[from])
		written[to], read[from] = depth, max(read[from], depth)
		l.operations = append(l.operations, operation{int32(to), int32(from), depth, float64(by)})
	}
	pivotOf := make([]*elimination[rough], n)
	for i, step := range steps {
		pivotOf[step.column] = &steps[i]
		for _, e := range step.lower {
			add(step.row, e.index, e.value)
		}
	}
	for _, step := range slices.Backward(steps) {
		for _, e := range slices.Backward(step.upper) {
			if other := pivotOf[e.index]; other != nil {
				add(step.row, other.row, e.value*other.inverse)
			}
		}
	}
	slices.SortStableFunc(l.operations, func(a, b operation) int { return cmp.Compare(a.depth, b.depth) })
}

// raise sets x to some point with Ex ≈ r.
func (s *Space) raise(x, r []float64) {
	l := &s.sparseLift
	if len(l.pivots) == 0 {
		vec.Dots(x, s.lift, r)
		return
	}
	v := l.values
	copy(v, r)
	for _, o := range l.operations {
		v[o.to] -= float64(o.by * v[o.from])
	}
	clear(x)
	for i := range l.pivots {
		pivot := &l.pivots[i]
		x[pivot.column] = v[pivot.row] * float64(pivot.inverse)
	}
}

// lower sets y so that Eᵀy ≈ c, for a c that the equalities span.
func (s *Space) lower(y, c []float64) {
	l := &s.sparseLift
	if len(l.pivots) == 0 {
		clear(y)
		vec.Combine(y, c, s.lift)
		return
	}
	for i := range l.pivots {
		pivot := &l.pivots[i]
		y[pivot.row] = c[pivot.column] * float64(pivot.inverse)
	}
	for i := len(l.operations) - 1; i >= 0; i-- {
		o := &l.operations[i]
		y[o.from] -= float64(o.by * y[o.to])
	}
}

// Origin sets x to about the shortest point that meets the equalities. There must be some.
func (s *Space) Origin(x []float64) {
	sides := s.work[:s.k]
	for i, e := range s.equalities {
		sides[i] = s.limit(e)
	}
	s.raise(x, sides)
	if len(s.pivots) > 0 {
		along := vec.Zeros(s.product, s.d)
		vec.Combine(along, x, s.z)
		vec.Dots(s.work, s.z, along)
		vec.AddScaled(x, -1, s.work)
	}
}

// Expand sets x to Z·u. There must be equalities.
func (s *Space) Expand(x, u []float64) { vec.Dots(x, s.z, u) }
