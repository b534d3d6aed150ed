package certify

import (
	"cmp"
	"math"
)

// number is the arithmetic of the factorisation and the simplex method. Its zero value is 0.
type number[T any] interface {
	from(v float64) T
	float() float64
	// parts returns it, and an estimate of how far it is from the exact result, as multiples of 2^exponent.
	parts() (value, err float64, exponent int)
	// subMul returns the receiver minus b·c.
	subMul(b, c T) T
	neg() T
	inverse() T
	isZero() bool
	sign() int
}

func from[T number[T]](v float64) (zero T) { return zero.from(v) }
func sub[T number[T]](a, b T) T            { return a.subMul(b, a.from(1)) }
func mul[T number[T]](a, b T) (zero T)     { return zero.subMul(a.neg(), b) }

// times returns a or −a.
func times[T number[T]](sign int, a T) T {
	if sign < 0 {
		return a.neg()
	}
	return a
}

func signOf(v float64) int { return cmp.Compare(v, 0) }

func floats[T number[T]](v []T) []float64 {
	out := make([]float64, len(v))
	for i, a := range v {
		out[i] = a.float() + 0 // adding zero turns −0 into 0
	}
	return out
}

func errorSize[T number[T]](a T) float64 {
	_, err, exponent := a.parts()
	return math.Ldexp(err, exponent)
}

// relativeError is infinite or NaN for a number of which nothing is known.
func relativeError[T number[T]](a T) float64 {
	value, err, _ := a.parts()
	if err == 0 {
		return 0
	}
	return err / math.Abs(value)
}

// rough is a float64 that takes a difference for zero if nearly all of it has cancelled. It serves
// only to choose a first basis that is safely independent.
type rough float64

const roughRelTol = 1e-11

func (rough) from(v float64) rough { return rough(v) }
func (a rough) float() float64     { return float64(a) }
func (a rough) neg() rough         { return -a }
func (a rough) inverse() rough     { return 1 / a }
func (a rough) isZero() bool       { return a == 0 }
func (a rough) sign() int          { return signOf(float64(a)) }

func (a rough) parts() (value, err float64, exponent int) { return float64(a), math.Inf(1), 0 }

func (a rough) subMul(b, c rough) rough {
	difference := a - rough(b*c)
	if math.Abs(float64(difference)) <= roughRelTol*math.Abs(float64(a)) {
		return 0
	}
	return difference
}
