package certify

import (
	"math"
	"math/big"
)

// scaled is fraction·2^exponent: a float64 that neither underflows nor overflows, for errors and sizes.
type scaled struct {
	fraction float64
	exponent int
}

func scaledOf(v *big.Float) scaled {
	var short big.Float
	exponent := short.SetPrec(53).Set(v).MantExp(&short)
	fraction, _ := short.Float64()
	return scaled{fraction, exponent}
}

func (a scaled) neg() scaled { return scaled{-a.fraction, a.exponent} }

func (a scaled) times(b scaled) scaled {
	return scaled{float64(a.fraction * b.fraction), a.exponent + b.exponent}
}

func (a scaled) plus(b scaled) scaled {
	if a.fraction == 0 || b.fraction != 0 && b.exponent > a.exponent {
		a, b = b, a
	}
	fraction, more := math.Frexp(a.fraction + math.Ldexp(b.fraction, b.exponent-a.exponent))
	return scaled{fraction, a.exponent + more}
}

// sizeOf returns |a|.
func sizeOf[T number[T]](a T) scaled {
	value, _, exponent := a.parts()
	fraction, more := math.Frexp(math.Abs(value))
	return scaled{fraction, exponent + more}
}

func sizesOf[T number[T]](v []T) []scaled {
	sizes := make([]scaled, len(v))
	for i, a := range v {
		sizes[i] = sizeOf(a)
	}
	return sizes
}

func (a scaled) by(factor float64) scaled {
	fraction, exponent := math.Frexp(factor)
	return a.times(scaled{fraction, exponent})
}

func (a scaled) float() float64 { return math.Ldexp(a.fraction, a.exponent) }

// atMost is false if either is not finite.
func (a scaled) atMost(b scaled) bool {
	room := b.plus(a.neg()).fraction
	return room >= 0 && !math.IsInf(room, 1)
}
