package certify

import (
	"context"
	"math"

	"github.com/surfmove/surfmove/pkg/lp"
)

const (
	// The basis is factored anew after refactorInterval pivots, or when they have staleGrowth times its entries.
	refactorInterval = 50
	staleGrowth      = 4
	// An entry of x that pivots have left with an error of wornRelTol is solved for again.
	wornRelTol = 1e-15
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
	*reader[T]
	rowError, conflictError, costError uncertainty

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

	otherCosts bool // dual pivots have changed y, which no longer belongs to costs
	blurred    bool // the verdict rests on a number with too few correct digits
	lost       bool // it has none, since it has left the range of the arithmetic
	stalled    int
	result     Result
}

// member is a constraint of the basis, with the value at which it is held.
type member[T any] struct {
	constraint int
	sign       int // of the side, or 0 for a column that is held between its bounds
	value      T
}

func newSimplex[T number[T]](c *constraints, r *reader[T], basis []Side, x []float64, l leniency) *simplex[T] {
	s := &simplex[T]{constraints: c, reader: r, leniency: l, budget: c.pivotBudget(), inBasis: make([]bool, c.count()), shifted: map[Side]T{},
		basis: make([]member[T], len(basis)), costs: make([]T, len(c.Columns)), offset: r.readCost(c.Offset), result: Result{Exact: true}}
	s.rowError, s.conflictError, s.costError = r.allowances()
	s.setBasis(basis, x)
	for j, column := range c.Columns {
		s.costs[j] = r.readCost(Sense(c.Problem) * column.Cost)
	}
	return s
}

func (s *simplex[T]) setBasis(basis []Side, x []float64) {
	clear(s.inBasis)
	for i, side := range basis {
		s.basis[i], s.inBasis[side.Constraint] = s.memberOf(side, x), true
	}
}

// memberOf holds a side at its limit, or a column with the sign 0 where x has it.
func (s *simplex[T]) memberOf(side Side, x []float64) member[T] {
	value := s.limit(side)
	if side.Sign == 0 {
		lower, upper := s.limits(side.Constraint)
		value = min(max(finiteOrZero(x[side.Constraint-len(s.Rows)]), lower), upper)
	}
	return member[T]{side.Constraint, int(side.Sign), s.read(value)}
}

func (s *simplex[T]) seat(k int, b member[T]) {
	s.inBasis[s.basis[k].constraint] = false
	s.basis[k], s.inBasis[b.constraint] = b, true
}

// begin factors the first basis, with columns held at x in place of members that depend on the others.
func (s *simplex[T]) begin(ctx context.Context, x []float64) bool {
	if !s.refactor(ctx) {
		if s.factors.tooFull { // pivots from another start would lead back to this basis
			return false
		}
		s.setBasis(complete(s.constraints, &s.factors, s.sides()), x)
		if !s.refactor(ctx) {
			return false
		}
	}
	return s.separate(ctx, x)
}

func (s *simplex[T]) sides() []Side {
	sides := make([]Side, len(s.basis))
	for i, b := range s.basis {
		sides[i] = Side{b.constraint, float64(b.sign)}
	}
	return sides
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
	s.factors = factor(ctx, s.read, rows, len(rows), len(rows), 0)
	if len(s.factors.steps) < len(rows) {
		return false
	}
	if s.x == nil {
		s.locate()
	}
	return true
}

// locate solves for x, and keeps each entry that is known as well already.
func (s *simplex[T]) locate() {
	values := make([]T, len(s.basis))
	for i, b := range s.basis {
		values[i] = b.value
	}
	const clearlyBetter = 1e-3 // errors are only estimated
	fresh := s.factors.solve(values)
	for j, old := range s.x {
		if relativeError(old) < 1 && !(relativeError(fresh[j]) < clearlyBetter*relativeError(old)) {
			fresh[j] = old
		}
	}
	s.x, s.point = fresh, floats(fresh)
}

// advance moves x along the edge of member k onto a side, whose rate there is given. A solve would
// leave each entry the error of the largest, which drowns the tail of a queue. It reports whether
// some entry is worn.
func (s *simplex[T]) advance(k int, side Side, rate T) (worn bool) {
	back := mul(s.minus(s.shiftedLimit(side), side.Constraint, s.x), rate.inverse()).neg()
	if back.isZero() {
		return false
	}
	for j, v := range s.edge(k, 1) {
		if !v.isZero() {
			s.x[j] = s.x[j].subMul(back, v)
			s.point[j], worn = s.x[j].float()+0, worn || !(relativeError(s.x[j]) <= wornRelTol)
		}
	}
	return worn
}

func (s *simplex[T]) multipliers() []T { return s.factors.solveTransposed(append([]T{}, s.costs...)) }

// rowSize returns the largest coefficient of member k.
func (s *simplex[T]) rowSize(k int) float64 { return largest(s.terms(s.basis[k].constraint)) }

// express returns the w with Σ wᵢaᵢ equal to a constraint's row.
func (s *simplex[T]) express(constraint int) []T {
	row := make([]T, len(s.basis))
	for _, t := range s.terms(constraint) {
		row[t.Column] = sub(row[t.Column], s.read(-t.Value))
	}
	return s.factors.solveTransposed(row)
}

// edge returns the direction that changes member k by sign, and keeps the others.
func (s *simplex[T]) edge(k, sign int) []T {
	unit := make([]T, len(s.basis))
	unit[k] = s.one.from(float64(sign))
	return s.factors.solve(unit)
}

// minus returns a − ⟨row,v⟩ for a constraint's row.
func (s *simplex[T]) minus(a T, constraint int, v []T) T {
	for _, t := range s.terms(constraint) {
		if !v[t.Column].isZero() {
			a = a.subMul(s.read(t.Value), v[t.Column])
		}
	}
	return a
}

// shiftedLimit returns the limit of a side that has one, as it stands now.
func (s *simplex[T]) shiftedLimit(side Side) T {
	if limit, ok := s.shifted[side]; ok {
		return limit
	}
	return s.read(s.limit(side))
}

// slack is negative if x violates the side.
func (s *simplex[T]) slack(side Side) T {
	return times(int(side.Sign), s.minus(s.shiftedLimit(side), side.Constraint, s.x))
}

// pivot puts a side, whose row is Σ wᵢaᵢ, in the place of member k. It reports whether work can go on.
func (s *simplex[T]) pivot(ctx context.Context, k int, side Side, w []T, gains bool) bool {
	if s.result.Pivots == s.budget || s.spent != nil && s.spent(s.result.Pivots) || ctx.Err() != nil || !s.canSteerBy(w[k]) {
		return false
	}
	s.result.Pivots++
	s.stalled++
	if gains {
		s.stalled = 0
	}
	worn := s.advance(k, side, w[k])
	s.seat(k, member[T]{side.Constraint, int(side.Sign), s.shiftedLimit(side)})
	if !s.factors.isStale() {
		s.factors.replace(k, w)
	} else if !s.refactor(ctx) || !s.wide && !s.separate(ctx, nil) {
		return false
	}
	if worn {
		s.locate()
	}
	return true
}
