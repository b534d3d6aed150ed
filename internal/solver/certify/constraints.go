package certify

import (
	"context"
	"slices"

	"github.com/surfmove/surfmove/pkg/lp"
)

// Side is one half of a constraint. As an inequality it reads Sign·⟨a,x⟩ ≤ Sign·limit.
type Side struct {
	Constraint int
	// Sign is 1 for the upper side and −1 for the lower. For an equality it does not matter.
	Sign float64
}

// Limits returns those of a constraint: a row or, after the rows, a column's bounds.
func Limits(p *lp.Problem, constraint int) (lower, upper float64) {
	if j := constraint - len(p.Rows); j >= 0 {
		return p.Columns[j].Lower, p.Columns[j].Upper
	}
	return p.Rows[constraint].Lower, p.Rows[constraint].Upper
}

// Limit returns the side's limit in p.
func (s Side) Limit(p *lp.Problem) float64 {
	lower, upper := Limits(p, s.Constraint)
	if s.Sign < 0 {
		return lower
	}
	return upper
}

// Sense returns 1 for a maximisation and −1 for a minimisation.
func Sense(p *lp.Problem) float64 {
	if p.Maximize {
		return 1
	}
	return -1
}

// constraints reads a problem as one list, its rows and then its columns' bounds.
type constraints struct {
	*lp.Problem
	axes []lp.Term // for each column, the one term of its bounds
}

func (c *constraints) use(p *lp.Problem) {
	c.Problem = p
	c.axes = slices.Grow(c.axes, max(0, len(p.Columns)-len(c.axes)))
	for j := len(c.axes); j < len(p.Columns); j++ {
		c.axes = append(c.axes, lp.Term{Column: j, Value: 1})
	}
}

func (c *constraints) count() int { return len(c.Rows) + len(c.Columns) }

func (c *constraints) terms(constraint int) []lp.Term {
	if j := constraint - len(c.Rows); j >= 0 {
		return c.axes[j : j+1]
	}
	return c.Rows[constraint].Terms
}

func (c *constraints) limits(constraint int) (lower, upper float64) {
	return Limits(c.Problem, constraint)
}

func (c *constraints) limit(side Side) float64 { return side.Limit(c.Problem) }

func (c *constraints) isEquality(constraint int) bool {
	lower, upper := c.limits(constraint)
	return lower == upper
}

func (c *constraints) appendEqualities(dst []Side) []Side {
	for constraint := range c.count() {
		if c.isEquality(constraint) {
			dst = append(dst, Side{constraint, 1})
		}
	}
	return dst
}

// basisOfRows returns a basis of rows alone that hold at the guess, or nil if they do not fix the point.
func (c *constraints) basisOfRows(ctx context.Context, guess *Guess) []Side {
	sides := c.appendInequalities(c.appendEqualities(nil), slices.Concat(guess.Binding, guess.Active))
	sides = slices.DeleteFunc(sides, func(s Side) bool { return s.Constraint >= len(c.Rows) })
	if len(sides) < len(c.Columns) {
		return nil
	}
	basis, ok := c.firstBasis(ctx, sides, nil, true)
	if !ok || slices.ContainsFunc(basis, func(s Side) bool { return s.Sign == 0 }) {
		return nil
	}
	return basis
}

func (c *constraints) appendInequalities(dst, sides []Side) []Side {
	for _, side := range sides {
		if !c.isEquality(side.Constraint) {
			dst = append(dst, side)
		}
	}
	return dst
}

// firstBasis returns n independent sides: the equalities and the binding sides, then the active
// ones, and for each column that is still free a side with the sign 0, which holds it where it is.
// It fails if the factors pass maxFill.
func (c *constraints) firstBasis(ctx context.Context, binding, active []Side, independent bool) (basis []Side, ok bool) {
	// An active side that nearly depends on the others would fix a vertex far from the guess.
	sides, leastRest := slices.Clone(binding), 1e-5
	if !independent {
		sides, leastRest = c.appendInequalities(c.appendEqualities(nil), binding), 0
	}
	preferred, listed := len(sides), make([]bool, c.count())
	for _, side := range sides {
		listed[side.Constraint] = true
	}
	for _, side := range active {
		if !listed[side.Constraint] {
			sides = append(sides, side)
		}
	}
	if preferred == len(c.Columns) && len(c.Columns) == len(binding) {
		return sides[:preferred], true // binding sides are independent, and decide finds out if they are not
	}
	rows := make([][]lp.Term, len(sides))
	for i, side := range sides {
		rows[i] = c.terms(side.Constraint)
	}
	factors := factor(ctx, from[rough], rows, preferred, len(c.Columns), leastRest)
	return complete(c, &factors, sides), !factors.tooFull
}

// complete returns the sides that have become pivots, and holds each column that is left.
func complete[T number[T]](c *constraints, factors *lu[T], sides []Side) []Side {
	basis := make([]Side, len(c.Columns))
	for j := range basis {
		basis[j].Constraint = len(c.Rows) + j
	}
	for _, step := range factors.steps {
		basis[step.column] = sides[step.row]
	}
	return basis
}
