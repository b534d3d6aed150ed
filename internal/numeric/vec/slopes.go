package vec

import "math"

// SlopeRange reflects the listed rows of m by I − mirror·mirrorᵀ. A row's height is then its last
// coordinate times sign, and its slopes are the others over −height. For each of those it finds the
// least and the most among the rows higher than floor, or +Inf and −Inf. A zero may have either sign.
func SlopeRange(least, most, m []float64, rows []int, mirror []float64, sign, floor float64) {
	n := len(mirror)
	for _, i := range rows {
		_, _ = m[i*n], m[i*n+n-1] // the assembly checks no bounds
	}
	slopeRange(least[:n-1], most[:n-1], m, rows, mirror, sign, floor)
}

func slopeRangeGo(least, most, m []float64, rows []int, mirror []float64, sign, floor float64) {
	for j := range least {
		least[j], most[j] = math.Inf(1), math.Inf(-1)
	}
	for _, i := range rows {
		row, last := m[i*len(mirror):][:len(mirror)], len(mirror)-1
		along := Dot(mirror, row)
		if height := (row[last] - float64(along*mirror[last])) * sign; height > floor {
			factor := -1 / height
			for j := range least {
				slope := (row[j] - float64(along*mirror[j])) * factor
				least[j], most[j] = min(least[j], slope), max(most[j], slope)
			}
		}
	}
}

// LowerLines samples, for each j, the lower of two lines through the origin with the slopes least[j]
// and most[j]. Row j of dst gets its value at each tick, within ±bound, and with +0 for any zero.
func LowerLines(dst []float32, ticks, least, most []float64, bound float64) {
	lowerLines(dst[:len(least)*len(ticks)], ticks, least, most[:len(least)], bound)
}

func lowerLinesGo(dst []float32, ticks, least, most []float64, bound float64) {
	for j := range least {
		row := dst[j*len(ticks):][:len(ticks)]
		for p, tick := range ticks {
			value := min(tick*least[j], tick*most[j])
			row[p] = float32(max(-bound, min(value, bound)) + 0)
		}
	}
}
