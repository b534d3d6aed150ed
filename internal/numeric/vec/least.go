package vec

import (
	"math"
	"math/bits"
)

// LeastRatio returns the least x[i]/y[i] among the y[i] above floor, or MaxFloat64 if none is less.
func LeastRatio(x, y []float64, floor float64) float64 { return leastRatio(x, y[:len(x)], floor) }

func leastRatioGo(x, y []float64, floor float64) float64 {
	least := math.MaxFloat64
	for i, v := range x {
		// The first test is rarely true, which keeps the branch predictable.
		if ratio := v / y[i]; ratio < least && y[i] > floor {
			least = ratio
		}
	}
	return least
}

// Least returns the least x[i], ignoring NaNs, or MaxFloat64 if none is less. A zero may have either sign.
func Least(x []float64) float64 { return least(x) }

func leastGo(x []float64) float64 {
	least := math.MaxFloat64
	for _, v := range x {
		if v < least {
			least = v
		}
	}
	return least
}

// Lower brings each y[i] down to x[i] + shift.
func Lower(y, x []float64, shift float64) { lower(y, x[:len(y)], shift) }

func lowerGo(y, x []float64, shift float64) {
	for i, v := range x {
		y[i] = min(y[i], v+shift)
	}
}

// AtMost returns the indices at which x is at most limit, in room, which has the length of x.
func AtMost(room []int, x []float64, limit float64) []int {
	found := room[:0]
	for first := 0; first < len(x); first += maskBits {
		for mask := maskAtMost(x[first:min(first+maskBits, len(x))], limit); mask != 0; mask &= mask - 1 {
			found = append(found, first+bits.TrailingZeros64(mask))
		}
	}
	return found
}

// FirstAtMost returns the first index at which x is at most limit, or −1.
func FirstAtMost(x []float64, limit float64) int {
	for first := 0; first < len(x); first += maskBits {
		if mask := maskAtMost(x[first:min(first+maskBits, len(x))], limit); mask != 0 {
			return first + bits.TrailingZeros64(mask)
		}
	}
	return -1
}

// CountAtMost counts the x[i] that are at most limit.
func CountAtMost(x []float64, limit float64) (count int) {
	for first := 0; first < len(x); first += maskBits {
		count += bits.OnesCount64(maskAtMost(x[first:min(first+maskBits, len(x))], limit))
	}
	return count
}

const maskBits = 64

// maskAtMostGo sets bit i if x[i] is at most limit. x has up to maskBits elements.
func maskAtMostGo(x []float64, limit float64) (mask uint64) {
	for i := len(x) - 1; i >= 0; i-- {
		// This form compiles without a branch, which no processor could predict.
		var hit uint64
		if x[i] <= limit {
			hit = 1
		}
		mask = 2*mask + hit
	}
	return mask
}

// FirstBelow returns the first i with signs[i]·(x[i] − t·v[i]) < limit, or the length of signs.
func FirstBelow(signs, x, v []float64, t, limit float64) int {
	return firstBelow(signs, x[:len(signs)], v[:len(signs)], t, limit)
}

func firstBelowGo(signs, x, v []float64, t, limit float64) int {
	x, v = x[:len(signs)], v[:len(signs)]
	for i, sign := range signs {
		if sign*(x[i]-float64(t*v[i])) < limit {
			return i
		}
	}
	return len(signs)
}
