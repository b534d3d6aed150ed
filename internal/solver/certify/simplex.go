package certify

import (
	"context"
	"math"

	"github.com/surfmove/surfmove/pkg/lp"
)

const (
	// The basis is factored anew after refactorInterval pivots.
	refactorInterval = 50
	// After blandAfter pivots in a row that gain nothing, Bland's rule takes over, which cannot cycle.
	blandAfter = 30
)

// leniency says when the rounding of the data may excuse a flaw.
type leniency int

const (
	never      leniency = iota
	lastResort          // only where no sound pivot can mend it
	atOnce              // also to save pivots
)

// simplex is the simplex method on the constraints themselves. Its basis is n independent
// constraints aᵢ, which fix a vertex x, and the multipliers y of c = Σ yᵢaᵢ for the objective c to
// maximise. Dual pivots make x feasible, and primal ones then give y the signs of its sides.
type simplex[T number[T]] struct {
	*constraints
	leniency leniency
	budget   int // of pivots
	spent    func(pivots int) bool

	basis   []member[T]
	inBasis []bool
	factors lu[T]
	x, y    []T
	point   []float64 // x, rounded
	costs   []T
	offset  T
	// shifted holds the limits that were moved to excuse a violation.
	shifted map[Side]T

	otherCosts bool  // dual pivots have changed y, which no longer belongs to costs
	mayNeglect *bool // see negligibleRelTol; nil until it is needed
	blurred    bool  // the verdict rests on a number with too few correct digits
	stalled    int
	result     Result
}

// member is a constraint of the basis, with the value at which it is held.
type member[T any] struct {
	constraint int
	sign       int // of the side, or 0 for a column that is held between its bounds
	value      T
}

func newSimplex[T number[T]](c *constraints, basis []Side, x []float64, l leniency, budget int) *simplex[T] {
	s := &simplex[T]{constraints: c, leniency: l, budget: budget, inBasis: make([]bool, c.count()), shifted: map[Side]T{},
		basis: make([]member[T], len(basis)), costs: make([]T, len(c.Columns)), offset: from[T](c.Offset), result: Result{Exact: true}}
	for i, side := range basis {
		value := c.limit(side)
		if side.Sign == 0 {
			lower, upper := c.limits(side.Constraint)
			value = min(max(finiteOrZero(x[side.Constraint-len(c.Rows)]), lower), upper)
		}
		s.basis[i], s.inBasis[side.Constraint] = member[T]{side.Constraint, int(side.Sign), from[T](value)}, true
	}
	for j, column := range c.Columns {
		s.costs[j] = from[T](Sense(c.Problem) * column.Cost)
	}
	return s
}

func finiteOrZero(v float64) float64 {
	if math.IsNaN(v * 0) {
		return 0
	}
	return v
}

// run pivots to a verdict, or until the budget or ctx ends. The basis must be factored.
func (s *simplex[T]) run(ctx context.Context, guess *Guess) {
	suspect := -1
	if guess.Conflict {
		suspect = guess.Binding[0].Constraint
	}
	for ctx.Err() == nil {
		s.y, s.otherCosts = s.multipliers(), false
		if !s.restoreFeasibility(ctx, suspect) {
			return
		}
		if s.otherCosts {
			s.y = s.multipliers()
		}
		if guess.Conflict {
			s.conclude(Point)
			return
		}
		if !s.improve(ctx) {
			return
		}
	}
}

// refactor reports whether the basis is regular.
func (s *simplex[T]) refactor(ctx context.Context) bool {
	rows := make([][]lp.Term, len(s.basis))
	for i, b := range s.basis {
		rows[i] = s.terms(b.constraint)
	}
	s.factors = factor[T](ctx, rows, len(rows), len(rows), 0)
	if len(s.factors.steps) < len(rows) {
		return false
	}
	s.locate()
	return true
}

func (s *simplex[T]) locate() {
	values := make([]T, len(s.basis))
	for i, b := range s.basis {
		values[i] = b.value
	}
	s.x = s.factors.solve(values)
	s.point = floats(s.x)
}

