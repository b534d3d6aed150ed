package certify

import (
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
	factored bool // else P is used
	// Each solves in place, in a vector that holds the sides and then the solution.
	raiser, lowerer vec.Sliced
	raised, lowered []float64
}

// factorEqualities keeps sparse factors if they are quick, and on a trial about as accurate as P.
func (s *Space) factorEqualities(ctx context.Context) {
	rows, terms := make([][]lp.Term, s.k), 0
	for i, e := range s.equalities {
		rows[i] = s.terms(e.Constraint)
		terms += len(rows[i])
	}
	if denseOperations*terms > s.n*s.k {
		return
	}
	if !s.factorRows(ctx, rows) {
		// The sparsest pivots may make a nearly singular matrix. These columns leave a sound one.
		free := s.freeColumns(ctx)
		for i, row := range rows {
			rows[i] = slices.DeleteFunc(slices.Clone(row), func(t lp.Term) bool { return free[t.Column] })
		}
		s.factorRows(ctx, rows)
	}
}

// factorRows reports false if other pivots might give more accurate factors.
func (s *Space) factorRows(ctx context.Context, rows [][]lp.Term) bool {
	factors := factor(ctx, from[rough], rows, s.k, s.n, 0)
	if len(factors.steps) < s.k || denseOperations*factors.entries() > s.n*s.k {
		return true
	}
	s.list(factors.steps, s.n)
	trial, rng := make([]float64, s.k), rand.New(rand.NewPCG(1, 1))
	for i, size := range s.sizesOfE {
		trial[i] = size * (float64(rng.Float64()) - 0.5)
	}
	vec.Dots(s.work, s.lift, trial)
	s.raise(s.product, trial)
	s.factored = vec.Norm(s.product) <= maxLiftGrowth*vec.Norm(s.work)
	return s.factored
}

// freeColumns marks d columns whose rows of Z are far from dependent, by Gram–Schmidt with pivoting.
func (s *Space) freeColumns(ctx context.Context) []bool {
	free, left, along := make([]bool, s.n), make([]float64, s.n), make([]float64, s.n)
	for j, length := range s.zRows {
		left[j] = length * length
	}
	var taken vec.Basis
	taken.Reset(s.d)
	for taken.Len() < s.d && ctx.Err() == nil {
		j := slices.Index(left, slices.Max(left))
		if j < 0 || free[j] || !taken.Add(j, s.z[j*s.d:][:s.d]) {
			break
		}
		vec.Dots(along, s.z, taken.Axis(taken.Len()-1))
		for other, a := range along {
			left[other] -= float64(a * a)
		}
		free[j] = true
	}
	return free
}

// list writes the triangular solves with the factors, and with their transposes.
func (l *sparseLift) list(steps []elimination[rough], n int) {
	k, stepOfRow, stepOfColumn := len(steps), make([]int, len(steps)), slices.Repeat([]int{-1}, n)
	down, up, upT, downT := make([]vec.SparseRow, k), make([]vec.SparseRow, k), make([]vec.SparseRow, k), make([]vec.SparseRow, k)
	first := func(to, from int, value rough) vec.SparseRow {
		return vec.SparseRow{To: to, Entries: []vec.Entry{{Index: from, Value: float64(value)}}}
	}
	take := func(row *vec.SparseRow, from int, by rough) {
		row.Entries = append(row.Entries, vec.Entry{Index: from, Value: -float64(by)})
	}
	for i, step := range steps {
		stepOfRow[step.row], stepOfColumn[step.column] = i, i
		down[i], up[i] = first(step.row, step.row, 1), first(k+step.column, step.row, step.inverse)
		upT[i], downT[i] = first(n+step.row, step.column, step.inverse), first(n+step.row, n+step.row, 1)
	}
	for i, step := range steps {
		for _, e := range step.lower {
			take(&down[i], e.index, e.value)
			take(&downT[stepOfRow[e.index]], n+step.row, e.value)
		}
		for _, e := range step.upper {
			if other := stepOfColumn[e.index]; other >= 0 {
				take(&up[i], k+e.index, e.value*step.inverse)
				take(&upT[other], n+step.row, e.value*steps[other].inverse)
			}
		}
	}
	slices.Reverse(up)
	slices.Reverse(downT)
	schedule(&l.raiser, k+n, down, up)
	schedule(&l.lowerer, k+n, upT, downT)
	l.factored, l.raised, l.lowered = true, vec.Zeros(l.raised, k+n), vec.Zeros(l.lowered, k+n)
}

// schedule makes m do these triangular solves in turn. Rows that need nothing of each other share a level.
func schedule(m *vec.Sliced, size int, solves ...[]vec.SparseRow) {
	m.Reset()
	for _, rows := range solves {
		var levels [][]vec.SparseRow
		ready := make([]int, size)
		for _, row := range rows {
			if len(row.Entries) == 1 && row.Entries[0].Index == row.To {
				continue // it would multiply by one
			}
			slices.SortStableFunc(row.Entries, func(a, b vec.Entry) int { return ready[a.Index] - ready[b.Index] })
			level := ready[row.Entries[len(row.Entries)-1].Index]
			if level == len(levels) {
				levels = append(levels, nil)
			}
			levels[level], ready[row.To] = append(levels[level], row), level+1
		}
		for _, level := range levels {
			m.Append(level)
		}
	}
}

// raise sets x to some point with Ex ≈ r.
func (s *Space) raise(x, r []float64) {
	if !s.factored {
		vec.Dots(x, s.lift, r)
		return
	}
	copy(s.raised, r)
	s.raiser.Dots(s.raised, s.raised)
	copy(x, s.raised[s.k:])
}

// lower sets y so that Eᵀy ≈ c, for a c that the equalities span.
func (s *Space) lower(y, c []float64) {
	if !s.factored {
		clear(y)
		vec.Combine(y, c, s.lift)
		return
	}
	copy(s.lowered, c)
	s.lowerer.Dots(s.lowered, s.lowered)
	copy(y, s.lowered[s.n:])
}

// Origin sets x to about the shortest point that meets the equalities. There must be some.
func (s *Space) Origin(x []float64) {
	sides := s.work[:s.k]
	for i, e := range s.equalities {
		sides[i] = s.limit(e)
	}
	s.raise(x, sides)
	if s.factored {
		along := vec.Zeros(s.product, s.d)
		vec.Combine(along, x, s.z)
		vec.Dots(s.work, s.z, along)
		vec.AddScaled(x, -1, s.work)
	}
}

// Expand sets x to Z·u. There must be equalities.
func (s *Space) Expand(x, u []float64) { vec.Dots(x, s.z, u) }
