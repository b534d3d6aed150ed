package kernel

import "math"

func addGo(dst, a, b []float32) {
	a, b = a[:len(dst)], b[:len(dst)]
	for i := range dst {
		dst[i] = a[i] + b[i]
	}
}

func mulGo(dst, a, b []float32) {
	a, b = a[:len(dst)], b[:len(dst)]
	for i := range dst {
		dst[i] = a[i] * b[i]
	}
}

func sigmoid(x float32) float32 {
	return float32(1 / (1 + math.Exp(float64(-max(-SigmoidLimit, min(x, SigmoidLimit))))))
}

func siluGo(y, slope, x []float32) {
	for i, x := range x[:len(y)] {
		s := sigmoid(x)
		y[i] = x * s
		slope[i] = s + x*s*(1-s)
	}
}

func standardiseGo(y, x, mean, scale []float32) {
	for i := range y {
		y[i] = (float32(math.Atan(float64(x[i]))) - mean[i]) * scale[i]
	}
}

func sumSquaresGo(x []float32) float32 {
	var sum float64
	for _, x := range x {
		sum += float64(x) * float64(x)
	}
	return float32(sum)
}

func adamGo(w, m, v, g []float32, c *adamConstants) {
	for i := range w {
		g := g[i] * c[adamClip]
		m[i] = c[adamBeta1]*m[i] + MomentFloor + c[adamGain1]*g
		v[i] = c[adamBeta2]*v[i] + MomentFloor + c[adamGain2]*g*g
		root := float32(math.Sqrt(float64(v[i])))
		w[i] = c[adamKeep]*w[i] - c[adamRate]*(m[i]/(root+c[adamEpsilon]))
	}
}

func transposeGo(dst, src []float32, ldd, lds, rows, cols int) {
	for i := range rows {
		for j, x := range src[i*lds:][:cols] {
			dst[j*ldd+i] = x
		}
	}
}