func (s *simplex[T]) multipliers() []T { return s.factors.solveTransposed(append([]T{}, s.costs...)) }

// rowSize returns the largest coefficient of member k.
func (s *simplex[T]) rowSize(k int) float64 { return largest(s.terms(s.basis[k].constraint)) }

// express returns the w with Σ wᵢaᵢ equal to a constraint's row.
func (s *simplex[T]) express(constraint int) []T {
	row := make([]T, len(s.basis))
	for _, t := range s.terms(constraint) {
		row[t.Column] = sub(row[t.Column], from[T](-t.Value))
	}
	return s.factors.solveTransposed(row)
}

// edge returns the direction that changes member k by sign, and keeps the others.
func (s *simplex[T]) edge(k, sign int) []T {
	unit := make([]T, len(s.basis))
	unit[k] = from[T](float64(sign))
	return s.factors.solve(unit)
}

// minus returns a − ⟨row,v⟩ for a constraint's row.
func (s *simplex[T]) minus(a T, constraint int, v []T) T {
	for _, t := range s.terms(constraint) {
		if !v[t.Column].isZero() {
			a = a.subMul(a.from(t.Value), v[t.Column])
		}
	}
	return a
}

// shiftedLimit returns the limit of a side that has one, as it stands now.
func (s *simplex[T]) shiftedLimit(side Side) T {
	if limit, ok := s.shifted[side]; ok {
		return limit
	}
	return from[T](s.limit(side))
}

// slack is negative if x violates the side.
func (s *simplex[T]) slack(side Side) T {
	return times(int(side.Sign), s.minus(s.shiftedLimit(side), side.Constraint, s.x))
}

// pivot puts a side, whose row is Σ wᵢaᵢ, in the place of member k. It reports whether work can go on.
func (s *simplex[T]) pivot(ctx context.Context, k int, side Side, w []T, gains bool) bool {
	if s.result.Pivots == s.budget || s.spent != nil && s.spent(s.result.Pivots) || ctx.Err() != nil {
		return false
	}
	s.result.Pivots++
	s.stalled++
	if gains {
		s.stalled = 0
	}
	s.inBasis[s.basis[k].constraint] = false
	s.basis[k], s.inBasis[side.Constraint] = member[T]{side.Constraint, int(side.Sign), s.shiftedLimit(side)}, true
	if len(s.factors.updates) >= min(refactorInterval, len(s.basis)) {
		return s.refactor(ctx)
	}
	s.factors.replace(k, w)
	s.locate()
	return true
}

// candidate is a pivot that the ratio test may choose, at the step length room/rate.
type candidate[T any] struct {
	index      int // of the member that leaves or the constraint that enters
	side       Side
	room, rate T       // neither is negative
	size       float64 // of the pivot, against the largest that it might have been
}

// shortest returns the place of the least ratio. Ties go to the largest pivot, or by Bland's rule.
func (s *simplex[T]) shortest(candidates []candidate[T]) int {
	best := 0
	for i := 1; i < len(candidates); i++ {
		a, b := &candidates[i], &candidates[best]
		order := mul(a.room, b.rate).subMul(b.room, a.rate).sign()
		wins := a.size > b.size
		if s.stalled > blandAfter {
			wins = a.side.Constraint < b.side.Constraint
		}
		if order < 0 || order == 0 && wins {
			best = i
		}
	}
	return best
}

// shortestSound is shortest among the pivots that are more than rounding, or −1 if there is none.
func (s *simplex[T]) shortestSound(candidates []candidate[T], isNoise func(*candidate[T]) bool) int {
	for rest := candidates; len(rest) > 0; rest = rest[:len(rest)-1] {
		best := s.shortest(rest)
		if s.leniency == never || rest[best].size > suspectRelTol || !isNoise(&rest[best]) {
			return best
		}
		rest[best], rest[len(rest)-1] = rest[len(rest)-1], rest[best]
	}
	return -1
}
