package certify

import (
	"bytes"
	"math"
	"math/bits"
	"strconv"
)

// Rows that are dependent on paper are independent in float64, and no tolerance tells that from a
// small number that is meant. So where the data shows which decimals it stands for, the proof reads those.

const (
	// A float64 holds any decimal of up to heldDigits digits.
	heldDigits = 15
	// A longer one stands for a decimal of up to typedDigits digits if it is as near as one sum leaves it,
	// like 0.1 + 0.2, or one difference from 1, like 1 − 0.95.
	typedDigits            = 9
	sumRelErr              = 4 * unitRoundoff
	maxComplementRelErr    = 5e-14
	leastComputedRelErr    = 2e-14 // of a number that a program has worked out in many operations
	sampleOfComputed       = 64    // so many of those show how many digits were written
	leastRoundedPowerOfTen = 1e23
)

// reading says how a proof takes the problem's numbers.
type reading struct {
	// decimal says that each coefficient and limit is a known decimal. It is then read as that, and
	// nothing is allowed for its rounding.
	decimal bool
	// rounded says that some number, perhaps a cost, is not what its float64 is.
	rounded bool
	// longCosts says that some cost is no known decimal.
	longCosts bool
	// relErr is the error of the coefficients and limits, unless they are read as decimals.
	relErr float64
	// wide allows every fraction that error, in place of two roundings.
	wide bool
}

// digitsOf returns v as ±digits·10^power, with the fewest digits that identify it.
func digitsOf(buffer []byte, v float64) (digits []byte, power int) {
	text := strconv.AppendFloat(buffer[:0], math.Abs(v), 'e', -1, 64)
	at := bytes.IndexByte(text, 'e')
	power, _ = strconv.Atoi(string(text[at+1:])) // AppendFloat wrote it
	digits = text[:1]
	if at > 1 {
		digits = append(digits, text[2:at]...)
	}
	return digits, power - len(digits) + 1
}

// shortDecimal returns v as whole·10^power, with no zero at the end of whole. It is far faster than
// digitsOf, but finds only decimals of moderate size that are too short to look cut off.
func shortDecimal(v float64) (whole int64, power int, ok bool) {
	const mostDecimals = 22 // float64 holds no greater power of ten
	exponent := int(math.Float64bits(v)>>52&0x7ff) - 1022
	decimals := cutDigits - 2 - exponent*1233>>12 // 1233/4096 is log₁₀2, and |v| < 2^exponent
	if decimals < 0 || decimals > mostDecimals {
		return 0, 0, false
	}
	unit := math.Pow10(decimals)
	scaled := math.RoundToEven(v * unit)
	if scaled/unit != v { // the quotient of two exact numbers is the float64 nearest to the decimal
		return 0, 0, false
	}
	whole, power = int64(scaled), -decimals
	for whole%1000 == 0 {
		whole, power = whole/1000, power+3
	}
	for whole%10 == 0 {
		whole, power = whole/10, power+1
	}
	return whole, power, true
}

func isShortDecimal(v float64) bool {
	_, _, ok := shortDecimal(v)
	return ok
}

// looksMeant reports whether a long number ends in a deliberate digit, like 1000.00000001.
func looksMeant(digits []byte) bool {
	return bytes.Contains(digits, []byte("000000")) || bytes.Contains(digits, []byte("999999"))
}

func looksCut(digits []byte, power int) bool {
	return len(digits) >= cutDigits && -power >= cutDecimals && !looksMeant(digits)
}

// isBinary reports whether v is just what its float64 is.
func isBinary(v float64) bool {
	size := math.Abs(v)
	if size < leastRoundedPowerOfTen && isWhole(v) || size < 1e5 && isWhole(v*exactDenominator) || math.IsInf(v, 0) {
		return true
	}
	if binaryRounding(v) > 0 {
		return false
	}
	// Its last bits may be zero by chance, and so may the last digits of a power of two, so the far shorter
	// spelling wins. Both agree if it has as many decimals as bits after the point.
	const bitsPerDigit, farShorter = 3.32, 10
	var buffer [32]byte
	digits, power := digitsOf(buffer[:], v)
	length := 53 - bits.TrailingZeros64(math.Float64bits(v)|1<<52)
	return len(digits) > heldDigits || float64(length+farShorter) < bitsPerDigit*float64(len(digits)) || power < 0 && isWhole(math.Ldexp(v, -power))
}

