package kernel

import "math"

// Squash implements Device.
func (c *CPU) Squash(y, slope, x Buffer) {
	c.loops.squash(y.host, slope.host[:y.n], x.host[:y.n])
}

// Asinh implements Device.
func (c *CPU) Asinh(y, slope, x Buffer) { c.loops.asinh(y.host, slope.host[:y.n], x.host[:y.n]) }

// Tanh implements Device.
func (c *CPU) Tanh(y, slope, x Buffer) { c.loops.tanh(y.host, slope.host[:y.n], x.host[:y.n]) }

// Exp sets y = eˣ, with x clamped to ±SigmoidLimit. y may be x. It is no part of Device, since a
// card takes a softmax in one kernel.
func (c *CPU) Exp(y, x Buffer) { c.loops.exp(y.host, x.host[:y.n]) }

// SoftmaxColumns is the width of the matrix that ExpColumns takes.
const SoftmaxColumns = 16

// ExpColumns replaces each value x of a matrix by exp(gain·(x − the largest in its column)), but no
// less than exp(−SigmoidLimit). These are the numerators of a softmax down the columns.
func (c *CPU) ExpColumns(x Buffer, gain float32) {
	if rows := x.n / SoftmaxColumns; rows > 0 {
		x = x.Head(rows * SoftmaxColumns)
		c.loops.belowLargest(x.host, rows, gain)
		c.Exp(x, x)
	}
}

func belowLargestGo(x []float32, rows int, gain float32) {
	for k := range SoftmaxColumns {
		largest := x[k]
		for i := range rows {
			largest = max(largest, x[i*SoftmaxColumns+k])
		}
		for at := k; at < len(x); at += SoftmaxColumns {
			x[at] = gain * (x[at] - largest)
		}
	}
}

// Blend implements Device.
func (c *CPU) Blend(next, old, gate, candidate Buffer) {
	n := next.n
	c.loops.blend(next.host, old.host[:n], gate.host[:n], candidate.host[:n])
}

// BlendBack implements Device.
func (c *CPU) BlendBack(dold, dnext, old, gate, candidate Buffer) {
	n := dold.n
	c.loops.blendBack(dold.host, dnext.host[:n], old.host[:n], gate.host[:n], candidate.host[:n])
}

func squashGo(y, slope, x []float32) {
	for i, v := range x {
		v = max(-SquashLimit, min(v, SquashLimit))
		t := 1 / float32(math.Sqrt(float64(1+v*v)))
		y[i], slope[i] = v*t, max(0, t*t*t-SquashFlush)
	}
}

func asinhGo(y, slope, x []float32) {
	for i, v := range x {
		v := float64(max(-SquashLimit, min(v, SquashLimit)))
		y[i], slope[i] = float32(math.Asinh(v)), float32(1/math.Sqrt(1+v*v))
	}
}

func tanhGo(y, slope, x []float32) {
	for i, v := range x {
		t := 2*sigmoid(2*v) - 1
		y[i], slope[i] = t, 1-t*t
	}
}

func expGo(y, x []float32) {
	for i, v := range x {
		y[i] = float32(math.Exp(float64(max(-SigmoidLimit, min(v, SigmoidLimit)))))
	}
}

func blendGo(next, old, gate, candidate []float32) {
	for i, h := range old {
		gate[i] = sigmoid(gate[i])
		next[i] = h + gate[i]*(candidate[i]-h)
	}
}

func blendBackGo(dold, dnext, old, gate, candidate []float32) {
	for i, d := range dnext {
		dcandidate := d * gate[i]
		dold[i] = d - dcandidate
		gate[i], candidate[i] = dcandidate*(candidate[i]-old[i])*(1-gate[i]), dcandidate
	}
}
