package reading

import (
	"math"
	"math/big"
	"strconv"
	"strings"
)

// heldDigits is the length of the decimals that a float64 tells apart.
const heldDigits = 15

// Sum adds two numbers of a file as the decimals that were written, so that 1000.3 − 1000.1 is 0.2.
// The solver could not tell the error of a float64 sum from a digit that is meant. Longer numbers,
// and infinities, are added as they are.
func Sum(a, b float64) float64 {
	if a == 0 || b == 0 || a == math.Trunc(a) && b == math.Trunc(b) && math.Abs(a)+math.Abs(b) < 1<<53 {
		return a + b
	}
	x, y := decimal(a), decimal(b)
	if x == nil || y == nil {
		return a + b
	}
	sum, _ := x.Add(x, y).Float64()
	return sum
}

// decimal returns the decimal of at most heldDigits digits that v stands for, or nil.
func decimal(v float64) *big.Rat {
	text := strconv.FormatFloat(v, 'e', -1, 64)
	mantissa, _, finite := strings.Cut(strings.TrimPrefix(text, "-"), "e")
	if !finite || len(mantissa) > heldDigits+len(".") {
		return nil
	}
	r, _ := new(big.Rat).SetString(text)
	return r
}
