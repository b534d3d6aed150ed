package certify

import "math"

// ranged is a double times 2^exponent, so that it neither underflows nor overflows. The residue is that
// of the whole value.
type ranged struct {
	double
	exponent int
}

// The double is kept within a factor of rangedSpan of 1, so that a product of two is safe.
const rangedSpan = 0x1p300

// shifted multiplies the floats by 2^by, and leaves the residue.
func (a double) shifted(by int) double {
	if by == 0 {
		return a
	}
	return double{math.Ldexp(a.high, by), math.Ldexp(a.low, by), math.Ldexp(a.noise, by), a.residue}
}

func inRange(a double, exponent int) ranged {
	size := max(math.Abs(a.high), math.Abs(a.noise))
	switch {
	case a.isZero():
		return ranged{}
	case size > 1/rangedSpan && size < rangedSpan:
		return ranged{a, exponent}
	}
	_, by := math.Frexp(size)
	return ranged{a.shifted(-by), exponent + by}
}

func (ranged) from(v float64) ranged { return inRange(double{}.from(v), 0) }
func (a ranged) float() float64      { return math.Ldexp(a.high, a.exponent) }
func (a ranged) neg() ranged         { return ranged{a.double.neg(), a.exponent} }
func (a ranged) inverse() ranged     { return inRange(a.double.inverse(), -a.exponent) }

func (a ranged) parts() (value, err float64, exponent int) {
	return a.high, math.Abs(a.noise), a.exponent
}

func (a ranged) subMul(b, c ranged) ranged {
	if b.isZero() || c.isZero() {
		return a
	}
	// A term that is shifted out of range lies far below the rounding of the other.
	product := b.exponent + c.exponent
	if a.isZero() || product >= a.exponent {
		return inRange(a.shifted(a.exponent-product).subMul(b.double, c.double), product)
	}
	return inRange(a.double.subMul(b.shifted(product-a.exponent), c.double), a.exponent)
}
