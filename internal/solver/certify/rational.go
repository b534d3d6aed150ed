package certify

import (
	"math"
	"math/big"
)

// rational is an exact number. It stays a float64 for as long as no operation rounds, which keeps
// problems with small integers off the heap.
type rational struct {
	small float64
	large *big.Rat // if set, the value, which is not zero; never changed
}

// Below leastExact, the error of a product may itself underflow, and so go unseen.
const leastExact = 1e-280

func (rational) from(v float64) rational { return rational{small: v} }
func (a rational) isZero() bool          { return a.large == nil && a.small == 0 }

func (a rational) sign() int {
	if a.large != nil {
		return a.large.Sign()
	}
	return signOf(a.small)
}

func (a rational) float() float64 {
	if a.large == nil {
		return a.small
	}
	v, _ := a.large.Float64()
	return v
}

func (a rational) parts() (value, err float64, exponent int) { //nolint:unparam // the other kinds of number have an error
	if a.large == nil {
		return a.small, 0, 0
	}
	near := scaledOf(new(big.Float).SetPrec(53).SetRat(a.large))
	return near.fraction, 0, near.exponent
}

func (a rational) rat() *big.Rat {
	if a.large != nil {
		return a.large
	}
	return new(big.Rat).SetFloat64(a.small)
}

func fromRat(r *big.Rat) rational {
	if r.IsInt() && r.Num().BitLen() <= 53 {
		return rational{small: float64(r.Num().Int64())}
	}
	return rational{large: r}
}

func (a rational) subMul(b, c rational) rational {
	if b.isZero() || c.isZero() {
		return a
	}
	if a.large == nil && b.large == nil && c.large == nil {
		product := float64(b.small * c.small)
		difference, lost := twoSum(a.small, -product)
		if lost == 0 && math.FMA(b.small, c.small, -product) == 0 && math.Abs(product) > leastExact {
			return rational{small: difference}
		}
	}
	product := new(big.Rat)
	if c.large == nil && c.small == 1 {
		product.Set(b.rat())
	} else {
		product.Mul(b.rat(), c.rat())
	}
	if a.isZero() {
		return fromRat(product.Neg(product))
	}
	return fromRat(product.Sub(a.rat(), product))
}

func (a rational) neg() rational {
	if a.large == nil {
		return rational{small: -a.small}
	}
	return rational{large: new(big.Rat).Neg(a.large)}
}

func (a rational) inverse() rational {
	if q := 1 / a.small; a.large == nil && math.FMA(q, a.small, -1) == 0 {
		return rational{small: q}
	}
	return fromRat(new(big.Rat).Inv(a.rat()))
}
