package repro

import "math"

// horner evaluates the polynomial with these coefficients, the highest first, and rounds each product.
func horner(x float64, coefficients ...float64) float64 {
	sum := coefficients[0]
	for _, c := range coefficients[1:] {
		sum = float64(sum*x) + c
	}
	return sum
}

// Exp returns eˣ for |x| < 700.
//
// With x = k·ln 2 + 16r, it sums the series of m = eʳ − 1, and squares 1 + m four times as m ← m(m + 2).
func Exp(x float64) float64 {
	const ln2High, ln2Low = 0.69314718055966295651160180568695068359375, 0.28235290563031577122588448175013436025525412068e-12
	k := math.RoundToEven(x * math.Log2E)
	r := math.FMA(-k, ln2Low, math.FMA(-k, ln2High, x)) / 16
	m := 1.0 / 40320
	for _, c := range [...]float64{1.0 / 5040, 1.0 / 720, 1.0 / 120, 1.0 / 24, 1.0 / 6, 1.0 / 2, 1} {
		m = math.FMA(m, r, c)
	}
	m = float64(m * r)
	for range 3 {
		m = float64(m * (m + 2))
	}
	return float64(math.FMA(m, m+2, 1) * math.Float64frombits(uint64(int64(k)+1023)<<52)) // times 2ᵏ
}

// Log returns ln x for a finite x ≥ 0.
//
// With x = 2ᵏ(1 + f) and s = f/(2 + f), ln(1 + f) = 2·artanh s. The minimax coefficients are fdlibm's.
func Log(x float64) float64 {
	const ln2High, ln2Low = 6.93147180369123816490e-01, 1.90821492927058770002e-10
	if x == 0 {
		return math.Inf(-1)
	}
	mantissa, exponent := math.Frexp(x)
	if mantissa < math.Sqrt2/2 {
		mantissa, exponent = float64(2*mantissa), exponent-1
	}
	f, k := mantissa-1, float64(exponent)
	s := f / (2 + f)
	square := s * s
	fourth := square * square
	odd := horner(fourth, 1.479819860511658591e-01, 1.818357216161805012e-01, 2.857142874366239149e-01, 6.666666666666735130e-01)
	even := horner(fourth, 1.531383769920937332e-01, 2.222219843214978396e-01, 3.999999999940941908e-01)
	series, half := float64(square*odd)+float64(fourth*even), float64(0.5*f*f)
	correction := float64(s*(half+series)) + float64(k*ln2Low)
	return float64(k*ln2High) - ((half - correction) - f)
}

// Pow returns xʸ for x > 0, where the result is far from overflow and underflow.
func Pow(x, y float64) float64 {
	whole := math.Floor(math.Abs(y))
	fraction := math.Abs(y) - whole
	if fraction > 0.5 {
		whole, fraction = whole+1, fraction-1
	}
	power := Exp(fraction * Log(x))
	if math.Abs(y) == 0.5 {
		power = math.Sqrt(x)
	}
	for bits, square := int(whole), x; bits > 0; bits, square = bits/2, square*square {
		if bits%2 == 1 {
			power *= square
		}
	}
	if y < 0 {
		return 1 / power
	}
	return power
}

// Hypot returns √(x² + y²) for finite x and y.
func Hypot(x, y float64) float64 {
	large, small := max(math.Abs(x), math.Abs(y)), min(math.Abs(x), math.Abs(y))
	if large == 0 {
		return 0
	}
	ratio := small / large
	return float64(large * math.Sqrt(1+float64(ratio*ratio)))
}
