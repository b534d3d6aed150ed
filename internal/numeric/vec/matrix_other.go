//go:build !(amd64 || arm64) || purego

package vec

func dots(dst, m, x []float64)            { dotsGo(dst, m, x) }
func combine(y, coef, m []float64)        { combineGo(y, coef, m) }
func rotate(x, y []float64, c, s float64) { rotateGo(x, y, c, s) }
func lower(y, x []float64, shift float64) { lowerGo(y, x, shift) }
