package alfamove

import (
	"fmt"
	"math"

	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/internal/solver/certify"
	"github.com/surfmove/surfmove/pkg/lp"
)

// system reads a problem as one list of constraints, its rows and then its columns' bounds, in
// variables of a chosen scale: the user's xⱼ is scale[j] times the scaled one.
type system struct {
	*lp.Problem
	scale []float64
	term  [1]lp.Term
}

// side is one half of a constraint.
type side = certify.Side

func (s *system) constraints() int { return len(s.Rows) + len(s.Columns) }

func (s *system) limits(constraint int) (lower, upper float64) {
	return certify.Limits(s.Problem, constraint)
}

func (s *system) limit(of side) float64 { return of.Limit(s.Problem) }

// terms is valid until the next call.
func (s *system) terms(constraint int) []lp.Term {
	if j := constraint - len(s.Rows); j >= 0 {
		s.term[0] = lp.Term{Column: j, Value: 1}
		return s.term[:]
	}
	return s.Rows[constraint].Terms
}

// appendSides appends the sides that a constraint has.
func (s *system) appendSides(sides []side, constraint int) []side {
	lower, upper := s.limits(constraint)
	if !math.IsInf(upper, 1) {
		sides = append(sides, side{Constraint: constraint, Sign: 1})
	}
	if !math.IsInf(lower, -1) {
		sides = append(sides, side{Constraint: constraint, Sign: -1})
	}
	return sides
}

// unitRow sets row to the constraint's unit normal in the scaled variables, and returns the length
// that it had, which is 0 for an empty row.
func (s *system) unitRow(row []float64, constraint int) float64 {
	clear(row)
	scale := s.scale[:len(row)]
	for _, t := range s.terms(constraint) {
		row[t.Column] += float64(t.Value * scale[t.Column])
	}
	return vec.Normalize(row)
}

// residual returns limit − ⟨a,x⟩ for the user's x, correct to its own last bits.
func (s *system) residual(constraint int, limit float64, x []float64) float64 {
	sum := vec.SumOf(limit)
	for _, t := range s.terms(constraint) {
		sum.AddProduct(-t.Value, x[t.Column])
	}
	return sum.Value()
}

// costs sets c to the objective to maximise, in the user's variables.
func (s *system) costs(c []float64) {
	sense := certify.Sense(s.Problem)
	for j, column := range s.Columns {
		c[j] = sense * column.Cost
	}
}

// clamp moves x into its bounds.
func (s *system) clamp(x []float64) {
	for j, column := range s.Columns {
		x[j] = min(max(x[j], column.Lower), column.Upper) + 0 // adding zero turns −0 into 0
	}
}

// refuteCrossed reports whether some lower limit is above its upper one, and if so gives the verdict.
// That needs no combination of rows, so the Farkas vector is zero.
func (s *system) refuteCrossed(solution *Solution) bool {
	for constraint := range s.constraints() {
		if lower, upper := s.limits(constraint); lower > upper {
			solution.Status, solution.Farkas, solution.Exact = Infeasible, make([]float64, len(s.Rows)), true
			solution.Reason = fmt.Sprintf("the lower limit %g of %s is above its upper limit %g", lower, s.name(constraint), upper)
			return true
		}
	}
	return false
}

func (s *system) name(constraint int) string {
	if j := constraint - len(s.Rows); j >= 0 {
		return fmt.Sprintf("column %q", s.ColumnName(j))
	}
	return fmt.Sprintf("row %q", s.RowName(constraint))
}