func isWhole(v float64) bool { return v == math.Trunc(v) }

// typed returns the short decimal that one operation has turned into v, or else v.
func typed(v float64) float64 {
	if isShortDecimal(v) {
		return v
	}
	var buffer [32]byte
	if digits, _ := digitsOf(buffer[:], v); len(digits) < heldDigits || !looksMeant(digits) {
		return v
	}
	short, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'e', typedDigits-1, 64), 64) // too large gives Inf, which is not near
	if size := math.Abs(v); math.Abs(short-v) <= max(sumRelErr*size, min(unitRoundoff, maxComplementRelErr*size)) {
		return short
	}
	return v
}

// classify looks at the numbers, and chooses their reading.
func (c *constraints) classify() reading {
	r := reading{decimal: true}
	var buffer [32]byte
	computed, mostDigits := 0, 0
	see := func(v float64) {
		if computed >= sampleOfComputed || isBinary(v) {
			return
		}
		r.rounded = true
		if isShortDecimal(v) {
			return
		}
		digits, power := digitsOf(buffer[:], v)
		switch {
		case looksCut(digits, power):
			r.decimal, computed, mostDigits = false, computed+1, max(mostDigits, len(digits))
		case len(digits) > heldDigits && typed(v) == v:
			r.decimal = false
		}
	}
	for constraint := range c.count() {
		lower, upper := c.limits(constraint)
		see(lower)
		see(upper)
		for _, t := range c.terms(constraint) {
			see(t.Value)
		}
	}
	if computed > 0 {
		r.relErr = max(leastComputedRelErr, 5*math.Pow10(-mostDigits))
	} else if !r.decimal {
		r.relErr = sumRelErr // one long number keeps all from being read as decimals, so their rounding counts
	}
	for _, column := range c.Columns {
		if r.longCosts || isBinary(column.Cost) {
			continue
		}
		r.rounded = true
		if !isShortDecimal(column.Cost) {
			digits, power := digitsOf(buffer[:], column.Cost)
			r.longCosts = len(digits) > heldDigits || looksCut(digits, power)
		}
	}
	return r
}

// reader turns the problem's numbers into those of an arithmetic.
type reader[T number[T]] struct {
	reading
	one    T // of the precision to work in
	known  map[float64]T
	powers map[int]T
}

func newReader[T number[T]](r reading, one T) *reader[T] {
	return &reader[T]{r, one, map[float64]T{}, map[int]T{0: one}}
}

// read returns a coefficient or a limit.
func (r *reader[T]) read(v float64) T {
	if !r.decimal || isBinary(v) {
		return r.one.from(v)
	}
	value, ok := r.known[v]
	if !ok {
		value = r.asDecimal(typed(v))
		r.known[v] = value
	}
	return value
}

func (r *reader[T]) readCost(v float64) T {
	if !r.decimal || isBinary(v) {
		return r.one.from(v)
	}
	return r.asDecimal(v)
}

func (r *reader[T]) asDecimal(v float64) T {
	short, power, ok := shortDecimal(v)
	if ok {
		return mul(r.one.from(float64(short)), r.tenTo(power))
	}
	var buffer [32]byte
	digits, power := digitsOf(buffer[:], v)
	whole, _ := strconv.ParseInt(string(digits), 10, 64) // of 17 digits at most
	value := sub(r.one.from(float64(whole)), r.one.from(float64(int64(float64(whole))-whole)))
	return times(signOf(v), mul(value, r.tenTo(power)))
}

func (r *reader[T]) tenTo(power int) T {
	value, ok := r.powers[power]
	switch {
	case ok:
		return value
	case power < 0:
		value = r.tenTo(-power).inverse()
	default:
		value = mul(r.tenTo(power-1), r.one.from(10))
	}
	r.powers[power] = value
	return value
}
