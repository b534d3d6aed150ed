package repro

import "math"

// Sincos returns the sine and the cosine of 0 ≤ x < 2²⁹. The minimax coefficients are Cephes's.
func Sincos(x float64) (sin, cos float64) {
	quarterTurns := (int(x*(4/math.Pi)) + 1) / 2
	// π/4 in three parts, so that the first products are exact.
	for _, part := range [...]float64{7.85398125648498535156e-1, 3.77489470793079817668e-8, 2.69515142907905952645e-15} {
		x -= float64(float64(2*quarterTurns) * part)
	}
	square := float64(x * x)
	sin = x + float64(x*square*horner(square, 1.58962301576546568060e-10, -2.50507477628578072866e-8,
		2.75573136213857245213e-6, -1.98412698295895385996e-4, 8.33333333332211858878e-3, -1.66666666666666307295e-1))
	cos = 1 - float64(0.5*square) + float64(square*square*horner(square, -1.13585365213876817300e-11, 2.08757008419747316778e-9,
		-2.75573141792967388112e-7, 2.48015872888517045348e-5, -1.38888888888730564116e-3, 4.16666666666665929218e-2))
	for range quarterTurns % 4 {
		sin, cos = cos, -sin
	}
	return sin, cos
}
