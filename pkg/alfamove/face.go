package alfamove

import (
	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/internal/solver/certify"
)

// refinements is how often a solution is corrected by its residual. Each round gains as many digits
// as the condition number leaves.
const refinements = 3

// face is a set of independent sides of the user's problem, taken as equalities. It solves for
// points on the user's own coefficients, to their last bits, which removes the
// rounding that a long walk gathers.
type face struct {
	system *system
	basis  vec.Basis
	sides  []side
	norms  []float64 // of the scaled rows

	row, coords []float64
}

func (f *face) reset(s *system) {
	f.system, f.row = s, vec.Resize(f.row, len(s.Columns))
	f.truncate(0)
}

func (f *face) truncate(k int) {
	f.basis.Truncate(k)
	f.sides, f.norms = f.sides[:k], f.norms[:k]
}

// add reports whether the side is independent of the others, and so was taken.
func (f *face) add(s side) bool {
	if f.basis.Len() == len(f.row) {
		return false
	}
	if f.basis.Len() == 0 {
		f.basis.Reset(len(f.row)) // only now, since most problems have no need of its n² values
	}
	norm := f.system.unitRow(f.row, s.Constraint)
	if norm == 0 || !f.basis.Add(s.Constraint, f.row) {
		return false
	}
	f.sides, f.norms = append(f.sides, s), append(f.norms, norm)
	return true
}

// land moves x the shortest way onto the face.
func (f *face) land(x []float64) {
	if len(f.sides) == 0 {
		return
	}
	f.coords = vec.Resize(f.coords, len(f.sides))
	for range refinements {
		for i, s := range f.sides {
			f.coords[i] = f.system.residual(s.Constraint, f.system.limit(s), x) / f.norms[i]
		}
		clear(f.row)
		f.basis.Shift(f.row, f.coords)
		for j, shift := range f.row {
			x[j] += float64(shift * f.system.scale[j])
		}
	}
}

// feasibleNear moves x into its bounds and, if it then violates a row, onto the active sides. It
// returns what is still violated.
func (f *face) feasibleNear(x []float64, active []side) certify.Violation {
	s := f.system
	s.clamp(x)
	if certify.Feasible(s.Problem, x).OK() {
		return certify.Violation{}
	}
	defer f.truncate(len(f.sides))
	for _, side := range active {
		f.add(side)
	}
	f.land(x)
	s.clamp(x)
	return certify.Feasible(s.Problem, x)
}
