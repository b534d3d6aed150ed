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

// portablePanel is the width of the Go tiles' panels.
const portablePanel = 64

// tile1Go is the tileFunc of one row, and the plainest statement of all of them.
func tile1Go(a, b, c, init []float32, rsa, csa, ldb, ldc, ldi, k, cols, strips int) {
	for i := range strips {
		row := c[i*ldc:][:cols]
		copy(row, init[i*ldi:])
		for l := range k {
			x := a[i*rsa+l*csa]
			for j, y := range b[l*ldb:][:len(row)] {
				row[j] += x * y
			}
		}
	}
}

// tile4Go is the tileFunc of four rows. It keeps 4 × 2 sums in registers.
func tile4Go(a, b, c, init []float32, rsa, csa, ldb, ldc, ldi, k, cols, strips int) {
	var strip [panelDepth][4]float32
	for i := 0; i < 4*strips; i += 4 {
		for l := range strip[:k] {
			at := i*rsa + l*csa
			strip[l] = [4]float32{a[at], a[at+rsa], a[at+2*rsa], a[at+3*rsa]}
		}
		for r := i; r < i+4; r++ {
			copy(c[r*ldc:][:cols], init[r*ldi:])
		}
		for j := 0; j+1 < cols; j += 2 {
			addPair(c[i*ldc+j:], strip[:k], b[j:], ldb, ldc)
		}
	}
	if j := cols - 1; cols%2 == 1 {
		tile1Go(a, b[j:], c[j:], c[j:], rsa, csa, ldb, ldc, ldc, k, 1, 4*strips)
	}
}

// addPair adds the product of a strip and two columns of b to c.
func addPair(c []float32, strip [][4]float32, b []float32, ldb, ldc int) {
	var c00, c01, c10, c11, c20, c21, c30, c31 float32
	at := 0
	for l := range strip {
		x := &strip[l]
		y1, y0 := b[at+1], b[at]
		at += ldb
		c00, c01 = c00+x[0]*y0, c01+x[0]*y1
		c10, c11 = c10+x[1]*y0, c11+x[1]*y1
		c20, c21 = c20+x[2]*y0, c21+x[2]*y1
		c30, c31 = c30+x[3]*y0, c31+x[3]*y1
	}
	for r, sums := range [4][2]float32{{c00, c01}, {c10, c11}, {c20, c21}, {c30, c31}} {
		c[r*ldc] += sums[0]
		c[r*ldc+1] += sums[1]
	}
}
