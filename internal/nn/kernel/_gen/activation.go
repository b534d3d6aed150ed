package main

import "github.com/mmcloughlin/avo/operand"

func init() {
	generators["activation"] = func(v *vec) {
		squash(v)
		asinh(v)
		tanh(v)
		exp(v)
		belowLargest(v)
		blend(v)
		blendBack(v)
	}
}

const limit, flush = 1e9, 1e-15 // kernel.SquashLimit and kernel.SquashFlush

func squash(v *vec) {
	v.function("squash", "func(y, slope, x []float32)")
	ys, slopes, xs := v.base("y"), v.base("slope"), v.base("x")
	one, zero, high, low, cut := v.constant(1), v.constant(0), v.constant(limit), v.constant(-limit), v.constant(-flush)
	v.each(v.length("y"), func(c cursor) {
		x := v.atLeast(v.atMost(c.load(xs), high), low)
		t := v.div(one, v.sqrt(v.fma(x, x, one)))
		c.store(v.mul(x, t), ys)
		c.store(v.atLeast(v.fma(v.mul(t, t), t, cut), zero), slopes)
	})
	v.ret()
}

func asinh(v *vec) {
	v.function("asinh", "func(y, slope, x []float32)")
	ys, slopes, xs := v.base("y"), v.base("slope"), v.base("x")
	v.each(v.length("y"), func(c cursor) {
		x, one := c.load(xs), v.constant(1)
		sign := v.sign(x)
		size := v.atMost(v.xor(x, sign), v.constant(limit))
		root := v.sqrt(v.fma(size, size, one))
		// The last term is zero, but for a NaN, which the logarithm would lose.
		c.store(v.add(v.xor(v.log(v.add(size, root)), sign), v.sub(size, size)), ys)
		c.store(v.div(one, root), slopes)
	})
	v.ret()
}

func tanh(v *vec) {
	v.function("tanh", "func(y, slope, x []float32)")
	ys, slopes, xs := v.base("y"), v.base("slope"), v.base("x")
	v.eachOf(3, v.length("y"), func(c cursor) {
		x := c.load(xs)
		s, one := v.sigmoid(v.add(x, x)), v.constant(1)
		y := v.sub(v.add(s, s), one)
		c.store(y, ys)
		c.store(v.sub(one, v.mul(y, y)), slopes)
	})
	v.ret()
}

func exp(v *vec) {
	const limit = 30 // kernel.SigmoidLimit
	v.function("exp", "func(y, x []float32)")
	ys, xs := v.base("y"), v.base("x")
	v.eachOf(3, v.length("y"), func(c cursor) {
		c.store(v.exp(v.atLeast(v.atMost(c.load(xs), v.constant(limit)), v.constant(-limit))), ys)
	})
	v.ret()
}

func belowLargest(v *vec) {
	const rowBytes = 4 * 16 // kernel.SoftmaxColumns values
	v.function("belowLargest", "func(x []float32, rows int, gain float32)")
	gain := v.register()
	v.VBROADCASTSS(v.Load(v.Param("gain"), v.XMM()), gain)
	for offset := 0; offset < rowBytes; offset += 4 * v.lanes {
		at := operand.Mem{Base: v.base("x"), Disp: offset}
		largest := v.load(at, nil)
		v.repeat(v.integer("rows"), func() {
			v.VMAXPS(at, largest, largest)
			v.ADDQ(operand.U8(rowBytes), at.Base)
		})
		at.Base = v.base("x")
		v.repeat(v.integer("rows"), func() {
			v.store(v.mul(gain, v.sub(v.load(at, nil), largest)), at, nil)
			v.ADDQ(operand.U8(rowBytes), at.Base)
		})
	}
	v.ret()
}

func blend(v *vec) {
	v.function("blend", "func(next, old, gate, candidate []float32)")
	nexts, olds, gates, candidates := v.base("next"), v.base("old"), v.base("gate"), v.base("candidate")
	v.eachOf(3, v.length("next"), func(c cursor) {
		gate, old := v.sigmoid(c.load(gates)), c.load(olds)
		c.store(gate, gates)
		c.store(v.fma(gate, v.sub(c.load(candidates), old), old), nexts)
	})
	v.ret()
}

func blendBack(v *vec) {
	v.function("blendBack", "func(dold, dnext, old, gate, candidate []float32)")
	dolds, dnexts, olds := v.base("dold"), v.base("dnext"), v.base("old")
	gates, candidates, one := v.base("gate"), v.base("candidate"), v.constant(1)
	v.each(v.length("dold"), func(c cursor) {
		d, gate := c.load(dnexts), c.load(gates)
		dcandidate, change := v.mul(d, gate), v.sub(c.load(candidates), c.load(olds))
		c.store(v.sub(d, dcandidate), dolds)
		c.store(v.mul(v.mul(dcandidate, change), v.sub(one, gate)), gates)
		c.store(dcandidate, candidates)
	})
	v.ret()
}
