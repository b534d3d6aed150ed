package vec

import "math"

// Angles sets dst[i] to atan(heights[i]/lengths[i]), to within 1e-6. The lengths are positive.
func Angles(dst, heights, lengths []float32) {
	const lanes = 8
	whole := len(dst) / lanes * lanes
	angles(dst[:whole], heights[:whole], lengths[:whole])
	anglesGo(dst[whole:], heights[whole:], lengths[whole:])
}

// anglesGo has no branch. For x ≥ 0, atan x is π/4 + atan t with t = (x−1)/(x+1) in [−1,1], where
// formula 4.4.49 of Abramowitz and Stegun holds.
func anglesGo(dst, heights, lengths []float32) {
	const signBit = 1 << 31
	for i := range dst {
		bits := math.Float32bits(heights[i])
		size := math.Float32frombits(bits &^ signBit)
		t := (size - lengths[i]) / (size + lengths[i])
		s, sum := t*t, float32(0)
		for _, c := range &arcTangent {
			sum = float32(sum*s) + c
		}
		dst[i] = math.Float32frombits(math.Float32bits(float32(sum*t)+math.Pi/4) ^ bits&signBit)
	}
}

// arcTangent holds the coefficients of atan(t)/t in t², from the highest down.
var arcTangent = [8]float32{-0.0040540580, 0.0218612288, -0.0559098861, 0.0964200441, -0.1390853351, 0.1994653599, -0.3332985605, 0.9999993329}
