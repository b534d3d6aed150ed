package certify

import (
	"math"
	"math/big"
)

// precise is a double with any number of bits, and no limit on its exponent.
type precise struct {
	value       *big.Float // nil in a zero, and never changed
	near, noise scaled     // near is the value to 53 bits
	residue     uint64
}

// preciseOne returns a 1 of so many bits. Each operation hands on the greatest precision of its operands.
func preciseOne(bits uint) precise {
	return precise{value: new(big.Float).SetPrec(bits).SetInt64(1), near: scaled{0.5, 1}, residue: residueOne}
}

func (a precise) from(v float64) precise {
	if v == 0 {
		return precise{}
	}
	if v == 1 && a.residue == residueOne {
		return a
	}
	fraction, exponent := math.Frexp(v)
	value := new(big.Float).SetPrec(max(a.bits(), 53)).SetFloat64(v)
	return precise{value: value, near: scaled{fraction, exponent}, residue: double{}.from(v).residue}
}

func (a precise) bits() uint {
	if a.isZero() {
		return 0
	}
	return a.value.Prec()
}

func (a precise) isZero() bool   { return a.residue == 0 }
func (a precise) sign() int      { return signOf(a.near.fraction) }
func (a precise) float() float64 { return a.near.float() }

func (a precise) parts() (value, err float64, exponent int) {
	return a.near.fraction, math.Ldexp(math.Abs(a.noise.fraction), a.noise.exponent-a.near.exponent), a.near.exponent
}

func (a precise) neg() precise {
	if a.isZero() {
		return a
	}
	return precise{new(big.Float).Neg(a.value), a.near.neg(), a.noise.neg(), subMod(0, a.residue)}
}

// preciseRounding is rounding for a result of so many bits, from terms below 2^exponent.
func preciseRounding(exponent int, bits uint, residue uint64) scaled {
	return scaled{float64(int64(residue<<8)|1) * 0x1p-63, exponent + 1 - int(bits)}
}

func (a precise) subMul(b, c precise) precise {
	if b.isZero() || c.isZero() {
		return a
	}
	residue := subMod(a.residue, mulMod(b.residue, c.residue))
	if residue == 0 {
		return precise{}
	}
	bits, exponent := max(a.bits(), b.bits(), c.bits()), b.near.exponent+c.near.exponent
	value := new(big.Float).SetPrec(bits).Mul(b.value, c.value)
	value.Neg(value)
	if !a.isZero() {
		exponent = max(exponent, a.near.exponent)
		value.Add(value, a.value)
	}
	noise := preciseRounding(exponent, bits, residue)
	if value.Sign() == 0 { // all bits have cancelled, and what is left is error
		value.SetMantExp(value.SetFloat64(noise.fraction), noise.exponent)
	}
	inherited := b.noise.times(c.near).plus(c.noise.times(b.near))
	return precise{value, scaledOf(value), noise.plus(a.noise).plus(inherited.neg()), residue}
}

func (a precise) inverse() precise {
	residue, value := inverseMod(a.residue), new(big.Float).SetPrec(a.bits()).Quo(big.NewFloat(1), a.value)
	q := scaledOf(value)
	return precise{value, q, preciseRounding(q.exponent, a.bits(), residue).plus(a.noise.times(q).times(q).neg()), residue}
}
