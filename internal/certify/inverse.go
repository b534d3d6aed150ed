package certify

import (
	"math"
	"slices"

	"github.com/surfmove/surfmove/internal/vec"
)

// inverse is an approximate inverse R of a dense k × k matrix B, with a proof of its quality.
type inverse struct {
	b, r []float64
	// alpha bounds ‖I − RB‖∞. Below 1, it proves B regular.
	alpha float64
	// columnMax holds the largest |Rⱼᵢ| of each column i.
	columnMax []float64

	swaps []int
	work  []float64
}

// set inverts b, unless it is the matrix of the last call. Its row i has been summed from at most
// `terms` coefficients, whose magnitudes add up to sizes[i].
func (v *inverse) set(b, sizes []float64, terms int) {
	k := len(sizes)
	if slices.Equal(b, v.b) && slices.Equal(sizes, v.work[:len(v.work)/2]) {
		return
	}
	v.b, v.r = append(v.b[:0], b...), append(v.r[:0], b...)
	v.work, v.columnMax = vec.Resize(v.work, 2*k), vec.Zeros(v.columnMax, k)
	copy(v.work, sizes)
	v.invert(sizes)
	v.alpha = 0
	product, columnMax := v.work[k:], v.columnMax
	for i := range k {
		row := v.r[i*k:][:k]
		clear(product)
		vec.Combine(product, row, b)
		product[i]--
		sum, magnitude := 0.0, 0.0
		for j, r := range row {
			r = math.Abs(r)
			sum += math.Abs(product[j])
			magnitude += r * sizes[j]
			if r > columnMax[j] {
				columnMax[j] = r
			}
		}
		v.alpha = max(v.alpha, 2*sum+gamma(k+terms)*magnitude) // a NaN stays
	}
}

// invert is Gauss-Jordan elimination in place, with scaled partial pivoting.
func (v *inverse) invert(sizes []float64) {
	k := len(sizes)
	v.swaps = vec.Resize(v.swaps, k)
	scales := v.work[k:]
	for i, size := range sizes {
		scales[i] = 1 / size
	}
	for j := range k {
		best, most := j, 0.0
		for i := j; i < k; i++ {
			if size := math.Abs(v.r[i*k+j]) * scales[i]; size > most {
				best, most = i, size
			}
		}
		row, other := v.r[j*k:][:k], v.r[best*k:][:k]
		v.swaps[j], scales[best] = best, scales[j]
		scale := 1 / other[j]
		other[j] = 1
		for l, a := range other {
			other[l] = row[l]
			row[l] = a * scale
		}
		for i := range k {
			if factor := v.r[i*k+j]; i != j && factor != 0 {
				v.r[i*k+j] = 0
				vec.AddScaled(v.r[i*k:][:k], -factor, row)
			}
		}
	}
	for i := range k {
		row := v.r[i*k:][:k]
		for j := k - 1; j >= 0; j-- {
			row[j], row[v.swaps[j]] = row[v.swaps[j]], row[j]
		}
	}
}
