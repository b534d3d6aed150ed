package main

import "github.com/mmcloughlin/avo/operand"

func init() {
	generators["elementwise"] = func(v *vec) {
		pairwise(v, "add", v.add)
		pairwise(v, "mul", v.mul)
		silu(v)
		standardise(v)
		sumSquares(v)
		adam(v)
	}
}

func pairwise(v *vec, name string, f func(a, b vector) vector) {
	v.function(name, "func(dst, a, b []float32)")
	dst, a, b := v.base("dst"), v.base("a"), v.base("b")
	v.each(v.length("dst"), func(c cursor) { c.store(f(c.load(a), c.load(b)), dst) })
	v.ret()
}

func silu(v *vec) {
	v.function("silu", "func(y, slope, x []float32)")
	ys, slopes, xs := v.base("y"), v.base("slope"), v.base("x")
	v.eachOf(3, v.length("y"), func(c cursor) {
		x := c.load(xs)
		s := v.sigmoid(x)
		y := v.mul(x, s)
		c.store(y, ys)
		c.store(v.fma(y, v.sub(v.constant(1), s), s), slopes)
	})
	v.ret()
}

func standardise(v *vec) {
	v.function("standardise", "func(y, x, mean, scale []float32)")
	y, x, mean, scale := v.base("y"), v.base("x"), v.base("mean"), v.base("scale")
	v.eachOf(2, v.length("y"), func(c cursor) {
		c.store(v.mul(v.sub(v.atan(c.load(x)), c.load(mean)), c.load(scale)), y)
	})
	v.ret()
}

func sumSquares(v *vec) {
	v.function("sumSquares", "func(x []float32) float32")
	xs, sum := v.base("x"), v.constant(0)
	v.each(v.length("x"), func(c cursor) {
		x := c.load(xs)
		v.VADDPS(v.mul(x, x), sum, sum)
	})
	v.Store(v.total(sum), v.ReturnIndex(0))
	v.ret()
}

func adam(v *vec) {
	const momentFloor = 1e-30 // kernel.MomentFloor
	v.function("adam", "func(w, m, v, g []float32, c *[8]float32)")
	ws, ms, vs, gs := v.base("w"), v.base("m"), v.base("v"), v.base("g")
	constants := operand.Mem{Base: v.integer("c")}
	var k [8]vector
	for i := range k {
		k[i] = v.broadcast(constants.Offset(4 * i))
	}
	clip, beta1, gain1, beta2, gain2, epsilon, keep, rate := k[0], k[1], k[2], k[3], k[4], k[5], k[6], k[7]
	floor := v.constant(momentFloor)
	v.each(v.length("w"), func(c cursor) {
		g := v.mul(c.load(gs), clip)
		first := v.fma(gain1, g, v.fma(beta1, c.load(ms), floor))
		second := v.fma(v.mul(gain2, g), g, v.fma(beta2, c.load(vs), floor))
		c.store(first, ms)
		c.store(second, vs)
		step := v.div(first, v.add(v.sqrt(second), epsilon))
		w := v.mul(c.load(ws), keep)
		v.VFNMADD231PS(rate, step, w)
		c.store(w, ws)
	})
	v.ret()
}
