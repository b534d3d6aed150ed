package vec

import "math"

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

// Lower brings each y[i] down to x[i] + shift.
func Lower(y, x []float64, shift float64) { lower(y, x[:len(y)], shift) }

func lowerGo(y, x []float64, shift float64) {
	for i, v := range x {
		y[i] = min(y[i], v+shift)
	}
}

// AtMost returns the indices at which x is at most limit, in room, which has the length of x.
func AtMost(room []int, x []float64, limit float64) []int {
	count := 0
	for i, v := range x {
		// Counting compiles without a branch, which no processor could predict.
		hit := 0
		if v <= limit {
			hit = 1
		}
		room[count] = i
		count += hit
	}
	return room[:count]
}
