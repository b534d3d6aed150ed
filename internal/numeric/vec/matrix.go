package vec

import "math"

const (
	// From longLength on, Dot and AddScaled round as Dots and Combine do. A shorter vector has each
	// product rounded, and summed in order. The bytes of datasets depend on this.
	longLength = 16
	// From minSkipLength on, a row is long enough that looking for zero coefficients pays.
	minSkipLength = 96
)

// Dots sets dst[i] to the product of x with row i of m, whose rows have the length of x.
func Dots(dst, m, x []float64) {
	dots(dst, m[:len(dst)*len(x)], x)
}

// Combine adds to y the rows of m, which have its length, each times its coefficient.
func Combine(y, coef, m []float64) {
	n := len(y)
	m = m[:len(coef)*n]
	if n < minSkipLength {
		combine(y, coef, m)
		return
	}
	// Short runs of rows keep the reads sequential enough for the prefetcher.
	const run = 8
	for i := 0; i < len(coef); {
		end := i
		for end < len(coef) && end < i+run && coef[end] != 0 {
			end++
		}
		if end > i {
			combine(y, coef[i:end], m[i*n:end*n])
		}
		i = max(end, i+1)
	}
}

// CombineFew is Combine for coefficients of which most are zero.
func CombineFew(y, coef, m []float64) {
	for i := 0; i < len(coef); i++ {
		first := i
		for i < len(coef) && coef[i] != 0 {
			i++
		}
		if i > first {
			Combine(y, coef[first:i], m[first*len(y):])
		}
	}
}

// dotsGo sums each row in four interleaved lanes, as a 256-bit register does.
func dotsGo(dst, m, x []float64) {
	n := len(x)
	for i := range dst {
		row := m[i*n:][:n]
		var s0, s1, s2, s3 float64
		j := 0
		for ; j+4 <= n; j += 4 {
			s0 = math.FMA(row[j], x[j], s0)
			s1 = math.FMA(row[j+1], x[j+1], s1)
			s2 = math.FMA(row[j+2], x[j+2], s2)
			s3 = math.FMA(row[j+3], x[j+3], s3)
		}
		if j < n {
			s0 = math.FMA(row[j], x[j], s0)
		}
		if j+1 < n {
			s1 = math.FMA(row[j+1], x[j+1], s1)
		}
		if j+2 < n {
			s2 = math.FMA(row[j+2], x[j+2], s2)
		}
		dst[i] = (s0 + s1) + (s2 + s3)
	}
}

func combineGo(y, coef, m []float64) {
	n := len(y)
	for i, c := range coef {
		for j, v := range m[i*n:][:n] {
			y[j] = math.FMA(c, v, y[j])
		}
	}
}

// rotateGo applies a Givens rotation: x, y = c·x + s·y, c·y − s·x.
func rotateGo(x, y []float64, c, s float64) {
	y = y[:len(x)]
	for i, v := range x {
		x[i], y[i] = math.FMA(s, y[i], float64(c*v)), math.FMA(-s, v, float64(c*y[i]))
	}
}

// Lanes is the number of float64s in a vector register.
const Lanes = 4

// Padded rounds a length up to a multiple of Lanes.
func Padded(n int) int { return (n + Lanes - 1) / Lanes * Lanes }

func wholeLanes(x []float64) int {
	if len(x)%Lanes != 0 {
		panic("vec: the length is not a multiple of Lanes")
	}
	return len(x)
}

// AddOuter adds coef[i]·x to row i of m. The length of x is a multiple of Lanes.
func AddOuter(m, coef, x []float64) { addOuter(m[:len(coef)*wholeLanes(x)], coef, x) }

func addOuterGo(m, coef, x []float64) {
	for i, c := range coef {
		if c != 0 {
			combineGo(m[i*len(x):][:len(x)], coef[i:i+1], x)
		}
	}
}
