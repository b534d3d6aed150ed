package kernel

import "math"

// RMSNorm implements Device.
func (c *CPU) RMSNorm(y, factor, x Buffer, gain float32) {
	if y.n > 0 {
		c.loops.rmsNorm(y.host, factor.host, x.host[:y.n], y.n/factor.n, gain)
	}
}

// RMSNormBack implements Device.
func (c *CPU) RMSNormBack(dx, dy, y, factor Buffer, gain float32) {
	if dx.n > 0 {
		c.loops.rmsNormBack(dx.host, dy.host[:dx.n], y.host[:dx.n], factor.host, dx.n/factor.n, gain)
	}
}

func rmsNormGo(y, factor, x []float32, width int, gain float32) {
	for i := range factor {
		row := x[i*width:][:width]
		factor[i] = float32(1 / math.Sqrt(float64(1+gain*sumSquaresGo(row))))
		for j, v := range row {
			y[i*width+j] = factor[i] * v
		}
	}
}

// With y = f·x, ∂f/∂x = −gain·f³·x, and so dx = f·(dy − gain·⟨dy,y⟩·y).
func rmsNormBackGo(dx, dy, y, factor []float32, width int, gain float32) {
	for i, f := range factor {
		dx, dy, y := dx[i*width:][:width], dy[i*width:][:width], y[i*width:][:width]
		var along float32
		for j := range y {
			along += dy[j] * y[j]
		}
		for j := range y {
			dx[j] = f * (dy[j] - gain*along*y[j])
		}
	}
}
