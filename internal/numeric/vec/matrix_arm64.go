//go:build !purego

package vec

func dots(dst, m, x []float64)            { dotsNEON(dst, m, x) }
func combine(y, coef, m []float64)        { combineNEON(y, coef, m) }
func rotate(x, y []float64, c, s float64) { rotateNEON(x, y[:len(x)], c, s) }
func lower(y, x []float64, shift float64) { lowerNEON(y, x, shift) }
