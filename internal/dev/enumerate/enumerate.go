// Package enumerate is AlFaMove as its authors define it, by trying all 2^k faces. It shares no
// code with package alfamove, whose tests and benchmarks compare with it.
package enumerate

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// tolerance is what counts as zero among unit vectors.
const tolerance = 1e-10

// Direction returns the longest projection of the unit e, onto the intersection of some of the
// unit rows' hyperplanes, that violates no row. It is zero if there is none.
func Direction(e []float64, rows [][]float64) []float64 {
	best := make([]float64, len(e))
	var try func(next int, axes [][]float64)
	try = func(next int, axes [][]float64) {
		if next == len(rows) {
			d := remainder(e, axes)
			length := floats.Norm(d, 2)
			violated := func(row []float64) bool { return floats.Dot(row, d) > tolerance*length }
			if length > max(tolerance, floats.Norm(best, 2)) && !slices.ContainsFunc(rows, violated) {
				best = d
			}
			return
		}
		try(next+1, axes)
		if q := remainder(rows[next], axes); floats.Norm(q, 2) > tolerance {
			floats.Scale(1/floats.Norm(q, 2), q)
			axes = append(slices.Clip(axes), q)
		}
		try(next+1, axes)
	}
	try(0, nil)
	return best
}

// remainder returns the part of v that is orthogonal to the orthonormal axes.
func remainder(v []float64, axes [][]float64) []float64 {
	v = slices.Clone(v)
	for range 2 {
		for _, q := range axes {
			floats.AddScaled(v, -floats.Dot(q, v), q)
		}
	}
	return v
}
