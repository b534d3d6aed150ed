//go:build !amd64 || purego

package vec

// These routines have assembly for x86-64 alone.

func scale(x []float64, s float64) { scaleGo(x, s) }

func addScaled(y []float64, s float64, x []float64) { addScaledGo(y, s, x) }

func maxAbs(x []float64) float64 { return maxAbsGo(x) }

func maskAtMost(x []float64, limit float64) uint64 { return maskAtMostGo(x, limit) }

func firstBelow(signs, x, v []float64, t, limit float64) int {
	return firstBelowGo(signs, x, v, t, limit)
}

func backSubstitute(x, r []float64, stride int) { backSubstituteGo(x, r, stride) }

func splitDense(rest, coords, q, v, work []float64, kept float64) float64 {
	return splitDenseGo(rest, coords, q, v, work, kept)
}

func copyShort(dst, x []float64) { copyShortGo(dst, x) }

func slopeRange(least, most, m []float64, rows []int, mirror []float64, sign, floor float64) {
	slopeRangeGo(least, most, m, rows, mirror, sign, floor)
}

func leastRatio(x, y []float64, floor float64) float64 { return leastRatioGo(x, y, floor) }

func ratioTest(slack, rates []float64, floor float64) (length, worst float64) {
	return ratioTestGo(slack, rates, floor)
}

func advance(slack, rates []float64, length, share, limit float64) (reached uint64, near bool) {
	return advanceGo(slack, rates, length, share, limit)
}

func least(x []float64) float64 { return leastGo(x) }

func angles(dst, heights, lengths []float32) { anglesGo(dst, heights, lengths) }

func addOuter(m, coef, x []float64) { addOuterGo(m, coef, x) }

func combineSums(high, low, coef, m []float64) { combineSumsGo(high, low, coef, m) }

func eliminate(y, m []float64, at, stride int) { eliminateGo(y, m, at, stride) }

func slicedDots(dst, x, values []float64, indices, list []uint32) {
	slicedDotsGo(dst, x, values, indices, list)
}

func slicedSums(high, low, sizes, x, values []float64, indices, list []uint32) {
	slicedSumsGo(high, low, sizes, x, values, indices, list)
}

func lowerLines(dst []float32, ticks, least, most []float64, bound float64) {
	lowerLinesGo(dst, ticks, least, most, bound)
}

func round(dst []float32, x []float64) { roundGo(dst, x) }

func normalize(x []float64, low, high float64) float64 { return normalizeGo(x, low, high) }
