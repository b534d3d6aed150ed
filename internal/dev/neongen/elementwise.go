package main

import "math"

// The constants of package kernel, which this program must not need in order to build.
const sigmoidLimit, squashLimit, squashFlush, momentFloor = 30, 1e9, 1e-15, 1e-30

// elementwise writes the loops that take most of a training step beside the products. The formulas
// are those of the x86 kernels, whose generator derives them.
func elementwise(f *file) {
	f.elementwiseLoop("add", "dst, a, b", func(g *formula) { g.store("dst", g.do("FADD", g.load("a"), g.load("b"))) })
	f.elementwiseLoop("mul", "dst, a, b", func(g *formula) { g.store("dst", g.mul(g.load("a"), g.load("b"))) })
	f.elementwiseLoop("silu", "y, slope, x", func(g *formula) {
		x := g.load("x")
		s := g.sigmoid(x)
		y := g.mul(x, s)
		g.store("y", y)
		g.store("slope", g.fma(y, g.sub(g.constant(1), s), s))
	})
	f.elementwiseLoop("squash", "y, slope, x", func(g *formula) {
		x, one := g.clamp(g.load("x"), squashLimit), g.constant(1)
		t := g.div(one, g.sqrt(g.fma(x, x, one)))
		g.store("y", g.mul(x, t))
		g.store("slope", g.do("FMAX", g.fma(g.mul(t, t), t, g.constant(-squashFlush)), g.constant(0)))
	})
	f.elementwiseLoop("blend", "next, old, gate, candidate", func(g *formula) {
		gate, old := g.sigmoid(g.load("gate")), g.load("old")
		g.store("gate", gate)
		g.store("next", g.fma(gate, g.sub(g.load("candidate"), old), old))
	})
	f.elementwiseLoop("standardise", "y, x, mean, scale", func(g *formula) {
		g.store("y", g.mul(g.sub(g.atan(g.load("x")), g.load("mean")), g.load("scale")))
	})
	f.elementwiseLoop("adam", "w, m, v, grad", adam, "c *[8]float32")
}

func adam(g *formula) {
	var c [8]value
	for i := range c {
		c[i] = g.element("c", i)
	}
	clip, beta1, gain1, beta2, gain2, epsilon, keep, rate := c[0], c[1], c[2], c[3], c[4], c[5], c[6], c[7]
	grad, floor := g.mul(g.load("grad"), clip), g.constant(momentFloor)
	first := g.fma(gain1, grad, g.fma(beta1, g.load("m"), floor))
	second := g.fma(g.mul(gain2, grad), grad, g.fma(beta2, g.load("v"), floor))
	g.store("m", first)
	g.store("v", second)
	step := g.div(first, g.do("FADD", g.sqrt(second), epsilon))
	g.store("w", g.sub(g.mul(g.load("w"), keep), g.mul(rate, step)))
}

func (g *formula) sigmoid(x value) value {
	x, one, shifter := g.clamp(x, sigmoidLimit), g.constant(1), g.constant(3<<22)
	// e⁻ˣ = 2ⁿ·e⁻ʳ. The low bits of shifted hold n.
	shifted := g.fma(x, g.constant(-math.Log2E), shifter)
	r := g.fma(g.sub(shifted, shifter), g.constant(math.Ln2), x)
	series := g.polynomial(r, 1.0/720, -1.0/120, 1.0/24, -1.0/6, 1.0/2, -1, 1)
	power := g.add(&g.body, func(r int, in []int) { g.emit("VSHL $23, V%d.S4, V%d.S4", in[0], r) }, shifted)
	return g.div(one, g.do("FADD", one, g.do("ADD", series, power)))
}

func (g *formula) atan(x value) value {
	signBit, one := g.bits(1<<31), g.constant(1)
	sign := g.do("AND", x, signBit)
	size := g.do("EOR", x, sign)
	t := g.div(g.do("FMIN", size, one), g.do("FMAX", size, one))
	angle := g.mul(t, g.polynomial(g.mul(t, t), 0.0028662257, -0.0161657367, 0.0429096138,
		-0.0752896400, 0.1065626393, -0.1420889944, 0.1999355085, -0.3333314528, 1))
	// Where |x| > 1 the result is π/2 − angle.
	beyond := g.do("FCMGT", size, one)
	angle = g.do("FADD", g.do("EOR", angle, g.do("AND", beyond, signBit)), g.do("AND", beyond, g.constant(math.Pi/2)))
	return g.do("EOR", angle, sign)
}
