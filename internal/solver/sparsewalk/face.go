package sparsewalk

import (
	"context"
	"errors"
	"math"

	"github.com/surfmove/surfmove/internal/numeric/vec"
	"github.com/surfmove/surfmove/internal/solver/sparse"
)

// precautions lists ever more stable ways to factor, which fill in more. A greater weight on the rows'
// equations keeps pivots off the identity block, where they would square the condition number.
var precautions = []struct{ weight, threshold float64 }{{1, 0.01}, {1e2, 0.3}, {1e4, 0.5}}

const (
	// A precaution is given up after carefulFactorisations.
	carefulFactorisations = 10
	// It can fill in the square of the face's dimension, so none is taken above carefulDimension.
	carefulDimension = 3000
)

// face holds the projection d of a target onto the binding constraints, as the solution of
//
//	d + z + Aᵀy = target
//	Ad − r      = 0
//
// Each constraint has a rate (dⱼ for a bound, rᵢ for a row) and a multiplier (zⱼ or yᵢ). If it binds,
// its rate is given and its multiplier is unknown. Otherwise its multiplier is 0 and its rate is
// unknown. So the system is square, and one column of it changes when a constraint binds or leaves.
// The columns of z and r are unit vectors: the elimination spans only binding rows and free variables.
type face struct {
	*model
	target   []float64
	unknowns []float64 // of each constraint
	given    []float64 // the rate of each binding constraint
	// signs has 1 for a binding upper side, −1 for a lower one, and 0 for an equality and for a loose
	// constraint, whose unknowns may have any sign.
	signs  []float64
	free   []float64 // 1 for a bound that does not bind, whose unknown is a coordinate of d, and else 0
	loose  []int     // the constraints that do not bind
	places []int     // of each constraint in loose, or −1

	rateColumns, multiplierColumns sparse.Matrix
	columns                        [][]sparse.Entry
	lu                             sparse.LU
	precaution, carefulUntil       int
	factorisations, factorNonzeros int
	refined                        bool // nothing has changed since the unknowns were refined

	entering, leaving []float64
	residuals         []float64
	residualEntries   []sparse.Entry
}

func newFace(o *model) face {
	size := o.constraints()
	f := face{model: o, target: make([]float64, o.n), unknowns: make([]float64, size), given: make([]float64, size), signs: make([]float64, size),
		free: make([]float64, size), loose: make([]int, 0, size), places: make([]int, size), columns: make([][]sparse.Entry, size),
		entering: sparse.NewVector(size), leaving: sparse.NewVector(size), residuals: make([]float64, size)}
	f.writeColumns()
	return f
}

func (f *face) writeColumns() {
	var byColumn sparse.Matrix
	byColumn.Transpose(&f.rows, f.n)
	weight, rates, multipliers := precautions[f.precaution].weight, &f.rateColumns, &f.multiplierColumns
	for _, m := range []*sparse.Matrix{rates, multipliers} {
		m.Reset()
		m.Reserve(f.constraints(), f.constraints()+f.rows.Nonzeros())
	}
	for k := range f.constraints() {
		if k < f.n {
			rates.Add(k, 1)
			multipliers.Add(k, 1)
			for _, a := range byColumn.Line(k) {
				rates.Add(f.n+a.Index, weight*a.Value)
			}
		} else {
			rates.Add(k, -weight)
			for _, a := range f.rows.Line(k - f.n) {
				multipliers.Add(a.Index, a.Value)
			}
		}
		rates.EndLine()
		multipliers.EndLine()
	}
}

func (f *face) binds(k int) bool { return f.places[k] < 0 }

// dimension returns that of the face.
func (f *face) dimension() int { return len(f.loose) - f.rows.Lines() }

// releaseAll makes every constraint loose. Like bind and release, it leaves the factors to the caller.
func (f *face) releaseAll() {
	f.loose = f.loose[:0]
	for k := range f.places {
		f.release(k)
	}
}

func (f *face) release(k int) {
	f.places[k], f.loose = len(f.loose), append(f.loose, k)
	f.signs[k], f.unknowns[k], f.refined = 0, f.given[k], false
	if k < f.n {
		f.free[k] = 1
	}
}

func (f *face) bind(k int, sign, rate, multiplier float64) {
	last := f.loose[len(f.loose)-1]
	f.loose[f.places[k]], f.places[last] = last, f.places[k]
	f.loose, f.places[k] = f.loose[:len(f.loose)-1], -1
	if f.lower[k] == f.upper[k] {
		sign = 0
	}
	f.signs[k], f.free[k], f.given[k], f.unknowns[k], f.refined = sign, 0, rate, multiplier, false
}

// factor factors the system anew, with more care if it seems singular.
func (f *face) factor(ctx context.Context) error {
	if f.precaution > 0 && f.factorisations >= f.carefulUntil {
		f.setPrecaution(f.precaution - 1)
	}
	for {
		for k := range f.columns {
			if f.binds(k) {
				f.columns[k] = f.multiplierColumns.Line(k)
			} else {
				f.columns[k] = f.rateColumns.Line(k)
			}
		}
		err := f.lu.Factor(ctx, f.columns, precautions[f.precaution].threshold)
		f.factorisations++
		f.factorNonzeros = max(f.factorNonzeros, f.lu.Nonzeros())
		if !errors.Is(err, sparse.ErrSingular) {
			return err
		}
		if !f.takeMoreCare() {
			return ErrRounding
		}
	}
}

// takeMoreCare reports whether there was a further precaution to take. If so, factor must follow.
func (f *face) takeMoreCare() bool {
	if f.precaution == len(precautions)-1 || f.dimension() > carefulDimension {
		return false
	}
	f.setPrecaution(f.precaution + 1)
	return true
}

func (f *face) setPrecaution(level int) {
	changed := level != f.precaution
	f.precaution, f.carefulUntil = level, f.factorisations+carefulFactorisations
	if changed {
		f.writeColumns()
	}
}

// replace brings the factors up to date after constraint k has changed, whose new column is loaded.
func (f *face) replace(ctx context.Context, k int, pivot float64) error {
	if f.lu.Stale() || !f.lu.Replace(k, pivot) {
		return f.factor(ctx)
	}
	return ctx.Err()
}

// refine corrects the unknowns by their residuals, and returns the greatest change of d.
func (f *face) refine() (change float64) {
	f.refined = true
	clear(f.residuals[copy(f.residuals, f.target):])
	for k, v := range f.unknowns {
		rate := v
		if f.binds(k) {
			rate = f.given[k]
			if v != 0 {
				sparse.AddScaled(f.residuals, -v, f.multiplierColumns.Line(k))
			}
		}
		if rate != 0 {
			sparse.AddScaled(f.residuals, -rate, f.rateColumns.Line(k))
		}
	}
	size := vec.MaxAbs(f.residuals)
	f.residualEntries = f.residualEntries[:0]
	for i, v := range f.residuals {
		if v != 0 {
			f.residualEntries = append(f.residualEntries, sparse.Entry{Index: i, Value: v / size})
		}
	}
	f.lu.Solve(f.leaving, f.residualEntries)
	vec.AddScaled(f.unknowns, size, f.leaving)
	for _, k := range f.loose {
		if step := math.Abs(f.leaving[k]); step > change {
			change = step
		}
	}
	return size * change
}
