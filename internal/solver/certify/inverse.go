package certify

import (
	"context"
	"math"
	"slices"

	"github.com/surfmove/surfmove/internal/numeric/vec"
)

// inverse is an approximate inverse R of a dense k × k matrix B, with a proof of its quality.
// k is a multiple of vec.Lanes.
type inverse struct {
	b, transposed, r []float64
	// alpha bounds ‖I − RB‖∞. Below 1, it proves B regular.
	alpha float64
	// columnMax holds the largest |Rⱼᵢ| of each column i.
	columnMax []float64

	swaps []int
	work  []float64
}

// set inverts b, unless it is the matrix of the last call. sizes[i] is Σⱼ|Bᵢⱼ|. It reports false if
// ctx has cut it short.
func (v *inverse) set(ctx context.Context, b, sizes []float64) bool {
	k := len(sizes)
	if k > 0 && slices.Equal(b, v.b) {
		return true
	}
	v.b, v.r, v.transposed = v.b[:0], append(v.r[:0], b...), vec.Resize(v.transposed, k*k)
	for i := range k {
		for j, a := range b[i*k:][:k] {
			v.transposed[j*k+i] = a
		}
	}
	v.work, v.columnMax = vec.Resize(v.work, 3*k), vec.Zeros(v.columnMax, k)
	v.invert(ctx, sizes)
	v.alpha = 0
	product, columnMax := v.work[:k], v.columnMax
	for i := range k {
		if ctx.Err() != nil {
			return false
		}
		row := v.r[i*k:][:k]
		clear(product)
		vec.Combine(product, row, b)
		product[i]--
		sum, magnitude := 0.0, 0.0
		for j, r := range row {
			r = math.Abs(r)
			sum += math.Abs(product[j])
			magnitude += float64(r * sizes[j])
			if r > columnMax[j] {
				columnMax[j] = r
			}
		}
		v.alpha = max(v.alpha, float64(2*sum)+float64(gamma(k)*magnitude)) // a NaN stays
	}
	v.b = append(v.b, b...)
	return true
}

// invert is Gauss-Jordan elimination in place, with scaled partial pivoting. It stops if ctx ends.
func (v *inverse) invert(ctx context.Context, sizes []float64) {
	k := len(sizes)
	v.swaps = vec.Resize(v.swaps, k)
	scales, factors, pivotRow := v.work[:k], v.work[k:2*k], v.work[2*k:]
	for i, size := range sizes {
		scales[i] = 1 / size
	}
	for j := range k {
		if ctx.Err() != nil {
			return
		}
		for i := range factors {
			factors[i], v.r[i*k+j] = -v.r[i*k+j], 0
		}
		best, most := j, 0.0
		for i := j; i < k; i++ {
			if size := math.Abs(factors[i]) * scales[i]; size > most {
				best, most = i, size
			}
		}
		row, other, scale := v.r[j*k:][:k], v.r[best*k:][:k], -1/factors[best]
		clear(pivotRow)
		vec.AddScaled(pivotRow, scale, other)
		pivotRow[j] = scale
		copy(other, row)
		copy(row, pivotRow)
		v.swaps[j], scales[best], factors[best] = best, scales[j], factors[j]
		factors[j] = 0
		vec.AddOuter(v.r, factors, pivotRow)
	}
	for i := range k {
		row := v.r[i*k:][:k]
		for j := k - 1; j >= 0; j-- {
			row[j], row[v.swaps[j]] = row[v.swaps[j]], row[j]
		}
	}
}
