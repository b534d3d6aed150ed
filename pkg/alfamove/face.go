package alfamove

import "github.com/surfmove/surfmove/internal/vec"

// refinements is how often a solution is corrected by its residual. Each round gains as many digits
// as the condition number leaves.
const refinements = 3

// face is a set of independent sides of the user's problem, taken as equalities. It solves for
// points and multipliers on the user's own coefficients, to their last bits, which removes the
// rounding that a long walk gathers.
type face struct {
	system *system
	basis  vec.Basis
	sides  []side
	norms  []float64 // of the scaled rows

	row, coords []float64
	sums        []vec.Sum
}

func (f *face) reset(s *system) {
	f.system, f.row = s, vec.Resize(f.row, len(s.Columns))
	f.basis.Reset(len(s.Columns))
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
	norm := f.system.unitRow(f.row, s.constraint)
	if norm == 0 || !f.basis.Add(s.constraint, f.row) {
		return false
	}
	f.sides, f.norms = append(f.sides, s), append(f.norms, norm)
	return true
}

// land moves x the shortest way onto the face.
func (f *face) land(x []float64) { f.correct(x, 1) }

// align moves a direction the shortest way into the face.
func (f *face) align(d []float64) { f.correct(d, 0) }

func (f *face) correct(x []float64, limitWeight float64) {
	f.coords = vec.Resize(f.coords, len(f.sides))
	for range refinements {
		for i, s := range f.sides {
			f.coords[i] = f.system.residual(s.constraint, limitWeight*f.system.limit(s), x) / f.norms[i]
		}
		clear(f.row)
		f.basis.Shift(f.row, f.coords)
		for j, shift := range f.row {
			x[j] += shift * f.system.scale[j]
		}
	}
}

// express sets y, which has an entry for each side, so that Σ yᵢaᵢ is as near to target as it can be.
func (f *face) express(y, target []float64) {
	clear(y)
	f.coords = vec.Resize(f.coords, len(f.sides))
	for range refinements {
		f.sums = vec.Zeros(f.sums, len(target))
		for i, s := range f.sides {
			if y[i] != 0 {
				for _, t := range f.system.terms(s.constraint) {
					f.sums[t.Column].AddProduct(-t.Value, y[i])
				}
			}
		}
		for j, t := range target {
			f.sums[j].AddProduct(t, 1)
			f.row[j] = f.sums[j].Value() * f.system.scale[j]
		}
		f.basis.Split(f.row, f.coords, f.row)
		f.basis.Multipliers(f.coords)
		for i, c := range f.coords {
			y[i] += c / f.norms[i]
		}
	}
}
