// Package vec holds the float64 arithmetic of the geometry: vectors, row-major matrices and an
// updatable QR factorisation. Its assembly and portable routines round identically, so a dataset
// does not depend on the processor that made it.
package vec

import "math"

// Dot returns ⟨x,y⟩.
func Dot(x, y []float64) float64 {
	y = y[:len(x)]
	if len(x) >= longLength {
		var out [1]float64
		Dots(out[:], x, y)
		return out[0]
	}
	sum := 0.0
	for i, v := range x {
		sum += float64(v * y[i])
	}
	return sum
}

// Norm returns ‖x‖ for an x whose squares neither overflow nor all underflow.
func Norm(x []float64) float64 { return math.Sqrt(Dot(x, x)) }

// MaxAbs returns the largest |x[i]|, ignoring NaNs.
func MaxAbs(x []float64) float64 { return maxAbs(x) }

func maxAbsGo(x []float64) float64 {
	largest := 0.0
	for _, v := range x {
		if a := math.Abs(v); a > largest {
			largest = a
		}
	}
	return largest
}

// Copy sets dst to x, which has its length and does not overlap it. It cuts a short vector as the other
// routines do, so that they need not wait for its stores as they do after copy.
func Copy(dst, x []float64) { copyShort(dst, x[:len(dst)]) }

func copyShortGo(dst, x []float64) { copy(dst, x) }

// Scale multiplies x by s.
func Scale(x []float64, s float64) { scale(x, s) }

func scaleGo(x []float64, s float64) {
	for i := range x {
		x[i] *= s
	}
}

// Normalize scales x of any magnitude to unit length and returns the length it had. A zero x stays zero.
func Normalize(x []float64) float64 {
	const low, high = 1e-140, 1e140 // between these no square that matters is out of range
	if norm := normalize(x, low, high); norm > low && norm < high {
		return norm
	}
	largest := MaxAbs(x)
	if largest == 0 {
		return 0
	}
	for i := range x {
		x[i] /= largest
	}
	norm := Norm(x)
	Scale(x, 1/norm)
	return norm * largest
}

// normalizeGo returns ‖x‖, and scales x to unit length if that lies between low and high.
func normalizeGo(x []float64, low, high float64) float64 {
	norm := Norm(x)
	if norm > low && norm < high {
		Scale(x, 1/norm)
	}
	return norm
}

// AddScaled adds s·x to y.
func AddScaled(y []float64, s float64, x []float64) { addScaled(y, s, x[:len(y)]) }

func addScaledGo(y []float64, s float64, x []float64) {
	x = x[:len(y)]
	if len(x) >= longLength {
		coef := [1]float64{s}
		combine(y, coef[:], x)
		return
	}
	for i, v := range x {
		y[i] += float64(s * v)
	}
}

// Resize returns s with length n, in place if it has the room. The contents are unspecified.
func Resize[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n, max(n, 2*cap(s)))
	}
	return s[:n]
}

// Zeros is Resize with every element zero.
func Zeros[T any](s []T, n int) []T {
	s = Resize(s, n)
	clear(s)
	return s
}
