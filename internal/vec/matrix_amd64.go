//go:build !purego

package vec

import "golang.org/x/sys/cpu"

//go:generate go run -C _gen . -out ../avx2_amd64.s -stubs ../avx2_amd64.go -pkg vec
//go:generate go run ../neongen

var useAVX2 = cpu.X86.HasAVX2 && cpu.X86.HasFMA

func dots(dst, m, x []float64) {
	if useAVX2 {
		dotsAVX2(dst, m, x)
		return
	}
	dotsGo(dst, m, x)
}

func combine(y, coef, m []float64) {
	if useAVX2 {
		combineAVX2(y, coef, m)
		return
	}
	combineGo(y, coef, m)
}

func leastRatio(x, y []float64, floor float64) float64 {
	if useAVX2 {
		return leastRatioAVX2(x, y, floor)
	}
	return leastRatioGo(x, y, floor)
}

func lower(y, x []float64, shift float64) {
	if useAVX2 {
		lowerAVX2(y, x, shift)
		return
	}
	lowerGo(y, x, shift)
}

func rotate(x, y []float64, c, s float64) {
	if useAVX2 {
		rotateAVX2(x, y[:len(x)], c, s)
		return
	}
	rotateGo(x, y, c, s)
}

func addOuter(m, coef, x []float64) {
	if useAVX2 {
		addOuterAVX2(m, coef, x)
		return
	}
	addOuterGo(m, coef, x)
}

func combineSums(high, low, coef, m []float64) {
	if useAVX2 {
		combineSumsAVX2(high, low, coef, m)
		return
	}
	combineSumsGo(high, low, coef, m)
}
