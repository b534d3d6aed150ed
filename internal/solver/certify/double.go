package certify

import (
	"math"
	"math/bits"
)

// double is a number of 106 bits, high + low, with the residue of its exact value modulo a prime.
// Residues add and multiply without error, so they show which results are exactly zero, however the
// floats have rounded. A result that is not zero has the residue 0 about once in 7e18 times.
//
// noise follows the floats' error to first order. Each operation adds a made-up rounding of the true
// size and of a random sign, so that, unlike a bound, it cancels where real errors do.
type double struct {
	high, low, noise float64
	residue          uint64 // in Montgomery form: times 2⁶⁴
}

const (
	prime        = 0x5d3a94c17be26f01 // with no pattern in its bits that data might share
	primeInverse = 0x92ad842d613e9101 // modulo 2⁶⁴
	residueOne   = 0x458ad67d083b21fe // 2⁶⁴ modulo the prime
	residueShift = 0x3fea3b26e5c2dbb1 // 2¹²⁸ modulo the prime
	// minExponent is that of the last bit of the least float64.
	minExponent = -1074
	// The rounding of a smaller result would be near to underflow.
	leastDouble = 0x1p-850
)

// powersOfTwo[e − minExponent] takes an integer m to the residue of m·2ᵉ, through mulMod.
var powersOfTwo = func() (table [0x7ff]uint64) {
	table[-minExponent] = residueShift
	for e := -minExponent + 1; e < len(table); e++ {
		table[e] = 2 * table[e-1] % prime
	}
	for e := -minExponent - 1; e >= 0; e-- {
		table[e] = (table[e+1] + table[e+1]%2*prime) / 2
	}
	return table
}()

// mulMod returns a·b/2⁶⁴ modulo the prime.
func mulMod(a, b uint64) uint64 {
	high, low := bits.Mul64(a, b)
	reduced, _ := bits.Mul64(low*primeInverse, prime)
	return subMod(high, reduced)
}

// inverseMod uses Fermat's little theorem.
func inverseMod(a uint64) uint64 {
	inverse := uint64(residueOne)
	for power, e := a, uint64(prime-2); e > 0; power, e = mulMod(power, power), e>>1 {
		if e&1 == 1 {
			inverse = mulMod(inverse, power)
		}
	}
	return inverse
}

func subMod(a, b uint64) uint64 {
	difference, borrow := bits.Sub64(a, b, 0)
	return difference + prime&-borrow
}

func (double) from(v float64) double {
	word := math.Float64bits(v)
	mantissa, exponent := word&(1<<52-1), word>>52&0x7ff
	if exponent > 0 { // not subnormal
		mantissa, exponent = mantissa|1<<52, exponent-1
	}
	residue := mulMod(mantissa, powersOfTwo[exponent])
	if v < 0 {
		residue = subMod(0, residue)
	}
	return double{v, 0, 0, residue}
}

func (a double) float() float64 { return a.high }
func (a double) isZero() bool   { return a.residue == 0 }
func (a double) sign() int      { return signOf(a.high) }

func (a double) parts() (value, err float64, exponent int) { return a.high, math.Abs(a.noise), 0 }

// checked makes the noise NaN where a result has left the range in which it and its noise keep their
// digits. Every number that is computed from it inherits that. Overflow gives NaN by itself.
func (a double) checked(size float64) double {
	if size < leastDouble {
		a.noise = math.NaN()
	}
	return a
}

func twoSum(a, b float64) (sum, lost float64) {
	sum = a + b
	taken := sum - a
	return sum, (a - (sum - taken)) + (b - taken)
}

func (a double) subMul(b, c double) double {
	residue := subMod(a.residue, mulMod(b.residue, c.residue))
	if residue == 0 {
		return double{}
	}
	product := float64(b.high * c.high)
	tail := math.FMA(b.high, c.high, -product) + (float64(b.high*c.low) + float64(b.low*c.high))
	high, low := twoSum(a.high, -product)
	high, low = twoSum(high, low+(a.low-tail))
	size := math.Abs(a.high) + math.Abs(product)
	noise := a.noise - float64(b.noise*c.high) - float64(b.high*c.noise) + rounding(size, residue)
	if high == 0 { // all bits have cancelled, and what is left is error
		high = noise
	}
	return double{high, low, noise, residue}.checked(size)
}

// rounding returns an error of up to 2⁻¹⁰⁴ of size, with its sign and length taken from a residue's bits.
func rounding(size float64, residue uint64) float64 {
	return float64(size * float64(float64(int64(residue<<8))*0x1p-167))
}

func (a double) neg() double { return double{-a.high, -a.low, -a.noise, subMod(0, a.residue)} }

func (a double) inverse() double {
	if a.residue == residueOne || a.residue == prime-residueOne {
		return a
	}
	residue, q := inverseMod(a.residue), 1/a.high // one Newton step gives the low part
	high, low := twoSum(q, float64(q*(math.FMA(-q, a.high, 1)-float64(q*a.low))))
	return double{high, low, rounding(math.Abs(q), residue) - float64(a.noise*q*q), residue}.checked(math.Abs(q))
}
