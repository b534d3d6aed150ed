package repro

import (
	"math"
	"math/rand/v2"
)

// The ziggurat of Marsaglia and Tsang (2000) covers the density with strips of equal area. The
// lowest one holds the tail.
const (
	strips    = 128
	stripArea = 9.91256303526217e-3
	tailStart = 3.442619855899
)

type strip struct {
	// A draw of 32 bits times scale is a point across the strip. One below inside is under the curve.
	// The scale has the precision of a float32.
	scale  float64
	inside uint32
	// height is the density at the strip's outer edge.
	height float32
}

var ziggurat = newZiggurat()

func density(x float64) float64 { return Exp(float64(-0.5 * x * x)) }

func newZiggurat() (z [strips]strip) {
	const unit = 1 << 31
	baseWidth := stripArea / density(tailStart)
	z[0] = strip{float64(float32(baseWidth / unit)), uint32(tailStart / baseWidth * unit), 1}
	edge := tailStart
	for i := strips - 1; i > 0; i-- {
		next := 0.0
		if i > 1 {
			next = math.Sqrt(-2 * Log(stripArea/edge+density(edge)))
		}
		z[i] = strip{float64(float32(edge / unit)), uint32(next / edge * unit), float32(density(edge))}
		edge = next
	}
	return z
}

// Normal draws from the standard normal distribution, as rng.NormFloat64 does.
func Normal(rng *rand.Rand) float64 { return normalFrom(rng.Uint64(), rng) }

// place returns the point that the bits choose, and whether it is in the part of its strip that lies
// wholly under the curve.
func place(bits uint64) (x float64, inside bool) {
	across, s := int64(int32(bits)), &ziggurat[bits>>32%strips]
	return float64(float64(across) * s.scale), max(across, -across) < int64(s.inside)
}

// normalFrom is Normal with its first draw made.
func normalFrom(bits uint64, rng *rand.Rand) float64 {
	for ; ; bits = rng.Uint64() {
		x, inside := place(bits)
		i := bits >> 32 % strips
		switch s := &ziggurat[i]; {
		case inside:
			return x
		case i == 0:
			return math.Copysign(tail(rng), x)
		case s.height+float32(float32(rng.Float64())*(ziggurat[i-1].height-s.height)) < float32(density(x)):
			return x
		}
	}
}

// tail draws past tailStart, by rejection from an exponential.
func tail(rng *rand.Rand) float64 {
	for {
		excess := float64(Log(rng.Float64()) * (-1 / tailStart))
		if -2*Log(rng.Float64()) >= excess*excess {
			return tailStart + excess
		}
	}
}

// NormalQuantile inverts the standard normal distribution for 1e-10 ≤ p ≤ 1 − 1e-10, by the rational
// functions of Wichura's algorithm AS 241.
func NormalQuantile(p float64) float64 {
	centred := p - 0.5
	if math.Abs(centred) <= 0.425 {
		z := 0.180625 - float64(centred*centred)
		above := horner(z, 2509.0809287301226727, 33430.575583588128105, 67265.770927008700853, 45921.953931549871457,
			13731.693765509461125, 1971.5909503065514427, 133.14166789178437745, 3.387132872796366608)
		below := horner(z, 5226.495278852854561, 28729.085735721942674, 39307.89580009271061, 21213.794301586595867,
			5394.1960214247511077, 687.1870074920579083, 42.313330701600911252, 1)
		return centred * above / below
	}
	z := math.Sqrt(-Log(min(p, 1-p))) - 1.6
	above := horner(z, 7.7454501427834140764e-4, 0.0227238449892691845833, 0.24178072517745061177, 1.27045825245236838258,
		3.64784832476320460504, 5.7694972214606914055, 4.6303378461565452959, 1.42343711074968357734)
	below := horner(z, 1.05075007164441684324e-9, 5.475938084995344946e-4, 0.0151986665636164571966, 0.14810397642748007459,
		0.68976733498510000455, 1.6763848301838038494, 2.05319162663775882187, 1)
	return math.Copysign(above/below, centred)
}
